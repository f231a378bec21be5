#include "cli/console.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstring>

#include "conformesh/error.hpp"
#include "conformesh/io.hpp"

namespace conformesh::cli {
namespace {

std::atomic<bool> progress_is_shown = false;

// Safe in a signal handler.
void erase_progress() {
  constexpr std::string_view kEraseLine = "\r\033[K";
  if (!progress_is_shown.exchange(false)) return;
  [[maybe_unused]] const auto written = write(STDERR_FILENO, kEraseLine.data(), kEraseLine.size());
}

// Dying of the signal, rather than exiting, lets a shell's loop stop too.
void end_by_signal(int number) {
  discard_unfinished_files();
  erase_progress();
  std::signal(number, SIG_DFL);
  std::raise(number);
}

}  // namespace

void print_result(std::string_view text) {
  erase_progress();
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw InputError(fmt::format("cannot write to standard output: {}", std::strerror(errno)));
  }
}

void print_note(std::string_view text) {
  erase_progress();
  std::fwrite(text.data(), 1, text.size(), stderr);
}

void print_warning(std::string_view message) {
  print_note(fmt::format("conformesh: warning: {}\n", message));
}

void print_error(std::string_view message) { print_note(fmt::format("conformesh: {}\n", message)); }

void show_progress(std::string_view stage, double seconds) {
  if (isatty(STDERR_FILENO) == 0) return;
  progress_is_shown = true;
  std::fputs(fmt::format("\r{:5.1f} s  {:.60}\033[K", seconds, stage).c_str(), stderr);
}

void stop_cleanly_on_signals() {
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    // A signal that the caller ignores, as nohup does, stays ignored.
    if (std::signal(number, end_by_signal) == SIG_IGN) std::signal(number, SIG_IGN);
  }
  // A limit on file size and a closed pipe then give ordinary errors.
  std::signal(SIGXFSZ, SIG_IGN);
  std::signal(SIGPIPE, SIG_IGN);
}

}  // namespace conformesh::cli
