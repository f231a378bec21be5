// The readers and writers, one file for each format.
#pragma once

#include "io/source.hpp"
#include "io/table.hpp"

namespace conformesh::io {

/// Tells the format from the content, and reads it.
PointCloud read_any(const Source& source);

PointCloud read_ply(const Source& source);

void write_ply(Job& job, const Table& table, OutputFile& file);

}  // namespace conformesh::io
