// Only the algorithms that NVIDIA documents as repeatable are used: SpMV with CSR_ALG2, and SpGEMM
// with ALG2, since ALG1 runs out of memory on millions of rows. Scalars are passed from the host.
#include "device/cuda/sparse_products.hpp"

#include <cusparse.h>

#include <algorithm>

#include "conformesh/error.hpp"
#include "device/algorithms.hpp"
#include "device/cuda/shared_library.hpp"
#include "device/cuda/status.hpp"
#include "kernels/device/library_operands.hpp"

namespace conformesh::cuda {
namespace {

struct CusparseApi {
  SharedLibrary library{open_shared_library("cusparse", CUSPARSE_VER_MAJOR)};
  CONFORMESH_IMPORT(cusparseGetErrorString);
  CONFORMESH_IMPORT(cusparseCreate);
  CONFORMESH_IMPORT(cusparseDestroy);
  CONFORMESH_IMPORT(cusparseSetStream);
  CONFORMESH_IMPORT(cusparseSetPointerMode);
  CONFORMESH_IMPORT(cusparseCreateCsr);
  CONFORMESH_IMPORT(cusparseDestroySpMat);
  CONFORMESH_IMPORT(cusparseSpMatGetSize);
  CONFORMESH_IMPORT(cusparseCsrSetPointers);
  CONFORMESH_IMPORT(cusparseCreateDnVec);
  CONFORMESH_IMPORT(cusparseDestroyDnVec);
  CONFORMESH_IMPORT(cusparseSpMV_bufferSize);
  CONFORMESH_IMPORT(cusparseSpMV);
  CONFORMESH_IMPORT(cusparseSpGEMM_createDescr);
  CONFORMESH_IMPORT(cusparseSpGEMM_destroyDescr);
  CONFORMESH_IMPORT(cusparseSpGEMM_workEstimation);
  CONFORMESH_IMPORT(cusparseSpGEMM_estimateMemory);
  CONFORMESH_IMPORT(cusparseSpGEMM_compute);
  CONFORMESH_IMPORT(cusparseSpGEMM_copy);
};

constexpr cusparseOperation_t kAsIs = CUSPARSE_OPERATION_NON_TRANSPOSE;
template <class T>
constexpr cudaDataType kValueType = std::is_same_v<T, float> ? CUDA_R_32F : CUDA_R_64F;

using MatrixDescriptor = std::unique_ptr<cusparseSpMatDescr, decltype(&cusparseDestroySpMat)>;
using VectorDescriptor = std::unique_ptr<cusparseDnVecDescr, decltype(&cusparseDestroyDnVec)>;

/// Whether a matrix has entries, and the alignment that vector loads need.
template <class T>
bool suits_cusparse(SparseView<T> a) {
  const auto aligned = [](const void* p) { return reinterpret_cast<std::uintptr_t>(p) % 16 == 0; };
  return !a.values.empty() && aligned(a.offsets.data) && aligned(a.indices.data) &&
         aligned(a.values.data);
}

/// A handle on the job's stream, and what every product needs with it.
struct Session : CusparseApi {
  Device& device;
  std::unique_ptr<cusparseContext, decltype(&::cusparseDestroy)> handle{nullptr, cusparseDestroy};

  Session(const CusparseApi& api, Device& on, cudaStream_t stream) : CusparseApi(api), device(on) {
    cusparseHandle_t created = nullptr;
    check(cusparseCreate(&created), "cusparseCreate");
    handle.reset(created);
    check(cusparseSetStream(created, stream), "cusparseSetStream");
    check(cusparseSetPointerMode(created, CUSPARSE_POINTER_MODE_HOST), "cusparseSetPointerMode");
  }

  void check(cusparseStatus_t status, const char* call) const {
    if (status == CUSPARSE_STATUS_SUCCESS) return;
    if (status == CUSPARSE_STATUS_ALLOC_FAILED ||
        status == CUSPARSE_STATUS_INSUFFICIENT_RESOURCES) {
      throw_gpu_memory_shortage(call);
    }
    throw_gpu_failure(call, cusparseGetErrorString(status));
  }

