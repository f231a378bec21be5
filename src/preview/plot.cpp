#include "preview/plot.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "preview/text.hpp"

namespace conformesh::drawing {
namespace {

constexpr double kTickSize = 22;
constexpr double kLabelSize = 25;
constexpr double kRuleWidth = 2;
constexpr Colour kGridColour{0.91, 0.92, 0.93};

// Okabe and Ito's palette, which colour-blind readers can tell apart.
constexpr std::array<Colour, 7> kPalette{{{0, 0.447, 0.698},
                                          {0.835, 0.369, 0},
                                          {0, 0.62, 0.451},
                                          {0.8, 0.475, 0.655},
                                          {0.902, 0.624, 0},
                                          {0.337, 0.706, 0.914},
                                          {0, 0, 0}}};

/// 1, 2 or 5 times a power of ten, giving at most `intervals` over `length`.
double round_step(double length, int intervals) {
  const double least = length / intervals;
  const double power = std::pow(10, std::floor(std::log10(least)));
  for (const double factor : {1, 2, 5}) {
    if (factor * power >= least * (1 - 1e-9)) return factor * power;
  }
  return 10 * power;
}

struct Axis {
  double low, high, step;
  std::string label;

  std::vector<double> ticks() const {
    std::vector<double> values;
    for (auto i = std::lround(std::ceil(low / step)); i * step <= high + 1e-6 * step; ++i) {
      values.push_back(i * step);
    }
    return values;
  }
  double share(double value) const { return (value - low) / (high - low); }
};

Axis axis_from_zero(double highest, int intervals, const std::string& label) {
  const double step = round_step(highest, intervals);
  return {0, std::ceil(highest / step) * step, step, label};
}

std::string tick_text(double value) {
  return fmt::format("{}{:.6g}", value < 0 ? "−" : "", std::abs(value));
}

Panel inside_labels(Panel panel) {
  return {panel.left + 110, panel.top + 20, panel.width - 150, panel.height - 105};
}

struct Axes {
  Panel area;
  Axis x, y;

