// Writes a cloud as other programs would, in a layout drawn from the cloud's generator. None of
// this shares code with the library's writers.
#pragma once

#include <random>
#include <string>

#include "conformesh/points.hpp"

namespace conformesh {

/// Points at a random scale and offset, with colours. If `single`, floats hold them exactly.
struct RandomCloud {
  RandomCloud(unsigned seed, bool single);

  std::mt19937 random;
  std::vector<Point> points;
  std::array<std::vector<double>, 3> colours;
};

template <class T>
std::string bytes_of(T value, bool big_endian = false) {
  const auto* first = reinterpret_cast<const char*>(&value);
  const std::string bytes(first, sizeof value);
  return big_endian ? std::string(bytes.rbegin(), bytes.rend()) : bytes;
}

struct Encoder {
  const char* name;
  std::string (*encode)(RandomCloud& cloud);
  bool single;      ///< It holds floats.
  bool coloured;    ///< It holds the colours.
  bool has_counts;  ///< A reader can tell when part of the file is missing.
};

const std::vector<Encoder>& encoders();

}  // namespace conformesh
