conformesh_require(GTest libgtest-dev)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support_sources})
target_link_libraries(test_support PUBLIC conformesh_core GTest::gtest)
target_include_directories(test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
conformesh_unite_by_folder(test_support)

add_custom_target(test_programs)

# A folder with its own CMakeLists.txt builds itself. Otherwise its *_test.cpp files and their
# helpers make one program, FOLDER_test.
file(GLOB folders CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *)
foreach(folder IN LISTS folders)
  file(GLOB tests CONFIGURE_DEPENDS ${folder}/*_test.cpp)
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/CMakeLists.txt)
    add_subdirectory(${folder})
  elseif(tests)
    file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
    add_executable(${folder}_test ${sources})
    target_link_libraries(${folder}_test PRIVATE test_support GTest::gtest_main)
    # Test code is mostly assertions, which are slow to optimise and quick to run.
    target_compile_options(${folder}_test PRIVATE -O0)
    conformesh_unite_by_folder(${folder}_test)
    add_dependencies(test_programs ${folder}_test)
    add_test(NAME ${folder} COMMAND ${folder}_test)
    set_tests_properties(${folder} PROPERTIES
      ENVIRONMENT CONFORMESH_SHARED=${PROJECT_SOURCE_DIR}/../shared)
  endif()
endforeach()
if(TARGET cuda_test)
  add_dependencies(test_programs cuda_test)
endif()
