// conformesh inside a GPU pipeline: a kernel makes points, conformesh maps them to the sphere, and
// another kernel uses the map. All three run on one stream, and no array visits the host.
#include <conformesh/blocks.hpp>
#include <conformesh/error.hpp>
#include <cstdio>
#include <cstdlib>

namespace {

constexpr int kPoints = 100'000;
constexpr int kThreads = 128;
constexpr int kBlocks = (kPoints + kThreads - 1) / kThreads;

void check(cudaError_t status) {
  if (status == cudaSuccess) return;
  std::fprintf(stderr, "%s\n", cudaGetErrorString(status));
  std::exit(1);
}

/// A golden-angle spiral on an ellipsoid.
__global__ void make_points(float4* points) {
  const int i = blockIdx.x * blockDim.x + threadIdx.x;
  if (i >= kPoints) return;
  const double z = 1 - (2 * i + 1.0) / kPoints;
  const double radius = sqrt(1 - z * z);
  const double angle = 2.399963229728653 * i;
  points[i] = make_float4(1.5 * radius * cos(angle), radius * sin(angle), 0.7 * z, 0);
}

__global__ void count_northern(const double3* image, int* count) {
  const int i = blockIdx.x * blockDim.x + threadIdx.x;
  if (i < kPoints && image[i].z > 0) atomicAdd(count, 1);
}

}  // namespace

int main() {
  int gpus = 0;
  if (cudaGetDeviceCount(&gpus) != cudaSuccess || gpus == 0) {
    std::puts("skipped: there is no usable GPU");
    return 0;
  }
  cudaStream_t stream = nullptr;
  float4* points = nullptr;
  double3* image = nullptr;
  int* count = nullptr;
  check(cudaStreamCreate(&stream));
  check(cudaMalloc(&points, kPoints * sizeof *points));
  check(cudaMalloc(&image, kPoints * sizeof *image));
  check(cudaMalloc(&count, sizeof *count));

  make_points<<<kBlocks, kThreads, 0, stream>>>(points);
  check(cudaGetLastError());

  const conformesh::PointsView view(reinterpret_cast<const float*>(points), kPoints, sizeof(float4),
                                    conformesh::Memory::cuda);
  conformesh::Execution execution;
  execution.stream = stream;
  try {
    const conformesh::blocks::Outcome outcome =
        conformesh::blocks::sphere_map(view, reinterpret_cast<double*>(image), execution);
    for (const std::string& warning : outcome.warnings) std::puts(warning.c_str());
  } catch (const conformesh::Error& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }

  int northern = 0;
  check(cudaMemsetAsync(count, 0, sizeof *count, stream));
  count_northern<<<kBlocks, kThreads, 0, stream>>>(image, count);
  check(cudaGetLastError());
  check(cudaMemcpyAsync(&northern, count, sizeof northern, cudaMemcpyDeviceToHost, stream));
  check(cudaStreamSynchronize(stream));
  std::printf("%d of %d points map to the northern hemisphere\n", northern, kPoints);

  check(cudaFree(count));
  check(cudaFree(image));
  check(cudaFree(points));
  check(cudaStreamDestroy(stream));
}
