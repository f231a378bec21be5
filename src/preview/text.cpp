#include "preview/text.hpp"

#include <bit>
#include <cstdlib>

namespace conformesh::drawing {
namespace {

struct Glyph {
  char32_t code;
  int advance;
  const char* path;  ///< SVG commands M, L and Q, with y upward.
};

constexpr double kUnitsPerEm = 256;
constexpr Glyph kGlyphs[] = {
#include "preview/glyphs.inc"
};

const Glyph& glyph_of(char32_t code) {
  for (const Glyph& glyph : kGlyphs) {
    if (glyph.code == code) return glyph;
  }
  return glyph_of(U'?');
}

bool continues_character(char byte) { return (byte & 0xc0) == 0x80; }

std::vector<Glyph> glyphs_of(std::string_view text) {
  std::vector<Glyph> glyphs;
  for (std::size_t i = 0; i < text.size();) {
    const auto first = static_cast<unsigned char>(text[i++]);
    char32_t code = first & (0xff >> std::countl_one(first));
    while (i < text.size() && continues_character(text[i])) code = code << 6 | (text[i++] & 0x3f);
    glyphs.push_back(glyph_of(code));
  }
  return glyphs;
}

Vec2 read_path_point(const char*& cursor) {
  char* end = nullptr;
  const long x = std::strtol(cursor, &end, 10);
  const long y = std::strtol(end, &end, 10);
  cursor = end;
  return {static_cast<double>(x), static_cast<double>(y)};
}

void append_curve(Contour& contour, Vec2 control, Vec2 end) {
  constexpr int kSegments = 4;
  const Vec2 start = contour.back();
  for (int i = 1; i <= kSegments; ++i) {
    const double t = static_cast<double>(i) / kSegments;
    contour.push_back(square(1 - t) * start + 2 * t * (1 - t) * control + square(t) * end);
  }
}

std::vector<Contour> outline_of(const Glyph& glyph) {
  std::vector<Contour> contours;
  for (const char* cursor = glyph.path; *cursor != '\0';) {
    const char command = *cursor++;
    const Vec2 point = read_path_point(cursor);
    if (command == 'M') contours.emplace_back();
    if (command == 'Q') {
      append_curve(contours.back(), point, read_path_point(cursor));
    } else {
      contours.back().push_back(point);
    }
  }
  return contours;
}

}  // namespace

void draw_text(Canvas& canvas, Vec2 anchor, std::string_view text, const TextStyle& style) {
  const double scale = style.size / kUnitsPerEm;
  const double share_before = static_cast<int>(style.align) / 2.0;
  double pen = -share_before * text_width(text, style.size);
  std::vector<Contour> contours;
  for (const Glyph& glyph : glyphs_of(text)) {
    for (Contour& contour : outline_of(glyph)) {
      for (Vec2& p : contour) {
        p = anchor + complex_product(style.direction, {pen + scale * p.x, -scale * p.y});
      }
      contours.push_back(std::move(contour));
    }
    pen += scale * glyph.advance;
  }
  canvas.fill(contours, style.colour);
}

double text_width(std::string_view text, double size) {
  double advance = 0;
  for (const Glyph& glyph : glyphs_of(text)) advance += glyph.advance;
  return advance * size / kUnitsPerEm;
}

std::string shortened(std::string text, double size, double width) {
  if (text_width(text, size) <= width) return text;
  while (!text.empty() && text_width(text, size) + size > width) {
    while (text.size() > 1 && continues_character(text.back())) text.pop_back();
    text.pop_back();
  }
  return text + "…";
}

}  // namespace conformesh::drawing
