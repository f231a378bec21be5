conformesh_require(GTest libgtest-dev)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support_sources})
target_link_libraries(test_support PUBLIC conformesh_core GTest::gtest)
target_include_directories(test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
conformesh_unite_in(1 test_support)

file(GLOB test_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*.cpp)
list(FILTER test_sources EXCLUDE REGEX "^(cuda|fuzz|support)/")
add_executable(conformesh_tests ${test_sources})
target_link_libraries(conformesh_tests PRIVATE test_support GTest::gtest_main)
# Test code is mostly assertions, which are slow to optimise and quick to run.
target_compile_options(conformesh_tests PRIVATE -O0)
# The linker keeps the first copy of an inline function, and that has to be the library's own.
target_link_options(conformesh_tests PRIVATE
  LINKER:--whole-archive,$<TARGET_FILE:conformesh_core>,--no-whole-archive)
conformesh_unite_in(3 conformesh_tests)

# Each shard runs every eighth test, so that they take about equally long.
foreach(shard RANGE 7)
  add_test(NAME shard_${shard} COMMAND conformesh_tests --gtest_brief=1)
  set_property(TEST shard_${shard} PROPERTY ENVIRONMENT GTEST_TOTAL_SHARDS=8
    GTEST_SHARD_INDEX=${shard} CONFORMESH_SHARED=${PROJECT_SOURCE_DIR}/../shared)
endforeach()

add_subdirectory(cuda)
add_custom_target(test_programs)
add_dependencies(test_programs conformesh_tests)
if(TARGET cuda_test)
  add_dependencies(test_programs cuda_test)
endif()
