#include "io/input_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <memory>
#include <system_error>

#include "conformesh/error.hpp"

namespace conformesh::io {

std::size_t physical_memory() {
  return static_cast<std::size_t>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
}

InputFile::InputFile(const std::string& path) : name_(path == "-" ? "standard input" : path) {
  int descriptor = path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) fail(errno);
  const auto close_it = [](const int* open_one) { close(*open_one); };
  const std::unique_ptr<int, decltype(close_it)> closer(&descriptor, close_it);
  load(descriptor);
}

InputFile::~InputFile() {
  if (!mapped_.empty()) munmap(const_cast<char*>(mapped_.data()), mapped_.size());
}

void InputFile::load(int descriptor) {
  struct stat status {};
  if (fstat(descriptor, &status) != 0) fail(errno);
  if (S_ISDIR(status.st_mode)) {
    throw InputError(name_ + ": is a directory. Give the name of a file in it");
  }
  if (S_ISREG(status.st_mode) && status.st_size > 0 && lseek(descriptor, 0, SEEK_CUR) == 0) {
    void* memory = mmap(nullptr, status.st_size, PROT_READ, MAP_PRIVATE, descriptor, 0);
    if (memory != MAP_FAILED) {
      mapped_ = {static_cast<const char*>(memory), static_cast<std::size_t>(status.st_size)};
      return;
    }
    if (errno == ENOMEM) {
      throw OutOfMemory(fmt::format(
          "{}: its {} MB do not fit in memory. Allow more memory, or thin or split the cloud",
          name_, status.st_size / 1'000'000));
    }
  }
  read_to_end(descriptor);
}

void InputFile::read_to_end(int descriptor) {
  const std::size_t limit = physical_memory() / 4;
  std::string block(std::size_t{1} << 16, '\0');
  for (;;) {
    const ssize_t got = read(descriptor, block.data(), block.size());
    if (got == 0) return;
    if (got < 0 && errno != EINTR) fail(errno);
    if (got > 0) copy_.append(block.data(), got);
    if (copy_.size() > limit) {
      throw OutOfMemory(fmt::format("{}: more than {} MB have come. Save them as a file first",
                                    name_, limit / 1'000'000));
    }
  }
}

void InputFile::fail(int error) const {
  throw InputError(fmt::format("{}: cannot be read: {}. Check the path and its permissions", name_,
                               std::generic_category().message(error)));
}

}  // namespace conformesh::io
