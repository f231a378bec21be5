// The CSV files of `distances`: the list of clouds, the matrix and the MDS coordinates.
#pragma once

#include <string>
#include <vector>

#include "conformesh/registration.hpp"

namespace conformesh::io {

struct ListedCloud {
  std::string name;  ///< The cloud's path as the list has it.
  std::string cloud_path;
  std::string landmark_path;
  std::string label;
};

/// Relative paths are looked up beside the list, then in the working directory. Throws InputError
/// if the list is malformed or has fewer than two clouds.
std::vector<ListedCloud> read_cloud_list(const std::string& path);

/// A CSV field that a spreadsheet takes neither for a formula nor for a number or date.
std::string spreadsheet_text(const std::string& text);

std::string matrix_csv(const DistanceTable& table);
std::string mds_csv(const DistanceTable& table);

}  // namespace conformesh::io
