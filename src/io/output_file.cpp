// The bytes go to an unnamed file in the target's folder, which the system removes however the
// process ends. It gets a name only when complete, and is renamed over the target at once. Where
// the file system has no unnamed files, a hidden one stands in, listed for signal handlers.
#include "io/output_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <climits>
#include <cstdio>
#include <system_error>
#include <utility>
#include <vector>

#include "conformesh/error.hpp"
#include "conformesh/io.hpp"

namespace conformesh::io {
namespace {

std::array<std::atomic<const char*>, 64> unfinished_files;

void replace_unfinished(const char* old_name, const char* new_name) {
  for (std::atomic<const char*>& slot : unfinished_files) {
    const char* expected = old_name;
    if (slot.compare_exchange_strong(expected, new_name)) return;
  }
}

/// With its final slash.
std::string folder_of(const std::string& path) {
  const std::size_t slash = path.rfind('/');
  return slash == std::string::npos ? "./" : path.substr(0, slash + 1);
}

/// Where a chain of symbolic links ends, even if nothing is there yet.
std::string follow_links(std::string path) {
  constexpr int kMaxLinks = 40;
  std::array<char, PATH_MAX> buffer;
  for (int link = 0; link < kMaxLinks; ++link) {
    const ssize_t length = readlink(path.c_str(), buffer.data(), buffer.size());
    if (length <= 0) break;
    path = buffer[0] == '/' ? "" : folder_of(path);
    path.append(buffer.data(), length);
  }
  return path;
}

bool have_same_inode(const std::string& a, const std::string& b) {
  struct stat first {};
  struct stat second {};
  return stat(a.c_str(), &first) == 0 && stat(b.c_str(), &second) == 0 &&
         first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

std::string descriptor_path(int descriptor) { return fmt::format("/proc/self/fd/{}", descriptor); }

const char* advice_on_writing(int error) {
  switch (error) {
    case ENOENT:
    case ENOTDIR:
      return "Create its folder first, or check the path";
    case EISDIR:
      return "Give the name of a file in it";
    case ENOSPC:
    case EDQUOT:
    case EFBIG:
      return "Free some space or write to another disk; any earlier file is unchanged";
    default:
      return "Choose a place that you may write to";
  }
}

}  // namespace

bool is_stream(const std::string& path) {
  struct stat status {};
  return path == "-" || path == "/dev/stdout" || path == "/dev/stderr" ||
         (stat(path.c_str(), &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode));
}

bool is_same_file(const std::string& output, const std::string& other) {
  if (output == "-" || output == "/dev/stdout") {
    return !is_stream(other) && have_same_inode("/dev/stdout", other);
  }
  if (is_stream(output)) return false;
  if (have_same_inode(output, other == "-" ? "/dev/stdin" : other)) return true;
  const std::string a = follow_links(output);
  const std::string b = follow_links(other);
  return a.substr(a.rfind('/') + 1) == b.substr(b.rfind('/') + 1) &&
         have_same_inode(folder_of(a), folder_of(b));
}

OutputFile::OutputFile(std::string path) : path_(std::move(path)) {
  if (!is_stream(path_)) {
    open_temporary();
    return;
  }
  if (path_ == "-" || path_ == "/dev/stdout" || path_ == "/dev/stderr") {
    descriptor_ = dup(path_ == "/dev/stderr" ? STDERR_FILENO : STDOUT_FILENO);
  } else {
    descriptor_ = open(path_.c_str(), O_WRONLY | O_CLOEXEC);
  }
  if (descriptor_ < 0) fail(errno);
}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) close(descriptor_);
  if (temporary_.empty()) return;
  unlink(temporary_.c_str());
  replace_unfinished(temporary_.c_str(), nullptr);
}

