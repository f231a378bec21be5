# A project of its own that uses an installed conformesh.
cmake_minimum_required(VERSION 3.16)
project(mesh_a_scan LANGUAGES CXX)

find_package(conformesh 0.1 REQUIRED)
add_executable(mesh_a_scan mesh_a_scan.cpp)
target_link_libraries(mesh_a_scan PRIVATE conformesh::conformesh)
