#include "preview/figure.hpp"

#include <algorithm>

#include "conformesh/error.hpp"
#include "preview/text.hpp"

namespace conformesh::drawing {
namespace {

constexpr int kPanelSide = 660;
constexpr int kMargin = 40;
constexpr int kCaptionHeight = 100;

bool all_finite(const std::vector<Point>& points) {
  return std::all_of(points.begin(), points.end(),
                     [](const Point& p) { return std::isfinite(p[0] + p[1] + p[2]); });
}

}  // namespace

Figure::Figure()
    : canvas_(3 * kPanelSide + 4 * kMargin, kPanelSide + kCaptionHeight + 2 * kMargin) {}

Panel Figure::panel(int column, const std::string& title, const std::string& detail) {
  const Panel area{kMargin + column * (kPanelSide + kMargin), kMargin, kPanelSide, kPanelSide};
  const Vec2 below{area.centre().x, static_cast<double>(area.bottom())};
  draw_text(canvas_, below + Vec2{0, 60}, title, {30});
  draw_text(canvas_, below + Vec2{0, 100}, detail, {23, Align::centre, kFaintInk});
  return area;
}

void require_drawable(const Result& result) {
  if (result.faces.empty()) {
    throw InputError("a preview needs faces; make the result with mesh(), not map()");
  }
  const std::size_t count = result.points.size();
  const auto is_vertex = [&](std::int32_t v) { return static_cast<std::size_t>(v) < count; };
  const bool fits = (result.face_size == 3 || result.face_size == 4) &&
                    result.faces.size() % result.face_size == 0 && result.map.size() == count &&
                    (result.component.empty() || result.component.size() == count) &&
                    std::all_of(result.faces.begin(), result.faces.end(), is_vertex);
  if (!fits || !all_finite(result.points) || !all_finite(result.map)) {
    throw InputError("a preview needs a finite point and image for each vertex of the faces");
  }
}

std::string with_commas(std::size_t count) {
  std::string digits = std::to_string(count);
  for (std::size_t at = digits.size(); at > 3; at -= 3) digits.insert(at - 3, 1, ',');
  return digits;
}

}  // namespace conformesh::drawing
