// The double of cuSPARSE. It holds callers to the repeatable algorithm and to the workspace size
// that it reported, and lets beta = 0 keep a NaN.
#include <cusparse.h>

#include "cuda/fake_gpu.hpp"

using namespace conformesh;

struct cusparseContext {
  cudaStream_t stream = nullptr;
  cusparsePointerMode_t mode = CUSPARSE_POINTER_MODE_HOST;
};

struct cusparseSpMatDescr {
  std::int64_t rows, columns, entries;
  void *offsets, *indices, *values;
  cudaDataType type;
  mutable bool workspace_queried = false;
};

struct cusparseDnVecDescr {
  std::int64_t size;
  void* values;
  cudaDataType type;
};

namespace {

constexpr cusparseStatus_t kPlanted = CUSPARSE_STATUS_INTERNAL_ERROR;
constexpr std::int64_t kSpmvBytes = 700;

template <class T, class... Fields>
cusparseStatus_t create_handle(T** handle, Fields... fields) {
  *handle = new T{fields...};
  ++fake_gpu().open_handles;
  return CUSPARSE_STATUS_SUCCESS;
}

template <class T>
cusparseStatus_t destroy_handle(T* handle) {
  const std::lock_guard lock(fake_gpu().mutex);
  --fake_gpu().open_handles;
  delete handle;
  return CUSPARSE_STATUS_SUCCESS;
}

void require_aligned(std::initializer_list<const void*> arrays) {
  for (const void* array : arrays) {
    require(reinterpret_cast<std::uintptr_t>(array) % 16 == 0, "arrays must be aligned");
  }
}

void require_call(cusparseHandle_t handle, cusparseOperation_t operation, const void* alpha,
                  const void* beta) {
  require(handle->stream == this_threads_stream(), "cuSPARSE must be on the caller's stream");
  require(operation == CUSPARSE_OPERATION_NON_TRANSPOSE, "transposed products are not repeatable");
  const GuardedMemory& memory = fake_gpu().device.memory();
  require(
      handle->mode == CUSPARSE_POINTER_MODE_HOST && !memory.issued(alpha) && !memory.issued(beta),
      "the scalars must be where the pointer mode says");
}

void queue_spmv(double alpha, const cusparseSpMatDescr& a, const void* x_values, double beta,
                void* y_values) {
  FakeGpu& gpu = fake_gpu();
  const int* const offsets = gpu.real<int>(a.offsets, a.rows + 1);
  const int* const indices = gpu.real<int>(a.indices, a.entries);
  const double* const values = gpu.real<double>(a.values, a.entries);
  const double* const x = gpu.real<double>(x_values, a.columns);
  auto* const y = gpu.real<double>(y_values, a.rows);
  gpu.device.enqueue([=] {
    require(offsets[a.rows] == a.entries, "nnz must be the last offset");
    for (int i = 0; i < a.rows; ++i) {
      double sum = 0;
      for (int e = offsets[i]; e < offsets[i + 1]; ++e) sum += values[e] * x[indices[e]];
      y[i] = alpha * sum + beta * y[i];
    }
  });
}

}  // namespace

const char* cusparseGetErrorString(cusparseStatus_t /*status*/) { return "planted error"; }

cusparseStatus_t cusparseCreate(cusparseHandle_t* handle) {
  CONFORMESH_FAKE_CALL(kPlanted);
  return create_handle(handle);
}

cusparseStatus_t cusparseDestroy(cusparseHandle_t handle) { return destroy_handle(handle); }
cusparseStatus_t cusparseDestroySpMat(cusparseConstSpMatDescr_t a) { return destroy_handle(a); }
cusparseStatus_t cusparseDestroyDnVec(cusparseConstDnVecDescr_t x) { return destroy_handle(x); }

cusparseStatus_t cusparseSetStream(cusparseHandle_t handle, cudaStream_t stream) {
  CONFORMESH_FAKE_CALL(kPlanted);
  handle->stream = stream;
  return CUSPARSE_STATUS_SUCCESS;
}

cusparseStatus_t cusparseSetPointerMode(cusparseHandle_t handle, cusparsePointerMode_t mode) {
  CONFORMESH_FAKE_CALL(kPlanted);
  handle->mode = mode;
  return CUSPARSE_STATUS_SUCCESS;
}

cusparseStatus_t cusparseCreateCsr(cusparseSpMatDescr_t* matrix, int64_t rows, int64_t columns,
                                   int64_t entries, void* offsets, void* indices, void* values,
                                   cusparseIndexType_t offset_type, cusparseIndexType_t index_type,
                                   cusparseIndexBase_t base, cudaDataType type) {
  CONFORMESH_FAKE_CALL(kPlanted);
  require(offset_type == CUSPARSE_INDEX_32I && index_type == CUSPARSE_INDEX_32I &&
              base == CUSPARSE_INDEX_BASE_ZERO,
          "indices have 32 bits and count from 0");
  require(entries <= rows * columns, "a matrix has at most rows * columns entries");
  require_aligned({offsets, indices, values});
  return create_handle(matrix, rows, columns, entries, offsets, indices, values, type);
}

cusparseStatus_t cusparseCreateDnVec(cusparseDnVecDescr_t* vector, int64_t size, void* values,
                                     cudaDataType type) {
  CONFORMESH_FAKE_CALL(kPlanted);
  require_aligned({values});
  return create_handle(vector, size, values, type);
}

cusparseStatus_t cusparseSpMV_bufferSize(cusparseHandle_t handle, cusparseOperation_t operation,
                                         const void* alpha, cusparseConstSpMatDescr_t a,
                                         cusparseConstDnVecDescr_t /*x*/, const void* beta,
                                         cusparseDnVecDescr_t /*y*/, cudaDataType /*type*/,
                                         cusparseSpMVAlg_t algorithm, size_t* bytes) {
  CONFORMESH_FAKE_CALL(kPlanted);
  require_call(handle, operation, alpha, beta);
  a->workspace_queried = algorithm == CUSPARSE_SPMV_CSR_ALG2;
  *bytes = kSpmvBytes;
  return CUSPARSE_STATUS_SUCCESS;
}

cusparseStatus_t cusparseSpMV(cusparseHandle_t handle, cusparseOperation_t operation,
                              const void* alpha, cusparseConstSpMatDescr_t a,
                              cusparseConstDnVecDescr_t x, const void* beta, cusparseDnVecDescr_t y,
                              cudaDataType type, cusparseSpMVAlg_t algorithm, void* workspace) {
  CONFORMESH_FAKE_CALL(kPlanted);
  require_call(handle, operation, alpha, beta);
  require(algorithm == CUSPARSE_SPMV_CSR_ALG2, "only CSR_ALG2 is repeatable");
  require(a->workspace_queried, "SpMV follows its query");
  require(a->type == type && x->type == type && y->type == type, "the types must agree");
  require(x->size == a->columns && y->size == a->rows, "the sizes must agree");
  require(type == CUDA_R_64F, "the double computes in double precision");
  require_aligned({workspace});
  gpu.real<std::byte>(workspace, kSpmvBytes);
  queue_spmv(*static_cast<const double*>(alpha), *a, x->values, *static_cast<const double*>(beta),
             y->values);
  return CUSPARSE_STATUS_SUCCESS;
}