  /// Never null, which would turn a call into a query of the size.
  Array<std::byte> workspace(std::size_t bytes) const {
    return {device, std::max<std::int64_t>(static_cast<std::int64_t>(bytes), 1)};
  }

  template <class T>
  MatrixDescriptor describe(SparseView<T> a) const {
    cusparseSpMatDescr_t matrix = nullptr;
    check(cusparseCreateCsr(&matrix, a.rows, a.columns, a.values.size,
                            const_cast<Index*>(a.offsets.data), const_cast<Index*>(a.indices.data),
                            const_cast<T*>(a.values.data), CUSPARSE_INDEX_32I, CUSPARSE_INDEX_32I,
                            CUSPARSE_INDEX_BASE_ZERO, kValueType<T>),
          "cusparseCreateCsr");
    return {matrix, cusparseDestroySpMat};
  }

  template <class T>
  VectorDescriptor describe(Array<T>& x) const {
    cusparseDnVecDescr_t vector = nullptr;
    check(cusparseCreateDnVec(&vector, x.size(), x.span().data, kValueType<T>),
          "cusparseCreateDnVec");
    return {vector, cusparseDestroyDnVec};
  }
};

/// SpMV takes contiguous vectors, so each interleaved one passes through `x_` and `y_`. These start
/// as zeros: the manual does not promise that beta = 0 ignores a NaN.
template <class T>
class VectorProduct : public PreparedProduct<T> {
 public:
  VectorProduct(const Session& session, SparseView<T> a, int width)
      : session_(session),
        width_(width),
        x_(filled<T>(session.device, a.columns, 0)),
        y_(filled<T>(session.device, a.rows, 0)),
        matrix_(session.describe(a)),
        x_descriptor_(session.describe(x_)),
        y_descriptor_(session.describe(y_)) {
    std::size_t bytes = 0;
    session.check(call(session.cusparseSpMV_bufferSize, &bytes), "cusparseSpMV_bufferSize");
    workspace_ = session.workspace(bytes);
  }

  void apply(T alpha, Span<const T> x, T beta, Span<T> y) override {
    for (int k = 0; k < width_; ++k) {
      launch(session_.device, x_.size(), kernels::TakeInterleaved<T>{x, width_, k, x_});
      session_.check(call(session_.cusparseSpMV, workspace_.span().data), "cusparseSpMV");
      launch(session_.device, y_.size(),
             kernels::BlendInterleaved<T>{y_, alpha, beta, width_, k, y});
    }
  }

 private:
  /// The query and the product must be given the same arguments.
  template <class Function, class Last>
  cusparseStatus_t call(Function function, Last last) const {
    const T one = 1, zero = 0;
    return function(session_.handle.get(), kAsIs, &one, matrix_.get(), x_descriptor_.get(), &zero,
                    y_descriptor_.get(), kValueType<T>, CUSPARSE_SPMV_CSR_ALG2, last);
  }

