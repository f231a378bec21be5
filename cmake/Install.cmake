# `cmake --install`, find_package(conformesh) and the Debian package.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

if(SKBUILD)
  # A wheel holds the command and the Python package, and no C++ library.
  install(TARGETS conformesh_cli RUNTIME DESTINATION ${SKBUILD_SCRIPTS_DIR})
  return()
endif()

# The shared library is the static one, whole. Its users need none of its build dependencies.
set(exports ${PROJECT_BINARY_DIR}/exports.map)
file(CONFIGURE OUTPUT ${exports} CONTENT "{ global: _Z*10conformesh*; local: *; };\n")
file(CONFIGURE OUTPUT shared.cpp CONTENT "// Every object comes from conformesh_core.\n")
add_library(conformesh_shared SHARED ${PROJECT_BINARY_DIR}/shared.cpp)
add_library(conformesh::conformesh ALIAS conformesh_shared)
target_link_libraries(conformesh_shared PRIVATE "$<LINK_LIBRARY:WHOLE_ARCHIVE,conformesh_core>")
target_link_options(conformesh_shared PRIVATE LINKER:--version-script=${exports})
target_compile_features(conformesh_shared PUBLIC cxx_std_20)
target_include_directories(conformesh_shared INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set_target_properties(conformesh_shared PROPERTIES
  OUTPUT_NAME conformesh EXPORT_NAME conformesh
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/conformesh)
write_basic_package_version_file(conformeshConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(TARGETS conformesh_cli)
install(TARGETS conformesh_shared EXPORT conformesh)
install(EXPORT conformesh NAMESPACE conformesh:: FILE conformeshConfig.cmake
        DESTINATION ${package_dir})
install(FILES ${PROJECT_BINARY_DIR}/conformeshConfigVersion.cmake DESTINATION ${package_dir})
install(DIRECTORY include/conformesh TYPE INCLUDE)
install(FILES LICENSE NOTICE TYPE DOC)
install(DIRECTORY docs TYPE DOC)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "conformesh" CACHE STRING "The Debian package's maintainer")
  set(CPACK_PACKAGE_DESCRIPTION "The command line, the C++ library and its headers.")
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
  set(CPACK_STRIP_FILES ON)
  include(CPack)
endif()
