# find_package, with an error that names the Debian package to install.
macro(conformesh_require package debian_package)
  find_package(${package} QUIET)
  if(NOT ${package}_FOUND)
    message(FATAL_ERROR "${package} was not found. On Debian: apt-get install ${debian_package}")
  endif()
endmacro()

find_package(Threads REQUIRED)
conformesh_require(Eigen3 libeigen3-dev)
conformesh_require(fmt libfmt-dev)
conformesh_require(nlohmann_json nlohmann-json3-dev)
conformesh_require(FastFloat libfast-float-dev)
conformesh_require(PNG libpng-dev)

target_link_libraries(conformesh_internal INTERFACE
  Threads::Threads Eigen3::Eigen fmt::fmt nlohmann_json::nlohmann_json FastFloat::fast_float
  PNG::PNG ${CMAKE_DL_LIBS})
# Eigen gets only small or sparse systems, and compiles much sooner without its vector code.
target_compile_definitions(conformesh_internal INTERFACE EIGEN_DONT_VECTORIZE)
