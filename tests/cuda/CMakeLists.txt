add_test(NAME kernel_placement COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check-kernel-placement)

add_executable(device_traffic ${PROJECT_SOURCE_DIR}/benchmarks/device_traffic.cpp)
target_link_libraries(device_traffic PRIVATE test_support)
set_target_properties(device_traffic PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/benchmarks)

find_package(CUDAToolkit 12.0 QUIET)
if(NOT TARGET CUDA::cusparse OR NOT TARGET CUDA::cusolver)
  add_test(NAME cuda COMMAND ${CMAKE_COMMAND} -E echo "skipped: no CUDA toolkit")
  set_tests_properties(cuda PROPERTIES SKIP_REGULAR_EXPRESSION skipped)
  return()
endif()

# The host code of the back end, linked to a double of NVIDIA's libraries. This needs only the
# toolkit's headers, so it also runs under the sanitizers.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(cuda_test ${sources})
if(NOT CONFORMESH_HAS_CUDA)
  target_sources(cuda_test PRIVATE ${conformesh_cuda_host_sources})
endif()
target_link_libraries(cuda_test PRIVATE test_support GTest::gtest_main)
target_include_directories(cuda_test SYSTEM PRIVATE ${CUDAToolkit_INCLUDE_DIRS})
target_compile_options(cuda_test PRIVATE -O0)
target_link_options(cuda_test PRIVATE -rdynamic)  # The back end finds the double with dlsym.
conformesh_unite_in(1 cuda_test)
add_test(NAME cuda COMMAND cuda_test)

if(NOT CONFORMESH_HAS_CUDA)
  return()
endif()
target_compile_definitions(test_support PRIVATE CONFORMESH_HAS_CUDA)

add_executable(cuda_libraries_test real/libraries_test.cpp)
target_link_libraries(cuda_libraries_test PRIVATE test_support GTest::gtest_main CUDA::toolkit)
target_compile_options(cuda_libraries_test PRIVATE -O0)
add_test(NAME cuda_libraries COMMAND cuda_libraries_test)

# Shows in ctest's summary whether the suites had a GPU to run on.
add_test(NAME real_gpu COMMAND cuda_libraries_test --gtest_filter=RealGpu.*)
set_tests_properties(real_gpu PROPERTIES SKIP_REGULAR_EXPRESSION "\\[  SKIPPED \\]")

add_test(NAME ptxas_figures COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check-ptxas-figures
  "$<JOIN:$<TARGET_OBJECTS:conformesh_gpu_code>,.ptxas;>.ptxas" COMMAND_EXPAND_LISTS)

list(REMOVE_ITEM conformesh_nvcc_flags --Werror=all-warnings)
add_test(NAME host_only_call_is_an_error COMMAND ${CMAKE_CUDA_COMPILER} -std=c++20
  ${conformesh_nvcc_flags} -I${PROJECT_SOURCE_DIR} -I${PROJECT_SOURCE_DIR}/src
  --ptx ${CMAKE_CURRENT_SOURCE_DIR}/real/host_only_call.cu -o host_only_call.ptx)
set_tests_properties(host_only_call_is_an_error PROPERTIES
  PASS_REGULAR_EXPRESSION "error[^\n]*calling a __host__ function[^\n]*host_only")

if(NOT CONFORMESH_SANITIZE)
  add_test(NAME gpu_example COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/build-example
    ${CMAKE_COMMAND} ${PROJECT_BINARY_DIR} ${CMAKE_CUDA_COMPILER})
endif()
