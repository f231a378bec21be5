// The double of cuSOLVER. Matrices are stored by columns and pivots count from 1, as in LAPACK.
#include <cusolverDn.h>

#include <cmath>

#include "cuda/fake_gpu.hpp"

struct cusolverDnContext {
  cudaStream_t stream = nullptr;
  const double* factored = nullptr;
};

using namespace conformesh;

namespace {

int lu_work_size(int n) { return n * n + 7; }

void require_square(cusolverDnHandle_t handle, int m, int n, int lda) {
  require(handle->stream == this_threads_stream(), "cuSOLVER must be on the caller's stream");
  require(m == n && n > 0 && lda == n, "the double takes packed square matrices");
}

}  // namespace

cusolverStatus_t cusolverDnCreate(cusolverDnHandle_t* handle) {
  CONFORMESH_FAKE_CALL(CUSOLVER_STATUS_INTERNAL_ERROR);
  *handle = new cusolverDnContext;
  ++gpu.open_handles;
  return CUSOLVER_STATUS_SUCCESS;
}

cusolverStatus_t cusolverDnDestroy(cusolverDnHandle_t handle) {
  const std::lock_guard lock(fake_gpu().mutex);
  --fake_gpu().open_handles;
  delete handle;
  return CUSOLVER_STATUS_SUCCESS;
}

cusolverStatus_t cusolverDnSetStream(cusolverDnHandle_t handle, cudaStream_t stream) {
  CONFORMESH_FAKE_CALL(CUSOLVER_STATUS_INTERNAL_ERROR);
  handle->stream = stream;
  return CUSOLVER_STATUS_SUCCESS;
}

cusolverStatus_t cusolverDnDgetrf_bufferSize(cusolverDnHandle_t handle, int m, int n,
                                             double* /*matrix*/, int lda, int* work_size) {
  CONFORMESH_FAKE_CALL(CUSOLVER_STATUS_INTERNAL_ERROR);
  require_square(handle, m, n, lda);
  *work_size = lu_work_size(n);
  return CUSOLVER_STATUS_SUCCESS;
}

cusolverStatus_t cusolverDnDgetrf(cusolverDnHandle_t handle, int m, int n, double* matrix, int lda,
                                  double* work, int* device_pivots, int* device_info) {
  CONFORMESH_FAKE_CALL(CUSOLVER_STATUS_INTERNAL_ERROR);
  require_square(handle, m, n, lda);
  gpu.real<double>(work, lu_work_size(n));  // In doubles, not bytes.
  auto* const a = gpu.real<double>(matrix, n * n);
  int* const pivots = gpu.real<int>(device_pivots, n);
  int* const info = gpu.real<int>(device_info, 1);
  handle->factored = matrix;
  gpu.device.enqueue([=] {
    *info = 0;
    for (int k = 0; k < n; ++k) {
      int best = k;
      for (int i = k + 1; i < n; ++i) {
        if (std::abs(a[k * n + i]) > std::abs(a[k * n + best])) best = i;
      }
      pivots[k] = best + 1;
      for (int j = 0; j < n; ++j) std::swap(a[j * n + k], a[j * n + best]);
      for (int i = k + 1; i < n; ++i) {
        a[k * n + i] /= a[k * n + k];
        for (int j = k + 1; j < n; ++j) a[j * n + i] -= a[k * n + i] * a[j * n + k];
      }
    }
  });
  return CUSOLVER_STATUS_SUCCESS;
}

cusolverStatus_t cusolverDnDgetrs(cusolverDnHandle_t handle, cublasOperation_t operation, int n,
                                  int columns, const double* matrix, int lda,
                                  const int* device_pivots, double* sides, int ldb,
                                  int* device_info) {
  CONFORMESH_FAKE_CALL(CUSOLVER_STATUS_INTERNAL_ERROR);
  require_square(handle, ldb, n, lda);
  require(matrix == handle->factored && operation == CUBLAS_OP_N, "getrs follows getrf");
  const double* const a = gpu.real<double>(matrix, n * n);
  const int* const pivots = gpu.real<int>(device_pivots, n);
  auto* const first = gpu.real<double>(sides, n * columns);
  gpu.real<int>(device_info, 1);
  gpu.device.enqueue([=] {
    for (double* b = first; b < first + n * columns; b += n) {
      for (int k = 0; k < n; ++k) std::swap(b[k], b[pivots[k] - 1]);
      for (int k = 0; k < n; ++k) {
        for (int i = k + 1; i < n; ++i) b[i] -= a[k * n + i] * b[k];
      }
      for (int k = n - 1; k >= 0; --k) {
        b[k] /= a[k * n + k];
        for (int i = 0; i < k; ++i) b[i] -= a[k * n + i] * b[k];
      }
    }
  });
  return CUSOLVER_STATUS_SUCCESS;
}
