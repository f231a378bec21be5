// The flags behind conformesh::Options.
#pragma once

#include "cli/command.hpp"
#include "conformesh/io.hpp"

namespace conformesh::cli {

Flags cleaning_flags();  ///< Those that decide which surface the points sample.
Flags map_flags();       ///< Those of the domain and the methods.
Flags property_flags();  ///< --flat, --normals and --curvature.

/// The options that need no cloud. Refuses a flag that the chosen method or domain would ignore.
Options read_options(const Arguments& arguments, const Execution& execution);

/// Adds the files of --boundary and --corners, whose lines refer to the cloud.
void read_marked_rows(const Arguments& arguments, const PointCloud& cloud, Options& options);

/// IN and the other files that these flags read.
std::vector<std::string> input_files(const Arguments& arguments);

}  // namespace conformesh::cli
