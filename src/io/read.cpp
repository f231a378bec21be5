#include "conformesh/error.hpp"
#include "device/cpu_device.hpp"
#include "io/formats.hpp"
#include "io/input_file.hpp"

namespace conformesh {

PointCloud io::read_any(const Source& source) {
  if (!source.bytes.starts_with("ply")) source.fail("is not a PLY file. Convert it to PLY");
  PointCloud cloud = read_ply(source);
  cloud.format = "ply";
  return cloud;
}

PointCloud read_cloud(const std::string& path, const Execution& execution) {
  CpuDevice device(execution.threads);
  Job job(device, execution);
  const Stage stage(job, "read");
  const io::InputFile file(path);
  PointCloud cloud = io::read_any({file.name(), file.bytes(), job});
  cloud.warnings = job.warnings();
  return cloud;
}

}  // namespace conformesh
