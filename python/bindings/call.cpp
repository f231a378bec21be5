#include "conformesh/error.hpp"
#include "pipeline/parse_backend.hpp"
#include "python/bindings/bindings.hpp"

namespace conformesh::python {

Call::Call(const nb::dict& options) : progress_(entry(options, "progress")) {
  std::string backend = "auto";
  std::uintptr_t stream = 0;
  read_entry(options, "backend", backend, "a string");
  read_entry(options, "threads", execution_.threads, "an integer");
  read_entry(options, "stream", stream, "an integer");
  if (!progress_.is_none() && PyCallable_Check(progress_.ptr()) == 0) {
    refuse_type("progress", "a function", progress_);
  }
  execution_.backend = parse_backend(backend);
  execution_.stream = reinterpret_cast<void*>(stream);  // NOLINT(performance-no-int-to-ptr)
  execution_.progress = [this](std::string_view stage) { return report(stage); };
}

bool Call::report(std::string_view stage) {
  const nb::gil_scoped_acquire gil;
  if (raised_) return false;
  try {
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
    if (progress_.is_none()) return true;
    const nb::object answer = progress_(to_text(std::string(stage)));
    return answer.is_none() || static_cast<bool>(nb::bool_(answer));
  } catch (const nb::python_error&) {
    raised_ = std::current_exception();
    return false;
  }
}

void Call::run(const std::function<void()>& job) {
  try {
    const nb::gil_scoped_release released;
    job();
  } catch (const Error&) {
    if (!raised_) throw;
  }
  if (raised_) std::rethrow_exception(raised_);
}

}  // namespace conformesh::python
