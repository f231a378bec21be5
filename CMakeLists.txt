cmake_minimum_required(VERSION 3.25)
project(conformesh VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Conformal maps and meshes of bare point clouds")

option(CONFORMESH_CUDA "Build the CUDA back end if a toolkit is found" ON)
option(CONFORMESH_TESTS "Build the tests" OFF)
option(CONFORMESH_BENCHMARKS "Build the benchmarks" OFF)
option(CONFORMESH_PYTHON "Build the Python module" OFF)
option(CONFORMESH_WERROR "Treat compiler warnings as errors" OFF)
option(CONFORMESH_SANITIZE "Build with ASan, UBSan and bounds checks in kernels" OFF)
option(CONFORMESH_UNITY "Compile many files as one unit: faster from scratch" ON)

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
include(Compiler)
include(Dependencies)

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS src/*.cpp kernels/cpu/*.cpp)
list(FILTER library_sources EXCLUDE REGEX "/src/(cli|device/cuda)/")
add_library(conformesh_core STATIC ${library_sources})
target_link_libraries(conformesh_core PUBLIC conformesh_internal)
target_compile_definitions(conformesh_core PRIVATE CONFORMESH_VERSION="${PROJECT_VERSION}")
conformesh_unite_in(4 conformesh_core)
# The CPU twins rely on the compiler's vectoriser.
file(GLOB cpu_twins CONFIGURE_DEPENDS kernels/cpu/*.cpp)
set_source_files_properties(${cpu_twins} PROPERTIES
  COMPILE_OPTIONS "$<$<CONFIG:Release>:-O3;-fno-trapping-math>")

include(Cli)
include(Cuda)
include(Install)

if(CONFORMESH_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(CONFORMESH_BENCHMARKS)
  add_subdirectory(benchmarks)
endif()
if(CONFORMESH_PYTHON)
  add_subdirectory(python)
endif()
