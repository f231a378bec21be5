#include "encoders.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace conformesh {
namespace {

std::string xyz_text(const RandomCloud& cloud, std::size_t i, const char* between = " ") {
  const auto [x, y, z] = cloud.points[i];
  return fmt::format("{1}{0}{2}{0}{3}", between, x, y, z);
}

std::string rgb_text(const RandomCloud& cloud, std::size_t i, const char* between = " ",
                     double divisor = 1) {
  return fmt::format("{1}{0}{2}{0}{3}", between, cloud.colours[0][i] / divisor,
                     cloud.colours[1][i] / divisor, cloud.colours[2][i] / divisor);
}

std::uint32_t packed_rgb(const RandomCloud& cloud, std::size_t i) {
  return 65536 * cloud.colours[0][i] + 256 * cloud.colours[1][i] + cloud.colours[2][i];
}

/// Any byte order or text, properties in any order, a list among them, and faces before or after.
std::string as_ply(RandomCloud& cloud) {
  const unsigned form = cloud.random() % 3;
  const char* forms[] = {"ascii", "binary_little_endian", "binary_big_endian"};
  const auto put = [&](auto value) {
    return form == 0 ? fmt::format("{} ", +value) : bytes_of(value, form == 2);
  };
  const char* properties[] = {"double x",  "float64 y",          "double Z",
                              "uchar red", "short green",        "uint diffuse_blue",
                              "float nx",  "list ushort int ids"};
  std::vector<int> order{0, 1, 2, 3, 4, 5, 6, 7};
  order.resize(7 + cloud.random() % 2);
  std::shuffle(order.begin(), order.end(), cloud.random);

  std::string vertex_header = fmt::format("element vertex {}\n", cloud.points.size());
  for (const int p : order) vertex_header += fmt::format("property {}\n", properties[p]);
  std::string vertices;
  for (std::size_t i = 0; i < cloud.points.size(); ++i) {
    for (const int p : order) {
      if (p < 3) vertices += put(cloud.points[i][p]);
      if (p == 3) vertices += put(static_cast<std::uint8_t>(cloud.colours[0][i]));
      if (p == 4) vertices += put(static_cast<std::int16_t>(cloud.colours[1][i]));
      if (p == 5) vertices += put(static_cast<std::uint32_t>(cloud.colours[2][i]));
      if (p == 6) vertices += put(NAN);
      if (p == 7) vertices += put(std::uint16_t{2}) + put(7) + put(-7);
    }
    if (form == 0) vertices += '\n';
  }
  const std::string face_header = "element face 1\nproperty list uchar int vertex_indices\n";
  const std::string face = put(std::uint8_t{3}) + put(0) + put(1) + put(2) + (form ? "" : "\n");
  const bool face_first = cloud.random() % 2 == 0;
  return fmt::format("ply\nformat {} 1.0\ncomment seeded\n{}end_header\n", forms[form],
                     face_first ? face_header + vertex_header : vertex_header + face_header) +
         (face_first ? face + vertices : vertices + face);
}

/// Literals, and copies of runs of one byte.
std::string lzf(std::string_view in) {
  std::string out;
  for (std::size_t at = 0; at < in.size();) {
    std::size_t run = 0;
    while (at > 0 && at + run < in.size() && run < 264 && in[at + run] == in[at - 1]) ++run;
    if (run < 3) {
      run = std::min<std::size_t>(5, in.size() - at);
      out += static_cast<char>(run - 1) + std::string(in.substr(at, run));
    } else {
      out += static_cast<char>(std::min<std::size_t>(run - 2, 7) << 5);
      if (run >= 9) out += static_cast<char>(run - 9);
      out += '\0';
    }
    at += run;
  }
  return out;
}

std::string as_pcd(RandomCloud& cloud) {
  const unsigned form = cloud.random() % 3;
  const char* forms[] = {"ascii", "binary", "binary_compressed"};
  std::string rows;
  std::array<std::string, 5> fields;
  for (std::size_t i = 0; i < cloud.points.size(); ++i) {
    const auto [x, y, z] = cloud.points[i];
    const std::string row[] = {bytes_of<float>(x), bytes_of<float>(y), bytes_of<float>(z),
                               std::string(6, '\0'), bytes_of(packed_rgb(cloud, i))};
    for (int f = 0; f < 5; ++f) fields[f] += row[f];
    for (int f = 0; f < 5 && form == 1; ++f) rows += row[f];
    if (form == 0) rows += fmt::format("{} 0 0 0 {}\n", xyz_text(cloud, i), packed_rgb(cloud, i));
  }
  if (form == 2) {
    const std::string plain = fields[0] + fields[1] + fields[2] + fields[3] + fields[4];
    rows = bytes_of<std::uint32_t>(lzf(plain).size()) + bytes_of<std::uint32_t>(plain.size()) +
           lzf(plain);
  }
  return fmt::format(
             "VERSION 0.7\nFIELDS x y z histogram rgb\nSIZE 4 4 4 2 4\nTYPE F F F I F\n"
             "COUNT 1 1 1 3 1\nWIDTH {0}\nHEIGHT 1\nPOINTS {0}\nDATA {1}\n",
             cloud.points.size(), forms[form]) +
         rows;
}

/// Moves the points onto the file's integer grid.
std::string as_las(RandomCloud& cloud) {
  const std::array<std::size_t, 3> layouts[] = {
      {2, 26, 20}, {3, 34, 28}, {7, 36, 30}, {10, 67, 30}};
  const auto [format, least_bytes, colour_at] = layouts[cloud.random() % 4];
  const std::size_t stride = least_bytes + cloud.random() % 5;
  const Point scale{0.001, 0.01, 0.25};
  const Point offset{5e5, 5.4e6, -350};
  std::string file((format >= 6 ? 375 : 227) + cloud.random() % 60, '\0');
  const auto put = [&](std::size_t at, const std::string& bytes) {
    file.replace(at, bytes.size(), bytes);
  };
  put(0, "LASF");
  put(24, format >= 6 ? "\1\4" : "\1\2");
  put(96, bytes_of<std::uint32_t>(file.size()));
  put(104, bytes_of<std::uint8_t>(format) + bytes_of<std::uint16_t>(stride));
  put(format >= 6 ? 247 : 107, bytes_of<std::uint32_t>(cloud.points.size()));
  put(131, bytes_of(scale) + bytes_of(offset));
  for (std::size_t i = 0; i < cloud.points.size(); ++i) {
    const std::size_t start = file.size();
    file.resize(start + stride);
    for (int k = 0; k < 3; ++k) {
      const auto steps = static_cast<std::int32_t>(cloud.random());
      cloud.points[i][k] = steps * scale[k] + offset[k];
      put(start + 4 * k, bytes_of(steps));
      put(start + colour_at + 2 * k, bytes_of<std::uint16_t>(257 * cloud.colours[k][i]));
    }
  }
  return file;
}

/// Six columns in either order of storage, or records.
std::string as_npy(RandomCloud& cloud) {
  const unsigned form = cloud.random() % 3;
  const bool big = cloud.random() % 2 == 0;
  const std::size_t n = cloud.points.size();
  const std::string type = big ? "'>f8'" : "'<f8'";
  const std::string records =
      fmt::format("[('xyz', {0}, (3,)), ('r', {0}), ('g', {0}), ('b', {0})]", type);
  const std::string header = fmt::format(
      "{{'descr': {}, 'fortran_order': {}, 'shape': ({},{}), }}\n", form == 2 ? records : type,
      form == 1 ? "True" : "False", n, form == 2 ? "" : " 6");
  std::string file =
      std::string("\x93NUMPY\1\0", 8) + bytes_of<std::uint16_t>(header.size()) + header;
  for (std::size_t k = 0; k < 6 * n; ++k) {
    const std::size_t i = form == 1 ? k % n : k / 6;
    const std::size_t c = form == 1 ? k / n : k % 6;
    file += bytes_of(c < 3 ? cloud.points[i][c] : cloud.colours[c - 3][i], big);
  }
  return file;
}

std::string as_obj(RandomCloud& cloud) {
  std::string file = "# seeded\no thing\n";
  for (std::size_t i = 0; i < cloud.points.size(); ++i) {
    if (cloud.random() % 2 == 0) file += "vn 0 0 1\nvt 0.5 0.5\n";
    file += fmt::format("v {} {}\n", xyz_text(cloud, i), rgb_text(cloud, i, " ", 255));
  }
  return file + "f 1/1 2/1 -1/1\n";
}

std::string as_off(RandomCloud& cloud) {
  const bool normals = cloud.random() % 2 == 0;
  std::string file =
      fmt::format("{}{}{} 1 0\n", normals ? "CNOFF" : "COFF",
                  cloud.random() % 2 == 0 ? "" : "\n# counts\n", cloud.points.size());
  for (std::size_t i = 0; i < cloud.points.size(); ++i) {
    file += fmt::format("{} {}{} 255\n", xyz_text(cloud, i), normals ? "0 0 1 " : "",
                        rgb_text(cloud, i));
  }
  return file + "3 0 1 2\n";
}

/// A strip of triangles, in which most corners repeat.
std::string as_stl(RandomCloud& cloud) {
  const std::size_t facets = cloud.points.size() - 2;
  std::string text = "solid strip\n";
  std::string binary = fmt::format("{:80}", "solid strip") + bytes_of<std::uint32_t>(facets);
  for (std::size_t f = 0; f < facets; ++f) {
    text += "facet normal 0 0 0\n outer loop\n";
    binary.append(12, '\0');
    for (std::size_t i = f; i < f + 3; ++i) {
      text += fmt::format("  vertex {}\n", xyz_text(cloud, i));
      for (const double coordinate : cloud.points[i]) binary += bytes_of<float>(coordinate);
    }
    text += " endloop\nendfacet\n";
    binary.append(2, '\0');
  }
  return cloud.random() % 2 == 0 ? text + "endsolid strip\n" : binary;
}

std::string as_text(RandomCloud& cloud) {
  const char* delimiters[] = {" ", "   ", "\t", ",", ", ", ";", "|"};
  const char* line_ends[] = {"\n", "\r\n", "\r", " \n\n", "\n# a note\n"};
  const char* between = delimiters[cloud.random() % std::size(delimiters)];
  const bool named = cloud.random() % 2 == 0;
  std::string file = cloud.random() % 2 == 0 ? "A title\n" : "";
  if (named) file += fmt::format("R{0}G{0}B{0}X{0}y{0}Z\n", between);
  if (cloud.random() % 2 == 0) file += fmt::format("{}\n", cloud.points.size());
  for (std::size_t i = 0; i < cloud.points.size(); ++i) {
    const std::string xyz = xyz_text(cloud, i, between);
    const std::string rgb = rgb_text(cloud, i, between);
    file += fmt::format("{}{}{}{}", named ? rgb : xyz, between, named ? xyz : rgb,
                        line_ends[cloud.random() % std::size(line_ends)]);
  }
  if (between[0] != ',' && cloud.random() % 2 == 0)
    std::replace(file.begin(), file.end(), '.', ',');
  return file;
}

}  // namespace

RandomCloud::RandomCloud(unsigned seed, bool single) : random(seed), points(4 + random() % 60) {
  std::uniform_real_distribution<double> share(-1, 1);
  const double scale = std::pow(10, 7 * share(random));
  const double offset = single || seed % 2 == 0 ? 0 : 1e5 * scale;
  for (Point& point : points) {
    for (double& coordinate : point) {
      coordinate = offset + scale * share(random);
      if (single) coordinate = static_cast<float>(coordinate);
    }
    for (std::vector<double>& channel : colours) channel.push_back(random() % 256);
  }
}

const std::vector<Encoder>& encoders() {
  static const std::vector<Encoder> all = {
      {"ply", as_ply, false, true, true},  {"pcd", as_pcd, true, true, true},
      {"las", as_las, false, true, true},  {"npy", as_npy, false, true, true},
      {"obj", as_obj, false, true, false}, {"off", as_off, false, true, true},
      {"stl", as_stl, true, false, true},  {"text", as_text, false, true, false}};
  return all;
}

}  // namespace conformesh
