#include "maps/flat/flat_figures.hpp"

#include "cloud/point_tree.hpp"
#include "kernels/flat/faces.hpp"
#include "kernels/flat/point_beltrami.hpp"

namespace conformesh {

Array<Vec2> sample_point_beltrami(Device& device, Span<const Vec3> points, Span<const Vec2> image,
                                  Index count) {
  const PointTree tree(device, points);
  Array<Vec2> mu(device, count);
  launch(device, count, kernels::SamplePointBeltrami{tree.spans(), image, mu});
  return mu;
}

void add_flat_figures(Job& job, const Mesh& mesh, const Rim& rim, const std::vector<Vec2>& image,
                      Index most_samples, FlatFigures& figures) {
  const Stage stage(job, "measure");
  Device& device = job.device();
  const DeviceMesh on_device(device, mesh);
  const Mirror mapped(device, image);
  figures.overlaps = count_rim_crossings(rim, image);

  const Index samples = lesser(mesh.vertex_count(), most_samples);
  double sum = 0;
  for (const Vec2 mu :
       download(device, sample_point_beltrami(device, on_device.spans().points, mapped, samples))) {
    sum += norm(mu);
  }
  figures.mean_point_mu = sum / samples;

  const Sum<3> chi = reduce(device, mesh.face_count(), kernels::SumChiEnergy{on_device, mapped});
  if (chi.value[2] > 0) figures.chi_energy = chi.value[0] * chi.value[1] / chi.value[2];
}

}  // namespace conformesh
