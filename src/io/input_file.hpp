#pragma once

#include <string>
#include <string_view>

namespace conformesh::io {

/// The bytes of a file, mapped into memory, or those of a pipe or of standard input ("-").
class InputFile {
 public:
  explicit InputFile(const std::string& path);
  ~InputFile();
  InputFile(const InputFile&) = delete;

  /// What messages call the file.
  const std::string& name() const { return name_; }
  std::string_view bytes() const { return mapped_.empty() ? copy_ : mapped_; }

 private:
  void load(int descriptor);
  void read_to_end(int descriptor);
  [[noreturn]] void fail(int error) const;

  std::string name_;
  std::string_view mapped_;
  std::string copy_;
};

/// The bytes of memory that this machine has.
std::size_t physical_memory();

}  // namespace conformesh::io
