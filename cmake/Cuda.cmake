# Adds the CUDA back end to conformesh_core if there is a toolkit, and sets CONFORMESH_HAS_CUDA.
# The runtime is linked statically and loads the driver itself, so the result runs without either.
option(CONFORMESH_CUDA_RELEASE "Compile for every GPU from sm_75 to sm_120 (slow)" OFF)

set(CONFORMESH_HAS_CUDA OFF)
set(conformesh_cuda_dir ${PROJECT_SOURCE_DIR}/src/device/cuda)
# The host code of the back end. The tests also link it to a double of the CUDA libraries.
set(conformesh_cuda_host_sources cuda_device dense_solver probe sparse_products status)
list(TRANSFORM conformesh_cuda_host_sources REPLACE "(.+)" "${conformesh_cuda_dir}/\\1.cpp")

if(CONFORMESH_CUDA)
  find_package(CUDAToolkit 12.0 QUIET)
  if(CUDAToolkit_FOUND AND EXISTS "${CUDAToolkit_NVCC_EXECUTABLE}"
     AND TARGET CUDA::cusparse AND TARGET CUDA::cusolver)
    set(CONFORMESH_HAS_CUDA ON)
  else()
    message(STATUS "No CUDA toolkit (12.0 or later, with cuSPARSE and cuSOLVER): CPU only")
  endif()
endif()
if(NOT CONFORMESH_HAS_CUDA)
  if(CONFORMESH_CUDA_RELEASE)
    message(FATAL_ERROR "CONFORMESH_CUDA_RELEASE needs the CUDA toolkit")
  endif()
  target_sources(conformesh_core PRIVATE ${conformesh_cuda_dir}/absent/open_gpu.cpp)
  # In an object of its own, so that the tests' back end can take its place.
  set_source_files_properties(${conformesh_cuda_dir}/absent/open_gpu.cpp PROPERTIES
    SKIP_UNITY_BUILD_INCLUSION ON)
  return()
endif()

# An architecture without "-real" also embeds PTX, which the driver compiles for any later GPU.
if(CONFORMESH_CUDA_RELEASE)
  set(CMAKE_CUDA_ARCHITECTURES 75 80-real 86-real 89-real 90-real 100-real 120)
elseif(NOT DEFINED CMAKE_CUDA_ARCHITECTURES AND NOT DEFINED ENV{CUDAARCHS})
  set(CMAKE_CUDA_ARCHITECTURES 75)
endif()
if(NOT CMAKE_CUDA_COMPILER)
  set(CMAKE_CUDA_COMPILER ${CUDAToolkit_NVCC_EXECUTABLE})
endif()
set(CMAKE_CUDA_RUNTIME_LIBRARY None)
enable_language(CUDA)
set(CMAKE_CUDA_STANDARD 20)
set(CMAKE_CUDA_EXTENSIONS OFF)
set(CMAKE_CUDA20_STANDARD_COMPILE_OPTION -std=c++20)  # CMake knows it from 3.25.2 on.

file(GLOB_RECURSE kernel_headers CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}
  ${PROJECT_SOURCE_DIR}/kernels/*.hpp)
list(FILTER kernel_headers EXCLUDE REGEX "^kernels/(cpu|cuda)/")
list(TRANSFORM kernel_headers REPLACE "(.+)" "#include \"\\1\"\n")
list(JOIN kernel_headers "" kernel_includes)
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/cuda/all_kernels.hpp CONTENT "${kernel_includes}")

# A host-only call in a kernel is otherwise only a warning, and leaves the kernel empty. Without
# fused multiply-add the GPU rounds as the CPU does. Warning 554 is about the conversion of
# Span<const T> to itself.
set(conformesh_nvcc_flags --expt-relaxed-constexpr --diag-error=20011,20013,20014,20015
    --fmad=false --diag-suppress=554)
if(CONFORMESH_WERROR)
  list(APPEND conformesh_nvcc_flags --Werror=all-warnings)
endif()

add_library(conformesh_gpu_code OBJECT kernels/cuda/kernels.cu kernels/cuda/thrust.cu)
target_include_directories(conformesh_gpu_code PRIVATE
  ${PROJECT_SOURCE_DIR}/src ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR}/cuda)
target_compile_options(conformesh_gpu_code PRIVATE ${conformesh_nvcc_flags} -Xptxas=-v)
# ptxas prints its figures among the diagnostics; the launcher files them beside each object.
set_property(TARGET conformesh_gpu_code PROPERTY CUDA_COMPILER_LAUNCHER
  ${PROJECT_SOURCE_DIR}/scripts/keep-ptxas-figures ${CMAKE_CUDA_COMPILER_LAUNCHER})

add_library(conformesh_gpu_host OBJECT
  ${conformesh_cuda_host_sources} ${conformesh_cuda_dir}/shared_library.cpp)
target_link_libraries(conformesh_gpu_host PRIVATE conformesh_internal CUDA::toolkit)
set_source_files_properties(${conformesh_cuda_dir}/shared_library.cpp PROPERTIES
  COMPILE_DEFINITIONS CONFORMESH_CUDA_LIBRARY_DIR="${CUDAToolkit_LIBRARY_DIR}")

# These were made before CUDA was enabled, and the Makefile generator asks them for architectures.
set_target_properties(conformesh_core conformesh_cli PROPERTIES
  CUDA_ARCHITECTURES "${CMAKE_CUDA_ARCHITECTURES}" CUDA_RUNTIME_LIBRARY None)
target_sources(conformesh_core PRIVATE
  $<TARGET_OBJECTS:conformesh_gpu_code> $<TARGET_OBJECTS:conformesh_gpu_host>)
target_link_libraries(conformesh_core PRIVATE $<LINK_ONLY:CUDA::cudart_static>)
