// Everything that the command line prints. Each message first erases the progress line.
#pragma once

#include <string_view>

namespace conformesh::cli {

/// Writes to standard output, and throws InputError if that fails.
void print_result(std::string_view text);

/// These write to standard error.
void print_note(std::string_view text);
void print_warning(std::string_view message);
void print_error(std::string_view message);

/// Rewrites one line on standard error, if that is a terminal.
void show_progress(std::string_view stage, double seconds);

/// Ctrl-C and its like then end the process at once, leaving no unfinished file.
void stop_cleanly_on_signals();

}  // namespace conformesh::cli