  const Session& session_;
  int width_;
  Array<T> x_, y_;
  MatrixDescriptor matrix_;
  VectorDescriptor x_descriptor_, y_descriptor_;
  Array<std::byte> workspace_;
};

/// Each step of SpGEMM is called twice: for the size of its workspace, then with it. The first and
/// the last workspace must live until the copy.
template <class T>
SparseArrays<T> matrix_product(const Session& session, SparseView<T> a, SparseView<T> b) {
  SparseArrays<T> c{{session.device, a.rows + 1}};
  const MatrixDescriptor left = session.describe(a), right = session.describe(b);
  const MatrixDescriptor out = session.describe(SparseView<T>{a.rows, b.columns, c.offsets});
  cusparseSpGEMMDescr_t plan = nullptr;
  session.check(session.cusparseSpGEMM_createDescr(&plan), "cusparseSpGEMM_createDescr");
  const std::unique_ptr<cusparseSpGEMMDescr, decltype(&cusparseSpGEMM_destroyDescr)> plan_owner(
      plan, session.cusparseSpGEMM_destroyDescr);
  const T one = 1, zero = 0;
  const auto step = [&](auto function, auto... rest) {
    session.check(function(session.handle.get(), kAsIs, kAsIs, &one, left.get(), right.get(), &zero,
                           out.get(), kValueType<T>, CUSPARSE_SPGEMM_ALG2, plan, rest...),
                  "cusparseSpGEMM");
  };

  std::size_t work_bytes = 0, estimate_bytes = 0, compute_bytes = 0;
  step(session.cusparseSpGEMM_workEstimation, &work_bytes, nullptr);
  Array<std::byte> work = session.workspace(work_bytes);
  step(session.cusparseSpGEMM_workEstimation, &work_bytes, work.span().data);

  constexpr float kChunkFraction = 0.2F;  // Only ALG3 uses it, but it must lie in (0, 1].
  step(session.cusparseSpGEMM_estimateMemory, kChunkFraction, &estimate_bytes, nullptr, nullptr);
  step(session.cusparseSpGEMM_estimateMemory, kChunkFraction, &estimate_bytes,
       session.workspace(estimate_bytes).span().data, &compute_bytes);

  Array<std::byte> computed = session.workspace(compute_bytes);
  step(session.cusparseSpGEMM_compute, &compute_bytes, computed.span().data);

  std::int64_t rows = 0, columns = 0, entries = 0;
  session.check(session.cusparseSpMatGetSize(out.get(), &rows, &columns, &entries),
                "cusparseSpMatGetSize");
  if (entries == 0) return {filled<Index>(session.device, a.rows + 1, 0)};
  c.indices = Array<Index>(session.device, entries);
  c.values = filled<T>(session.device, entries, 0);
  session.check(session.cusparseCsrSetPointers(out.get(), c.offsets.span().data,
                                               c.indices.span().data, c.values.span().data),
                "cusparseCsrSetPointers");
  step(session.cusparseSpGEMM_copy);
  return c;
}

class Cusparse : public SparseLibrary {
 public:
  Cusparse(const CusparseApi& api, Device& device, cudaStream_t stream)
      : session_(api, device, stream) {}

  std::unique_ptr<PreparedProduct<double>> prepare(SparseView<double> a, int width) override {
    return prepare_any(a, width);
  }
  std::unique_ptr<PreparedProduct<float>> prepare(SparseView<float> a, int width) override {
    return prepare_any(a, width);
  }
  bool multiply(SparseView<double> a, SparseView<double> b, SparseArrays<double>& c) override {
    return multiply_any(a, b, c);
  }
  bool multiply(SparseView<float> a, SparseView<float> b, SparseArrays<float>& c) override {
    return multiply_any(a, b, c);
  }

 private:
  template <class T>
  std::unique_ptr<PreparedProduct<T>> prepare_any(SparseView<T> a, int width) {
    if (!suits_cusparse(a)) return nullptr;
    return std::make_unique<VectorProduct<T>>(session_, a, width);
  }

  template <class T>
  bool multiply_any(SparseView<T> a, SparseView<T> b, SparseArrays<T>& c) {
    if (!suits_cusparse(a) || !suits_cusparse(b)) return false;
    try {
      c = matrix_product(session_, a, b);
    } catch (const OutOfMemory&) {
      return false;
    }
    return true;
  }

  Session session_;
};

}  // namespace

std::unique_ptr<SparseLibrary> open_cusparse(Device& device, cudaStream_t stream) {
  const CusparseApi api;
  if (!api.library.complete) return nullptr;
  return std::make_unique<Cusparse>(api, device, stream);
}

}  // namespace conformesh::cuda
