#include <new>

#include "cli/command.hpp"
#include "cli/console.hpp"
#include "conformesh/error.hpp"

namespace conformesh::cli {
namespace {

Status run_to_status(int argc, const char* const* argv) {
  try {
    return parse_and_run({mesh_command(), map_command(), remesh_command(), register_command(),
                          distances_command(), info_command(), sample_command(), bench_command()},
                         argc, argv);
  } catch (const InputError& error) {
    print_error(error.what());
    return Status::wrong_usage;
  } catch (const Error& error) {
    print_error(error.what());
  } catch (const std::bad_alloc&) {
    print_error("out of memory; use fewer points, or a machine with more memory");
  } catch (const std::exception& error) {
    print_error(std::string("internal error: ") + error.what());
  }
  return Status::no_result;
}

}  // namespace
}  // namespace conformesh::cli

int main(int argc, char** argv) {
  conformesh::cli::stop_cleanly_on_signals();
  return static_cast<int>(conformesh::cli::run_to_status(argc, argv));
}
