// Writes a cloud as other programs would, in a layout drawn from the cloud's generator. None of
// this shares code with the library's writers.
#pragma once

#include "files.hpp"

namespace conformesh {

struct Encoder {
  const char* name;
  std::string (*encode)(RandomCloud& cloud);
  bool single;      ///< It holds floats.
  bool coloured;    ///< It holds the colours.
  bool has_counts;  ///< A reader can tell when part of the file is missing.
};

const std::vector<Encoder>& encoders();

}  // namespace conformesh
