#include <fmt/core.h>

#include <algorithm>

#include "conformesh/preview.hpp"
#include "preview/chart.hpp"
#include "preview/figure.hpp"
#include "preview/plot.hpp"

namespace conformesh {
namespace {

using drawing::Colour;
using drawing::Fragment;

std::string surface_detail(const Result& result) {
  const Report& report = result.report;
  std::string detail = drawing::with_commas(result.points.size()) + " points";
  if (report.components > 1) return detail + fmt::format(", {} components", report.components);
  if (report.boundary_loops == 0) return detail + fmt::format(", closed, genus {}", report.genus);
  return detail + fmt::format(", {} boundary loop{}", report.boundary_loops,
                              report.boundary_loops == 1 ? "" : "s");
}

std::string domain_title(const Report& report) {
  if (report.domain == "torus") return "Flat torus";
  if (report.domain == "hyperbolic") return "Poincaré disk";
  std::string title = report.domain;
  title[0] = static_cast<char>(title[0] - 'a' + 'A');
  return title;
}

std::string domain_detail(const Report& report) {
  if (const auto& tau = report.handles.tau) {
    const double real = std::round(1e4 * tau->real()) / 1e4;
    return fmt::format("τ = {}{:.4f} + {:.4f} i", real < 0 ? "−" : "", std::abs(real), tau->imag());
  }
  if (report.flat.modulus) return fmt::format("modulus {:.4f}", *report.flat.modulus);
  return report.domain == "hyperbolic" ? "a fundamental domain and its copies"
                                       : "method " + report.method;
}

Colour with_edges(Colour paint, const Fragment& fragment, bool quads) {
  constexpr double kHalfWidth = 0.45;
  const Vec3 to_side = fragment.pixels_to_side;
  const double nearest = std::min({to_side.x, quads ? HUGE_VAL : to_side.y, to_side.z});
  return drawing::mix(paint, drawing::kInk, 0.7 * std::clamp(kHalfWidth + 0.3 - nearest, 0.0, 1.0));
}

}  // namespace

std::string preview(const Result& result, Pattern pattern) {
  drawing::require_drawable(result);
  const Report& report = result.report;
  const drawing::Triangles triangles(result);
  const drawing::LitSurface surface(result.points, triangles);
  const drawing::Chart chart(result, triangles, surface);
  const auto paint = [&](const Fragment& fragment) {
    if (pattern == Pattern::checkerboard) return chart.checkerboard(fragment);
    return with_edges(chart.tint(fragment), fragment, triangles.from_quads());
  };
  // The domain takes the surface's shading, so that its features can be recognised there.
  const auto relief = [&](Fragment fragment) {
    const Colour flat = paint(fragment);
    fragment.from_behind = false;
    return drawing::mix(flat, surface.light(flat, fragment),
                        report.domain == "sphere" ? 0.55 : 0.7);
  };

  drawing::Figure figure;
  surface.draw(figure.canvas(), figure.panel(0, "Surface", surface_detail(result)), paint);
  const drawing::Panel domain = figure.panel(1, domain_title(report), domain_detail(report));
  if (chart.has_tiling() && pattern == Pattern::checkerboard) {
    chart.draw_tiling(figure.canvas(), domain);
  } else {
    chart.draw(figure.canvas(), domain, relief);
  }
  const std::string errors =
      fmt::format("mean angle error {:.3g}°, {} fold{}", report.quality.mean_angle_error,
                  report.quality.folds, report.quality.folds == 1 ? "" : "s");
  drawing::draw_histogram(figure.canvas(), figure.panel(2, "Conformal distortion", errors),
                          chart.distortion(), "Beltrami coefficient |μ|", "Faces (%)");
  return figure.canvas().to_png();
}

}  // namespace conformesh
