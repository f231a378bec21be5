if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

# What every target that sees the private headers is compiled with.
add_library(conformesh_internal INTERFACE)
target_include_directories(conformesh_internal INTERFACE
  ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/src ${PROJECT_SOURCE_DIR})

# Fused multiply-add would break the exact predicates, and make results depend on the processor.
set(conformesh_cxx_flags -Wall -Wextra -Wshadow -Wno-missing-field-initializers -Wno-psabi
    -ffp-contract=off -fno-math-errno -fno-semantic-interposition)
if(CONFORMESH_WERROR)
  list(APPEND conformesh_cxx_flags -Werror)
endif()
if(CONFORMESH_SANITIZE)
  list(APPEND conformesh_cxx_flags -fsanitize=address,undefined -fno-sanitize-recover=all)
  target_link_options(conformesh_internal INTERFACE -fsanitize=address,undefined)
  target_compile_definitions(conformesh_internal INTERFACE CONFORMESH_CHECK_BOUNDS)
endif()
if(CONFORMESH_TESTS AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # The same checks, compiled sooner: g++ collects its garbage only beyond 1 GB, and ASan's checks
  # are calls.
  list(APPEND conformesh_cxx_flags --param=ggc-min-heapsize=1000000
       --param=asan-instrumentation-with-call-threshold=0)
endif()
target_compile_options(conformesh_internal INTERFACE
  "$<$<COMPILE_LANGUAGE:CXX>:${conformesh_cxx_flags}>")

# Compiles the sources as a few large units, which share their headers and templates.
function(conformesh_unite_in units target)
  get_target_property(sources ${target} SOURCES)
  list(LENGTH sources count)
  math(EXPR batch "(${count} + ${units} - 1) / ${units}")
  set_target_properties(${target} PROPERTIES
    UNITY_BUILD ${CONFORMESH_UNITY} UNITY_BUILD_BATCH_SIZE ${batch})
endfunction()
