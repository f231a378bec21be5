// Charts with labelled axes. Each keeps its labels inside its panel.
#pragma once

#include <string>
#include <vector>

#include "preview/canvas.hpp"

namespace conformesh::drawing {

/// The distribution of values that are at least 0, with their median marked. The axis ends near
/// the 99th percentile, and the share beyond it is stated.
void draw_histogram(Canvas& canvas, Panel panel, std::vector<float> values,
                    const std::string& value_label, const std::string& share_label);

struct Marker {
  Vec2 position;
  std::string name;   ///< Written beside the marker where there is room.
  std::string group;  ///< Chooses colour and shape, and is listed in a legend. May be empty.
};

/// A scatter plot with one scale on both axes.
void draw_scatter(Canvas& canvas, Panel panel, const std::vector<Marker>& markers,
                  const std::string& x_label, const std::string& y_label);

}  // namespace conformesh::drawing
