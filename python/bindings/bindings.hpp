// conformesh._core: the library's functions over dicts and arrays. The classes, defaults and
// docstrings that users see are in python/conformesh.
#pragma once

#include <nanobind/stl/array.h>
#include <nanobind/stl/complex.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <exception>

#include "conformesh/io.hpp"
#include "python/bindings/arrays.hpp"

namespace conformesh::python {

void bind_meshing(nb::module_& module);
void bind_files(nb::module_& module);
void bind_registration(nb::module_& module);
void bind_blocks(nb::module_& module);

/// The entry of a dict, or None.
nb::object entry(const nb::dict& fields, const char* key);

[[noreturn]] void refuse_type(const char* key, const char* expected, nb::handle given);

/// Sets `value` from an entry, unless that is missing or None.
template <class T>
void read_entry(const nb::dict& fields, const char* key, T& value, const char* expected) {
  const nb::object given = entry(fields, key);
  if (!given.is_none() && !nb::try_cast(given, value)) refuse_type(key, expected, given);
}

/// One call into the library. It runs without the GIL, which it takes back at each report of
/// progress to look for Ctrl-C and to call the user's function.
class Call {
 public:
  /// Reads the entries backend, threads, stream and progress.
  explicit Call(const nb::dict& options);
  Call(const Call&) = delete;

  const Execution& execution() const { return execution_; }

  /// If the job stops because Python raised an exception, that one is raised again.
  void run(const std::function<void()>& job);

 private:
  bool report(std::string_view stage);

  nb::object progress_;
  std::exception_ptr raised_;
  Execution execution_;
};

Options options_from(const nb::dict& fields, const Call& call);

/// The report goes to Python as JSON. It comes back as the few figures that files and pictures use.
nb::dict to_fields(Result result);
Result result_from(const nb::dict& fields);

/// A property is (name, number of its ScalarType, bytes).
nb::list to_list(std::vector<Property> properties);
std::vector<Property> properties_from(nb::handle list);

inline nb::bytes to_bytes(const std::string& bytes) {
  return nb::bytes(bytes.data(), bytes.size());
}

/// Text may quote a file or its name, which need not be UTF-8.
nb::str to_text(const std::string& text);
nb::list to_list(const std::vector<std::string>& texts);

/// Paths come as bytes, from os.fsencode.
inline std::string path_from(const nb::bytes& path) { return {path.c_str(), path.size()}; }

}  // namespace conformesh::python
