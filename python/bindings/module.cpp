#include "conformesh/error.hpp"
#include "python/bindings/bindings.hpp"

namespace conformesh::python {
namespace {

void raise_as(const char* name, const Error& error) {
  const nb::object type = nb::module_::import_("conformesh._errors").attr(name);
  PyErr_SetObject(type.ptr(), to_text(error.what()).ptr());
}

void translate_errors(const std::exception_ptr& thrown, void* /*payload*/) {
  try {
    std::rethrow_exception(thrown);
  } catch (const InputError& error) {
    raise_as("InputError", error);
  } catch (const ComputeError& error) {
    raise_as("ComputeError", error);
  } catch (const OutOfMemory& error) {
    raise_as("OutOfMemory", error);
  } catch (const BackendError& error) {
    raise_as("BackendError", error);
  } catch (const Cancelled& error) {
    raise_as("Cancelled", error);
  } catch (const Error& error) {
    raise_as("Error", error);
  }
}

}  // namespace
}  // namespace conformesh::python

NB_MODULE(_core, module) {  // NOLINT(performance-unnecessary-value-param)
  using namespace conformesh::python;
  nb::register_exception_translator(translate_errors);
  module.attr("version") = conformesh::version();
  bind_meshing(module);
  bind_files(module);
  bind_registration(module);
  bind_blocks(module);
}
