#pragma once

#include <string>

#include "conformesh/mesh.hpp"
#include "preview/canvas.hpp"

namespace conformesh::drawing {

/// Three square panels in a row, each with a caption of two lines.
class Figure {
 public:
  Figure();

  Canvas& canvas() { return canvas_; }

  /// Writes the caption under the panel in `column`, and returns the panel.
  Panel panel(int column, const std::string& title, const std::string& detail);

 private:
  Canvas canvas_;
};

/// Throws InputError unless the result has faces, and a finite point and image for their vertices.
void require_drawable(const Result& result);

/// Such as "20,000".
std::string with_commas(std::size_t count);

}  // namespace conformesh::drawing
