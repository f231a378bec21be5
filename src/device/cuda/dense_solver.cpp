#include "device/cuda/dense_solver.hpp"

#include <cusolverDn.h>
#include <fmt/core.h>

#include <algorithm>

#include "device/algorithms.hpp"
#include "device/cuda/shared_library.hpp"
#include "device/cuda/status.hpp"
#include "kernels/device/library_operands.hpp"

namespace conformesh::cuda {
namespace {

struct CusolverApi {
  SharedLibrary library{open_shared_library("cusolver", CUSOLVER_VER_MAJOR)};
  CONFORMESH_IMPORT(cusolverDnCreate);
  CONFORMESH_IMPORT(cusolverDnDestroy);
  CONFORMESH_IMPORT(cusolverDnSetStream);
  CONFORMESH_IMPORT(cusolverDnDgetrf_bufferSize);
  CONFORMESH_IMPORT(cusolverDnDgetrf);
  CONFORMESH_IMPORT(cusolverDnDgetrs);
};

void check_cusolver(cusolverStatus_t status, const char* call) {
  if (status == CUSOLVER_STATUS_SUCCESS) return;
  if (status == CUSOLVER_STATUS_ALLOC_FAILED) throw_gpu_memory_shortage(call);
  throw_gpu_failure(call, fmt::format("cuSOLVER status {}", static_cast<int>(status)));
}

class Cusolver : public DenseSolver {
 public:
  Cusolver(const CusolverApi& api, Device& device, cudaStream_t stream)
      : api_(api), device_(device), handle_(nullptr, api.cusolverDnDestroy) {
    cusolverDnHandle_t handle = nullptr;
    check_cusolver(api_.cusolverDnCreate(&handle), "cusolverDnCreate");
    handle_.reset(handle);
    check_cusolver(api_.cusolverDnSetStream(handle, stream), "cusolverDnSetStream");
  }

  // Solves A X = I by LU. cuSOLVER sees the transpose, and so returns the transposed inverse.
  // `info` stays on the device: a zero pivot shows in the entries, as Device::invert promises.
  void invert(Span<double> matrix, Index n) override {
    Array<double> factors = clone(device_, matrix);
    double* const lu = factors.span().data;
    int work_size = 0;
    check_cusolver(api_.cusolverDnDgetrf_bufferSize(handle_.get(), n, n, lu, n, &work_size),
                   "cusolverDnDgetrf_bufferSize");
    Array<double> work(device_, std::max(work_size, 1));
    Array<int> pivots(device_, n);
    Array<int> info(device_, 1);
    check_cusolver(api_.cusolverDnDgetrf(handle_.get(), n, n, lu, n, work.span().data,
                                         pivots.span().data, info.span().data),
                   "cusolverDnDgetrf");
    launch(device_, matrix.size, kernels::SetIdentityMatrix{matrix, n});
    check_cusolver(api_.cusolverDnDgetrs(handle_.get(), CUBLAS_OP_N, n, n, lu, n,
                                         pivots.span().data, matrix.data, n, info.span().data),
                   "cusolverDnDgetrs");
  }

 private:
  const CusolverApi api_;
  Device& device_;
  std::unique_ptr<cusolverDnContext, decltype(&cusolverDnDestroy)> handle_;
};

}  // namespace

std::unique_ptr<DenseSolver> DenseSolver::open(Device& device, cudaStream_t stream) {
  const CusolverApi api;
  if (!api.library.complete) return nullptr;
  return std::make_unique<Cusolver>(api, device, stream);
}

}  // namespace conformesh::cuda
