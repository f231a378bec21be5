// Products use SpMV with CSR_ALG2, which NVIDIA documents as repeatable. Scalars are on the host.
#include "device/cuda/sparse_products.hpp"

#include <cusparse.h>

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
  CONFORMESH_IMPORT(cusparseCreateDnVec);
  CONFORMESH_IMPORT(cusparseDestroyDnVec);
  CONFORMESH_IMPORT(cusparseSpMV_bufferSize);
  CONFORMESH_IMPORT(cusparseSpMV);
};

using MatrixDescriptor = std::unique_ptr<cusparseSpMatDescr, decltype(&cusparseDestroySpMat)>;
using VectorDescriptor = std::unique_ptr<cusparseDnVecDescr, decltype(&cusparseDestroyDnVec)>;

/// Whether a matrix has entries, and the alignment that vector loads need.
bool suits_cusparse(SparseView<double> a) {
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

  MatrixDescriptor describe(SparseView<double> a) const {
    cusparseSpMatDescr_t matrix = nullptr;
    check(cusparseCreateCsr(&matrix, a.rows, a.columns, a.values.size,
                            const_cast<Index*>(a.offsets.data), const_cast<Index*>(a.indices.data),
                            const_cast<double*>(a.values.data), CUSPARSE_INDEX_32I,
                            CUSPARSE_INDEX_32I, CUSPARSE_INDEX_BASE_ZERO, CUDA_R_64F),
          "cusparseCreateCsr");
    return {matrix, cusparseDestroySpMat};
  }

  VectorDescriptor describe(Array<double>& x) const {
    cusparseDnVecDescr_t vector = nullptr;
    check(cusparseCreateDnVec(&vector, x.size(), x.span().data, CUDA_R_64F), "cusparseCreateDnVec");
    return {vector, cusparseDestroyDnVec};
  }
};

/// SpMV takes contiguous vectors, so each interleaved one passes through `x_` and `y_`. These start
/// as zeros: the manual does not promise that beta = 0 ignores a NaN.
class VectorProduct : public PreparedProduct<double> {
 public:
  VectorProduct(const Session& session, SparseView<double> a, int width)
      : session_(session),
        width_(width),
        x_(filled<double>(session.device, a.columns, 0)),
        y_(filled<double>(session.device, a.rows, 0)),
        matrix_(session.describe(a)),
        x_descriptor_(session.describe(x_)),
        y_descriptor_(session.describe(y_)) {
    std::size_t bytes = 0;
    session.check(call(session.cusparseSpMV_bufferSize, &bytes), "cusparseSpMV_bufferSize");
    workspace_ = Array<std::byte>(session.device, static_cast<std::int64_t>(bytes) + 1);
  }

  void apply(double alpha, Span<const double> x, double beta, Span<double> y) override {
    for (int k = 0; k < width_; ++k) {
      launch(session_.device, x_.size(), kernels::TakeInterleaved{x, width_, k, x_});
      session_.check(call(session_.cusparseSpMV, workspace_.span().data), "cusparseSpMV");
      launch(session_.device, y_.size(), kernels::BlendInterleaved{y_, alpha, beta, width_, k, y});
    }
  }

 private:
  /// The query and the product must be given the same arguments.
  template <class Function, class Last>
  cusparseStatus_t call(Function function, Last last) const {
    const double one = 1, zero = 0;
    return function(session_.handle.get(), CUSPARSE_OPERATION_NON_TRANSPOSE, &one, matrix_.get(),
                    x_descriptor_.get(), &zero, y_descriptor_.get(), CUDA_R_64F,
                    CUSPARSE_SPMV_CSR_ALG2, last);
  }

  const Session& session_;
  int width_;
  Array<double> x_, y_;
  MatrixDescriptor matrix_;
  VectorDescriptor x_descriptor_, y_descriptor_;
  Array<std::byte> workspace_;
};

class Cusparse : public SparseLibrary {
 public:
  Cusparse(const CusparseApi& api, Device& device, cudaStream_t stream)
      : session_(api, device, stream) {}

  std::unique_ptr<PreparedProduct<double>> prepare(SparseView<double> a, int width) override {
    if (!suits_cusparse(a)) return nullptr;
    return std::make_unique<VectorProduct>(session_, a, width);
  }

 private:
  Session session_;
};

}  // namespace

std::unique_ptr<SparseLibrary> open_cusparse(Device& device, cudaStream_t stream) {
  const CusparseApi api;
  if (!api.library.complete) return nullptr;
  return std::make_unique<Cusparse>(api, device, stream);
}

}  // namespace conformesh::cuda
