#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "device/job.hpp"

namespace conformesh::io {

/// A file that leaves no trace until its OutputSet is committed. A link is followed, and a device
/// or pipe is written directly.
class OutputFile {
 public:
  explicit OutputFile(std::string path);
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;

  void write(std::string_view bytes);

  /// Writes what encode(first, last, bytes) appends for the items 0 ... count - 1. Blocks of items
  /// are encoded side by side, and only a few are in memory at a time.
  void write_items(Job& job, std::size_t count,
                   FunctionRef<void(std::size_t, std::size_t, std::string&)> encode);

 private:
  friend class OutputSet;

  void close_complete();
  void replace_target();
  void open_temporary();
  void name_temporary(FunctionRef<bool()> create);
  [[noreturn]] void fail(int error) const;

  std::string path_;
  std::string target_;     ///< Empty if written directly.
  std::string temporary_;  ///< Empty while the file has no name.
  int descriptor_ = -1;
};

/// Files that take the places of their paths together, once the last of them is complete.
class OutputSet {
 public:
  void add_with(const std::string& path, FunctionRef<void(OutputFile&)> write);
  void add(const std::string& path, std::string_view bytes);
  void commit();

 private:
  std::vector<std::unique_ptr<OutputFile>> files_;
};

/// Whether `path` is "-", a device or a pipe.
bool is_stream(const std::string& path);

/// Whether writing `output` would replace `other`, which need not exist yet.
bool is_same_file(const std::string& output, const std::string& other);

}  // namespace conformesh::io
