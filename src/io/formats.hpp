// The readers and writers, one file for each format.
#pragma once

#include "io/source.hpp"
#include "io/table.hpp"

namespace conformesh::io {

/// Decodes text, tells the format from the content, and reads it.
PointCloud read_any(const Source& source);

PointCloud read_delimited(const Source& source);
PointCloud read_las(const Source& source);
PointCloud read_npy(const Source& source);
PointCloud read_obj(const Source& source);
PointCloud read_off(const Source& source);
PointCloud read_pcd(const Source& source);
PointCloud read_ply(const Source& source);
PointCloud read_ascii_stl(const Source& source);
PointCloud read_binary_stl(const Source& source);

/// A landmark, corner or boundary file, as rows of `points`.
std::vector<std::int32_t> read_row_list(const Source& source, PointsView points);

void write_csv(Job& job, const Table& table, OutputFile& file);
void write_glb(Job& job, const Table& table, OutputFile& file);
void write_npy(Job& job, const Table& table, OutputFile& file);
void write_obj(Job& job, const Table& table, OutputFile& file);
void write_off(Job& job, const Table& table, OutputFile& file);
void write_ply(Job& job, const Table& table, OutputFile& file);
void write_stl(Job& job, const Table& table, OutputFile& file);
void write_xyz(Job& job, const Table& table, OutputFile& file);

}  // namespace conformesh::io
