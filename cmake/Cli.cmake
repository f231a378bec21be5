# The command line: BUILD/conformesh.
conformesh_require(CLI11 libcli11-dev)

file(GLOB cli_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/cli/*.cpp)
add_executable(conformesh_cli ${cli_sources})
set_target_properties(conformesh_cli PROPERTIES OUTPUT_NAME conformesh)
target_link_libraries(conformesh_cli PRIVATE conformesh_core CLI11::CLI11)
# Nothing here is hot, and CLI11 takes long to optimise.
target_compile_options(conformesh_cli PRIVATE -O0)
conformesh_unite_in(1 conformesh_cli)