  Vec2 pixel(Vec2 p) const {
    return {area.left + x.share(p.x) * area.width, area.bottom() - y.share(p.y) * area.height};
  }
};

void draw_grid(Canvas& canvas, const Axes& axes) {
  for (const double tick : axes.y.ticks()) {
    canvas.line(axes.pixel({axes.x.low, tick}), axes.pixel({axes.x.high, tick}), 1.5, kGridColour);
  }
}

void draw_axes(Canvas& canvas, const Axes& axes) {
  const Vec2 origin = axes.pixel({axes.x.low, axes.y.low});
  canvas.line(origin, axes.pixel({axes.x.high, axes.y.low}), kRuleWidth, kInk);
  canvas.line(origin, axes.pixel({axes.x.low, axes.y.high}), kRuleWidth, kInk);
  for (const double tick : axes.x.ticks()) {
    const Vec2 at = axes.pixel({tick, axes.y.low});
    canvas.line(at, at + Vec2{0, 8}, kRuleWidth, kInk);
    draw_text(canvas, at + Vec2{0, 34}, tick_text(tick), {kTickSize});
  }
  double widest = 0;
  for (const double tick : axes.y.ticks()) {
    const Vec2 at = axes.pixel({axes.x.low, tick});
    canvas.line(at, at - Vec2{8, 0}, kRuleWidth, kInk);
    draw_text(canvas, at + Vec2{-14, 8}, tick_text(tick), {kTickSize, Align::right});
    widest = greater(widest, text_width(tick_text(tick), kTickSize));
  }
  const Vec2 centre = axes.area.centre();
  draw_text(canvas, {centre.x, origin.y + 74}, axes.x.label, {kLabelSize});
  draw_text(canvas, {origin.x - widest - 32, centre.y}, axes.y.label,
            {kLabelSize, Align::centre, kInk, {0, -1}});
}

double quantile(std::vector<float>& values, double share) {
  const auto at = values.begin() + std::lround(share * static_cast<double>(values.size() - 1));
  std::nth_element(values.begin(), at, values.end());
  return *at;
}

void draw_marker(Canvas& canvas, Vec2 at, std::size_t group) {
  constexpr std::array<int, 4> kCorners{32, 3, 4, 5};
  constexpr std::array<double, 4> kRadii{9, 12.5, 11.5, 10.5};
  const std::size_t shape = group % kCorners.size();
  canvas.fill({regular_polygon(at, kRadii[shape] + 2, kCorners[shape])}, kWhite);
  canvas.fill({regular_polygon(at, kRadii[shape], kCorners[shape])},
              kPalette[group % kPalette.size()]);
}

void draw_legend(Canvas& canvas, Panel panel, const std::vector<std::string>& groups) {
  constexpr int kRowHeight = 36;
  const std::size_t rows = panel.height / kRowHeight;
  for (std::size_t group = 0; group < groups.size(); ++group) {
    const Vec2 at{panel.left + 12.0, panel.top + (static_cast<double>(group) + 0.5) * kRowHeight};
    const bool last_row = group + 1 == rows && groups.size() > rows;
    const std::string text = last_row ? fmt::format("{} more", groups.size() - group)
                                      : shortened(groups[group], kTickSize, panel.width - 40);
    draw_text(canvas, at + Vec2{24, 8}, text, {kTickSize, Align::left});
    if (last_row) return;
    draw_marker(canvas, at, group);
  }
}

Axes equal_axes(Panel area, const std::vector<Marker>& markers, const std::string& x_label,
                const std::string& y_label) {
  Box box;
  for (const Marker& marker : markers) box.add({marker.position.x, marker.position.y, 0});
  if (markers.empty()) box.add({});
  const Vec3 extent = box.high - box.low;
  const double fitting = greater(extent.x / area.width, extent.y / area.height);
  const double per_pixel = fitting > 0 ? 1.25 * fitting : 1.0 / area.width;
  const Vec3 centre = (box.low + box.high) / 2;
  const Vec2 half{per_pixel * area.width / 2, per_pixel * area.height / 2};
  const double step = round_step(2 * half.x, 9);
  return {area,
          {centre.x - half.x, centre.x + half.x, step, x_label},
          {centre.y - half.y, centre.y + half.y, step, y_label}};
}

/// Writes each name right or left of its marker, unless that would cover a marker or a name.
void draw_names(Canvas& canvas, const Axes& axes, const std::vector<Marker>& markers) {
  constexpr double kSize = 18;
  const auto box_around = [](Vec2 centre, double half_width) {
    return Box{{centre.x - half_width, centre.y - 9, 0}, {centre.x + half_width, centre.y + 9, 0}};
  };
  std::vector<Box> taken;
  taken.reserve(2 * markers.size());
  for (const Marker& marker : markers) taken.push_back(box_around(axes.pixel(marker.position), 9));
  for (const Marker& marker : markers) {
    const std::string name = shortened(marker.name, kSize, 220);
    const double half_width = text_width(name, kSize) / 2;
    for (const double side : {1, -1}) {
      const Vec2 centre = axes.pixel(marker.position) + Vec2{side * (half_width + 15), 0};
      const Box box = box_around(centre, half_width);
      const auto touches = [&](const Box& other) { return box.distance2(other) == 0; };
      if (box.low.x < axes.area.left || box.high.x > axes.area.right()) continue;
      if (std::any_of(taken.begin(), taken.end(), touches)) continue;
      draw_text(canvas, centre + Vec2{0, 6}, name, {kSize, Align::centre, kFaintInk});
      taken.push_back(box);
      break;
    }
  }
}

}  // namespace

void draw_histogram(Canvas& canvas, Panel panel, std::vector<float> values,
                    const std::string& value_label, const std::string& share_label) {
  constexpr int kBins = 40;
  if (values.empty()) return;
  const double median = quantile(values, 0.5);
  const Axis x = axis_from_zero(greater(quantile(values, 0.99), 1e-6), 5, value_label);

  std::array<double, kBins + 1> percent{};  // The last bin lies beyond the axis.
  for (const float value : values) {
    const int bin = value > x.high ? kBins : lesser<int>(kBins * x.share(value), kBins - 1);
    percent[bin] += 100.0 / static_cast<double>(values.size());
  }
  const double tallest = *std::max_element(percent.begin(), percent.end());
  const Axes axes{inside_labels(panel), x,
                  axis_from_zero(lesser(1.12 * tallest, 100.0), 6, share_label)};

  draw_grid(canvas, axes);
  for (int bin = 0; bin < kBins; ++bin) {
    const double middle = (bin + 0.5) / kBins * x.high;
    canvas.line(axes.pixel({middle, 0}), axes.pixel({middle, percent[bin]}),
                0.88 * axes.area.width / kBins, mix(kPalette[0], kWhite, 0.2));
  }
  const Vec2 top = axes.pixel({median, axes.y.high});
  canvas.line(axes.pixel({median, 0}), top, 2.5, kPalette[1]);
  const bool on_left = x.share(median) > 0.6;
  draw_text(canvas, top + Vec2{on_left ? -10.0 : 10.0, 26}, fmt::format("median {:.3g}", median),
            {kTickSize, on_left ? Align::right : Align::left, kPalette[1]});
  if (percent[kBins] >= 0.005) {
    draw_text(canvas, axes.pixel({x.high, axes.y.high}) + Vec2{0, -12},
              fmt::format("{:.2g}% lie above {}", percent[kBins], tick_text(x.high)),
              {kTickSize - 2, Align::right, kFaintInk});
  }
  draw_axes(canvas, axes);
}

void draw_scatter(Canvas& canvas, Panel panel, const std::vector<Marker>& markers,
                  const std::string& x_label, const std::string& y_label) {
  constexpr int kLegendWidth = 240;
  std::vector<std::string> groups;
  const auto group_of = [&](const Marker& marker) -> std::size_t {
    return std::find(groups.begin(), groups.end(), marker.group) - groups.begin();
  };
  for (const Marker& marker : markers) {
    if (!marker.group.empty() && group_of(marker) == groups.size()) groups.push_back(marker.group);
  }
  if (!groups.empty()) panel.width -= kLegendWidth;
  const Axes axes = equal_axes(inside_labels(panel), markers, x_label, y_label);

  draw_grid(canvas, axes);
  draw_axes(canvas, axes);
  draw_names(canvas, axes, markers);
  for (const Marker& marker : markers) {
    draw_marker(canvas, axes.pixel(marker.position), group_of(marker));
  }
  draw_legend(canvas, {panel.right(), axes.area.top, kLegendWidth, axes.area.height}, groups);
}

}  // namespace conformesh::drawing
