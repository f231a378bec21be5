// A planted fault that must not compile. In a template, nvcc by default only warns about it.
#include "kernels/cuda/launcher.cuh"

double host_only(double x);

template <class T>
struct CallsHost {
  conformesh::Span<T> values;
  CONFORMESH_HD void operator()(int i) const { values[i] = host_only(values[i]); }
};

const void* entry = reinterpret_cast<const void*>(conformesh::cuda::run_items<CallsHost<double>>);