void OutputFile::open_temporary() {
  if (path_.empty()) throw InputError("the output has no name. Give a file name, such as out.ply");
  target_ = follow_links(path_);
  struct stat earlier {};
  const bool replaces = stat(target_.c_str(), &earlier) == 0;
  if (!replaces && errno != ENOENT) fail(errno);
  if (replaces && S_ISDIR(earlier.st_mode)) fail(EISDIR);
  if (replaces && access(target_.c_str(), W_OK) != 0) fail(errno);

#ifdef O_TMPFILE
  descriptor_ = open(folder_of(target_).c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
  if (descriptor_ >= 0 && access(descriptor_path(descriptor_).c_str(), F_OK) != 0) {
    close(std::exchange(descriptor_, -1));  // Without /proc it could never be given a name.
  }
#endif
  if (descriptor_ < 0) {
    name_temporary([&] {
      descriptor_ = open(temporary_.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666);
      return descriptor_ >= 0;
    });
  }
  if (replaces) fchmod(descriptor_, earlier.st_mode & 0777);
}

void OutputFile::name_temporary(FunctionRef<bool()> create) {
  static std::atomic<unsigned> serial{0};
  for (;;) {
    temporary_ = fmt::format("{}.conformesh-{}-{}.part", folder_of(target_), getpid(), serial++);
    replace_unfinished(nullptr, temporary_.c_str());
    if (create()) return;
    const int error = errno;
    replace_unfinished(temporary_.c_str(), nullptr);
    temporary_.clear();
    if (error != EEXIST) fail(error);
  }
}

void OutputFile::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) fail(errno);
    if (written > 0) bytes.remove_prefix(written);
  }
}

void OutputFile::write_items(Job& job, std::size_t count,
                             FunctionRef<void(std::size_t, std::size_t, std::string&)> encode) {
  constexpr std::size_t kBlock = 8192;
  ThreadPool& threads = job.device().host_threads();
  const std::size_t batch = 4 * std::min(threads.threads(), 16);
  std::vector<std::string> blocks(batch), ready(batch);
  // One task writes the last batch while the others encode the next.
  for (std::size_t start = 0; start < count + kBlock * batch; start += kBlock * batch) {
    job.poll();
    threads.for_each(static_cast<Index>(batch + 1), [&](Index task) {
      if (task == 0) {
        for (const std::string& bytes : ready) write(bytes);
        return;
      }
      const std::size_t first = start + (task - 1) * kBlock;
      std::string bytes = std::move(blocks[task - 1]);  // Off its neighbour's cache line.
      bytes.clear();
      if (first < count) encode(first, std::min(first + kBlock, count), bytes);
      blocks[task - 1] = std::move(bytes);
    });
    std::swap(blocks, ready);
  }
}

void OutputFile::close_complete() {
  if (!target_.empty() && temporary_.empty()) {
    name_temporary([&] {
      return linkat(AT_FDCWD, descriptor_path(descriptor_).c_str(), AT_FDCWD, temporary_.c_str(),
                    AT_SYMLINK_FOLLOW) == 0;
    });
  }
  // A network file system may report a full disk only now.
  if (close(std::exchange(descriptor_, -1)) != 0 && errno != EINTR) fail(errno);
}

void OutputFile::replace_target() {
  if (std::rename(temporary_.c_str(), target_.c_str()) != 0) fail(errno);
  replace_unfinished(temporary_.c_str(), nullptr);
  temporary_.clear();
}

void OutputFile::fail(int error) const {
  throw InputError(fmt::format("{}: cannot be written: {}. {}", path_,
                               std::generic_category().message(error), advice_on_writing(error)));
}

void OutputSet::add_with(const std::string& path, FunctionRef<void(OutputFile&)> write) {
  auto file = std::make_unique<OutputFile>(path);
  write(*file);
  if (file->target_.empty()) {
    file->close_complete();  // A pipe's reader may wait for its end before it opens the next.
  } else {
    files_.push_back(std::move(file));
  }
}

void OutputSet::add(const std::string& path, std::string_view bytes) {
  add_with(path, [&](OutputFile& file) { file.write(bytes); });
}

void OutputSet::commit() {
  for (const auto& file : files_) file->close_complete();
  for (const auto& file : files_) file->replace_target();
  files_.clear();
}

}  // namespace conformesh::io

namespace conformesh {

void write_file(const std::string& path, std::string_view bytes) {
  io::OutputSet outputs;
  outputs.add(path, bytes);
  outputs.commit();
}

void discard_unfinished_files() noexcept {
  for (const std::atomic<const char*>& slot : io::unfinished_files) {
    if (const char* name = slot.load()) unlink(name);
  }
}

}  // namespace conformesh
