# The Python package. A plain build leaves it in BUILD/python/conformesh, ready for PYTHONPATH.
find_package(Python 3.10 QUIET COMPONENTS Interpreter Development.Module)
if(NOT Python_FOUND)
  message(FATAL_ERROR "Python 3.10 or later with its headers was not found. "
                      "On Debian: apt-get install python3-dev")
endif()
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
                OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
find_package(nanobind CONFIG QUIET)
if(NOT nanobind_FOUND)
  message(FATAL_ERROR "nanobind was not found. Run: ${Python_EXECUTABLE} -m pip install nanobind")
endif()

file(GLOB binding_sources CONFIGURE_DEPENDS bindings/*.cpp)
nanobind_add_module(conformesh_python NB_SUPPRESS_WARNINGS NOMINSIZE ${binding_sources})
target_link_libraries(conformesh_python PRIVATE conformesh_core)
# The bindings only move whole arrays, and their templates take long to optimise.
target_compile_options(conformesh_python PRIVATE -O0)
# Keeps the static CUDA runtime's symbols apart from those of other packages, such as PyTorch.
target_link_options(conformesh_python PRIVATE LINKER:--exclude-libs,ALL)
conformesh_unite_in(1 conformesh_python)

set(package ${CMAKE_CURRENT_BINARY_DIR}/conformesh)
set_target_properties(conformesh_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package})
if(SKBUILD)
  install(TARGETS conformesh_python LIBRARY DESTINATION conformesh)
else()
  file(MAKE_DIRECTORY ${package})
  file(GLOB modules CONFIGURE_DEPENDS conformesh/*.py conformesh/*.pyi conformesh/py.typed)
  foreach(module IN LISTS modules)
    cmake_path(GET module FILENAME name)
    file(CREATE_LINK ${module} ${package}/${name} SYMBOLIC)
  endforeach()
endif()
