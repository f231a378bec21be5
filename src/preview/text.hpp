// Lettering from built-in outlines, so that a preview needs no installed font. Text is UTF-8; a
// character outside Latin-1 and a few symbols is drawn as a question mark.
#pragma once

#include <string>
#include <string_view>

#include "preview/canvas.hpp"

namespace conformesh::drawing {

enum class Align { left, centre, right };

struct TextStyle {
  double size = 24;  ///< Pixels per em.
  Align align = Align::centre;
  Colour colour = kInk;
  Vec2 direction{1, 0};
};

/// `anchor` lies on the baseline.
void draw_text(Canvas& canvas, Vec2 anchor, std::string_view text, const TextStyle& style);

double text_width(std::string_view text, double size);

/// The text, ended with an ellipsis if it is wider than `width`.
std::string shortened(std::string text, double size, double width);

}  // namespace conformesh::drawing
