// write_result() and write_cloud(), for a job that has several outputs.
#pragma once

#include "conformesh/io.hpp"
#include "io/output_file.hpp"

namespace conformesh::io {

std::vector<std::string> add_result(OutputSet& outputs, const std::string& path,
                                    const Result& result, const WriteOptions& options);

std::vector<std::string> add_cloud(OutputSet& outputs, const std::string& path, PointsView points,
                                   const std::vector<Property>& properties,
                                   const Execution& execution);

}  // namespace conformesh::io
