# BUILD/benchmarks/kernel_benchmarks holds every *_benchmark.cpp; the Python scripts time whole jobs.
conformesh_require(benchmark libbenchmark-dev)
conformesh_require(nanoflann libnanoflann-dev)

file(GLOB benchmark_sources CONFIGURE_DEPENDS *_benchmark.cpp)
add_executable(kernel_benchmarks ${benchmark_sources})
target_link_libraries(kernel_benchmarks PRIVATE
  conformesh_core benchmark::benchmark_main nanoflann::nanoflann)
conformesh_unite_in(1 kernel_benchmarks)

# CGAL is under the GPL, so this peer is a program of its own, built only on request.
set(CGAL_DATA_DIR ${CMAKE_CURRENT_SOURCE_DIR})
find_package(CGAL QUIET)
if(CGAL_FOUND)
  add_executable(cgal_advancing_front EXCLUDE_FROM_ALL peers/cgal_advancing_front.cpp)
  target_link_libraries(cgal_advancing_front PRIVATE CGAL::CGAL)
  target_compile_options(cgal_advancing_front PRIVATE -O3)
else()
  message(STATUS "CGAL was not found, so compare.py lacks that peer: apt-get install libcgal-dev")
endif()
