cmake_minimum_required(VERSION 3.25)
if(NOT DEFINED CMAKE_CUDA_ARCHITECTURES)
  set(CMAKE_CUDA_ARCHITECTURES 75)
endif()
project(gpu_pipeline LANGUAGES CXX CUDA)

find_package(conformesh REQUIRED)
add_executable(gpu_pipeline pipeline.cu)
target_link_libraries(gpu_pipeline PRIVATE conformesh::conformesh)
