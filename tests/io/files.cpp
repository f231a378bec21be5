#include "files.hpp"

#include <algorithm>
#include <filesystem>
#include <fstream>

#include "conformesh/error.hpp"
#include "device/cpu_device.hpp"
#include "io/formats.hpp"

namespace conformesh {

void InFolder::SetUp() {
  folder_ = testing::TempDir() + "conformesh-XXXXXX";
  ASSERT_NE(mkdtemp(folder_.data()), nullptr);
}

void InFolder::TearDown() { std::filesystem::remove_all(folder_); }

std::string InFolder::save(const std::string& name, std::string_view bytes) const {
  std::ofstream(path(name), std::ios::binary) << bytes;
  return path(name);
}

std::string InFolder::contents(const std::string& name) const {
  std::ifstream file(path(name), std::ios::binary);
  std::ostringstream bytes;
  bytes << file.rdbuf();
  return bytes.str();
}

std::vector<std::string> InFolder::listing() const {
  std::vector<std::string> names;
  for (const auto& entry : std::filesystem::directory_iterator(folder_)) {
    names.push_back(entry.path().filename());
  }
  std::sort(names.begin(), names.end());
  return names;
}

PointCloud parse(std::string_view bytes, const std::string& name) {
  CpuDevice device(3);
  Job job(device);
  const std::vector<char> exact(bytes.begin(), bytes.end());  // So that ASan sees an overrun.
  PointCloud cloud = io::read_any({name, {exact.data(), exact.size()}, job});
  cloud.warnings = job.warnings();
  return cloud;
}

std::vector<Point> points_of(const PointCloud& cloud) {
  std::vector<Point> points(cloud.size());
  for (std::size_t row = 0; row < points.size(); ++row) points[row] = cloud.point(row);
  return points;
}

std::vector<double> values_of(const PointCloud& cloud, const std::string& name) {
  std::vector<double> values;
  for (const Property& property : cloud.properties) {
    if (property.name != name) continue;
    for (std::size_t row = 0; row < property.size(); ++row) values.push_back(property[row]);
  }
  return values;
}

testing::AssertionResult refuses(const std::function<void()>& action, std::string_view part) {
  try {
    action();
  } catch (const InputError& error) {
    if (std::string_view(error.what()).find(part) != part.npos) return testing::AssertionSuccess();
    return testing::AssertionFailure() << "the message is: " << error.what();
  }
  return testing::AssertionFailure() << "nothing was refused";
}

testing::AssertionResult is_refused(std::string_view bytes, std::string_view part,
                                    const std::string& name) {
  return refuses([&] { parse(bytes, name); }, part);
}

}  // namespace conformesh
