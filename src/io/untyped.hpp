// What the values tell about columns to which a file gives no names or no types.
#pragma once

#include "conformesh/io.hpp"

namespace conformesh::io {

/// Among the unnamed columns, drops three that are normals and names three that are colours. Then
/// narrows the colours.
void recognise_columns(PointCloud& cloud);

/// Makes bytes of colours that run from 0 to 1, 255 or 65535.
void narrow_colours(PointCloud& cloud);

/// Makes integers of the doubles that all are.
void narrow_whole_numbers(PointCloud& cloud);

/// The factor that takes colours whose largest value is given to the range 0 to 255.
inline double colour_scale(double largest) {
  return largest <= 1 ? 255 : largest <= 255 ? 1 : 255.0 / 65535;
}

}  // namespace conformesh::io
