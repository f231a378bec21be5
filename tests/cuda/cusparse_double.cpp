// The double of cuSPARSE. It holds callers to the repeatable algorithms, to the workspace sizes
// that it reported and to the order of SpGEMM's steps, and lets beta = 0 keep a NaN.
#include <cusparse.h>

#include <algorithm>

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

struct cusparseSpGEMMDescr {
  int steps_done = 0;
  void* work = nullptr;
  void* computed = nullptr;
  std::vector<std::map<int, double>> product;
};

namespace {

constexpr cusparseStatus_t kPlanted = CUSPARSE_STATUS_INTERNAL_ERROR;
constexpr std::size_t kSpmvBytes = 700, kWorkBytes = 900, kEstimateBytes = 1500;
constexpr std::size_t kComputeBytes = 2100;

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

void require_workspace(const void* workspace, std::size_t bytes) {
  require_aligned({workspace});
  fake_gpu().real<std::byte>(workspace, static_cast<std::int64_t>(bytes));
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

template <class T>
struct RealCsr {
  int *offsets, *indices;
  T* values;

  explicit RealCsr(cusparseConstSpMatDescr_t a)
      : offsets(fake_gpu().real<int>(a->offsets, a->rows + 1)),
        indices(fake_gpu().real<int>(a->indices, a->entries)),
        values(fake_gpu().real<T>(a->values, a->entries)) {}
};

template <class T>
void queue_spmv(const void* alpha, cusparseConstSpMatDescr_t matrix, const void* x_values,
                const void* beta, void* y_values) {
  const T* const x = fake_gpu().real<T>(x_values, matrix->columns);
  T* const y = fake_gpu().real<T>(y_values, matrix->rows);
  fake_gpu().device.enqueue([=, a = RealCsr<T>(matrix), shape = *matrix,
                             scale = *static_cast<const T*>(alpha),
                             kept = *static_cast<const T*>(beta)] {
    require(a.offsets[shape.rows] == shape.entries, "nnz must be the last offset");
    for (int i = 0; i < shape.rows; ++i) {
      T sum = 0;
      for (int e = a.offsets[i]; e < a.offsets[i + 1]; ++e) sum += a.values[e] * x[a.indices[e]];
      y[i] = scale * sum + kept * y[i];
    }
  });
}

template <class T>
std::vector<std::map<int, double>> spgemm_rows(cusparseConstSpMatDescr_t left,
                                               cusparseConstSpMatDescr_t right) {
  const RealCsr<T> a(left), b(right);
  for (const auto& [m, shape] : {std::pair(a, left), std::pair(b, right)}) {
    require(m.offsets[shape->rows] == shape->entries, "nnz must be the last offset");
    for (int i = 0; i < shape->rows; ++i) {
      for (int e = m.offsets[i]; e < m.offsets[i + 1]; ++e) {
        require(m.indices[e] > (e > m.offsets[i] ? m.indices[e - 1] : -1) &&
                    m.indices[e] < shape->columns,
                "SpGEMM needs ascending indices within the matrix");
      }
    }
  }
  std::vector<std::map<int, double>> rows(left->rows);
  for (int i = 0; i < left->rows; ++i) {
    for (int e = a.offsets[i]; e < a.offsets[i + 1]; ++e) {
      for (int f = b.offsets[a.indices[e]]; f < b.offsets[a.indices[e] + 1]; ++f) {
        rows[i][b.indices[f]] += a.values[e] * b.values[f];
      }
    }
  }
  return rows;
}

template <class T>
void queue_spgemm_copy(cusparseSpGEMMDescr_t plan, cusparseSpMatDescr_t out) {
  fake_gpu().device.enqueue([c = RealCsr<T>(out), rows = std::move(plan->product)] {
    int entry = c.offsets[0] = 0;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      for (const auto& [column, value] : rows[i]) {
        c.indices[entry] = column;
        c.values[entry++] = static_cast<T>(value);
      }
      c.offsets[i + 1] = entry;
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
cusparseStatus_t cusparseSpGEMM_destroyDescr(cusparseSpGEMMDescr_t p) { return destroy_handle(p); }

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

cusparseStatus_t cusparseSpMatGetSize(cusparseConstSpMatDescr_t matrix, int64_t* rows,
                                      int64_t* columns, int64_t* entries) {
  CONFORMESH_FAKE_CALL(kPlanted);
  std::tie(*rows, *columns, *entries) = std::tuple(matrix->rows, matrix->columns, matrix->entries);
  return CUSPARSE_STATUS_SUCCESS;
}

cusparseStatus_t cusparseCsrSetPointers(cusparseSpMatDescr_t matrix, void* offsets, void* indices,
                                        void* values) {
  CONFORMESH_FAKE_CALL(kPlanted);
  require_aligned({offsets, indices, values});
  std::tie(matrix->offsets, matrix->indices, matrix->values) = std::tuple(offsets, indices, values);
  return CUSPARSE_STATUS_SUCCESS;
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
  require_workspace(workspace, kSpmvBytes);
  (type == CUDA_R_32F ? queue_spmv<float> : queue_spmv<double>)(alpha, a, x->values, beta,
                                                                y->values);
  return CUSPARSE_STATUS_SUCCESS;
}

cusparseStatus_t cusparseSpGEMM_createDescr(cusparseSpGEMMDescr_t* plan) {
  CONFORMESH_FAKE_CALL(kPlanted);
  return create_handle(plan);
}

// The parameters that all steps of SpGEMM share, and the rules for them.
#define SPGEMM_PARAMETERS                                                                         \
  cusparseHandle_t handle, cusparseOperation_t on_a, cusparseOperation_t on_b, const void *alpha, \
      cusparseConstSpMatDescr_t a, cusparseConstSpMatDescr_t b, const void *beta,                 \
      cusparseSpMatDescr_t c, cudaDataType type, cusparseSpGEMMAlg_t algorithm,                   \
      cusparseSpGEMMDescr_t plan
#define SPGEMM_STEP(number)                                                               \
  CONFORMESH_FAKE_CALL(kPlanted);                                                         \
  require_call(handle, on_a, alpha, beta);                                                \
  require(on_b == on_a && algorithm == CUSPARSE_SPGEMM_ALG2, "the double knows ALG2");    \
  require(a->type == type && b->type == type && c->type == type, "the types must agree"); \
  require(a->columns == b->rows && c->rows == a->rows && c->columns == b->columns,        \
          "the sizes must agree");                                                        \
  require(plan->steps_done++ == (number), "the steps of SpGEMM are out of order")

cusparseStatus_t cusparseSpGEMM_workEstimation(SPGEMM_PARAMETERS, size_t* bytes, void* workspace) {
  SPGEMM_STEP(workspace == nullptr ? 0 : 1);
  if (workspace == nullptr) *bytes = kWorkBytes;
  if (workspace != nullptr) require_workspace(plan->work = workspace, *bytes);
  require(*bytes >= kWorkBytes, "the first workspace is too small");
  return CUSPARSE_STATUS_SUCCESS;
}

cusparseStatus_t cusparseSpGEMM_estimateMemory(SPGEMM_PARAMETERS, float chunk_fraction,
                                               size_t* bytes, void* workspace,
                                               size_t* compute_bytes) {
  SPGEMM_STEP(workspace == nullptr ? 2 : 3);
  require(chunk_fraction > 0 && chunk_fraction <= 1, "the chunk fraction lies in (0, 1]");
  if (gpu.short_of_resources) return CUSPARSE_STATUS_INSUFFICIENT_RESOURCES;
  if (workspace == nullptr) {
    *bytes = kEstimateBytes;
  } else {
    require_workspace(workspace, std::max(*bytes, kEstimateBytes));
    *compute_bytes = kComputeBytes;
  }
  return CUSPARSE_STATUS_SUCCESS;
}

cusparseStatus_t cusparseSpGEMM_compute(SPGEMM_PARAMETERS, size_t* bytes, void* workspace) {
  SPGEMM_STEP(4);
  require(*bytes >= kComputeBytes, "the last workspace is too small");
  require_workspace(plan->computed = workspace, *bytes);
  gpu.device.synchronize();  // The host learns the number of entries.
  plan->product = (type == CUDA_R_32F ? spgemm_rows<float> : spgemm_rows<double>)(a, b);
  for (const auto& row : plan->product) c->entries += std::ssize(row);
  return CUSPARSE_STATUS_SUCCESS;
}

cusparseStatus_t cusparseSpGEMM_copy(SPGEMM_PARAMETERS) {
  SPGEMM_STEP(5);
  require_workspace(plan->work, kWorkBytes);
  require_workspace(plan->computed, kComputeBytes);
  (type == CUDA_R_32F ? queue_spgemm_copy<float> : queue_spgemm_copy<double>)(plan, c);
  return CUSPARSE_STATUS_SUCCESS;
}
