// The libFuzzer targets, one for each reader; scripts/fuzz builds and runs them. FUZZ_TARGET names
// the target, and the folder FUZZ_CORPUS is given valid files to start from.
//
// A reader may refuse its input. It may not crash, hang, throw anything else, or allocate much.
#include <cstdlib>
#include <fstream>

#include "conformesh/error.hpp"
#include "device/cpu_device.hpp"
#include "io/encoders.hpp"
#include "io/formats.hpp"

namespace conformesh {
namespace {

template <PointCloud (*Read)(const io::Source&)>
void check_reader(const io::Source& source) {
  const PointCloud cloud = Read(source);
  if (cloud.size() == 0 || cloud.floats.empty() == cloud.doubles.empty()) std::abort();
  for (const Property& property : cloud.properties) {
    if (property.name.empty() || property.size() != cloud.size()) std::abort();
  }
}

void check_stl(const io::Source& source) {
  const bool binary = source.bytes.find('\0') != std::string_view::npos;
  binary ? check_reader<io::read_binary_stl>(source) : check_reader<io::read_ascii_stl>(source);
}

void check_row_list(const io::Source& source) {
  const std::vector<Point> points{{0, 0, 0}, {1, 0, 0}, {0, 2, 0}, {0, 0, 3}};
  for (const std::int32_t row : io::read_row_list(source, points)) {
    if (row < 0 || row >= std::ssize(points)) std::abort();
  }
}

struct FuzzTarget {
  std::string_view name;
  void (*check)(const io::Source&);
};

constexpr FuzzTarget kTargets[] = {{"ply", check_reader<io::read_ply>},
                                   {"pcd", check_reader<io::read_pcd>},
                                   {"las", check_reader<io::read_las>},
                                   {"npy", check_reader<io::read_npy>},
                                   {"obj", check_reader<io::read_obj>},
                                   {"off", check_reader<io::read_off>},
                                   {"stl", check_stl},
                                   {"text", check_reader<io::read_delimited>},
                                   {"list", check_row_list},
                                   {"any", check_reader<io::read_any>}};

const FuzzTarget* chosen_target = nullptr;

void write_seeds(const std::string& folder, std::string_view target) {
  if (target == "list") std::ofstream(folder + "/seed") << "# marks\nz,y,x\n3\nnose,0.5,1,2\n";
  for (const Encoder& encoder : encoders()) {
    for (unsigned seed = 1; seed <= 12 && (target == encoder.name || target == "any"); ++seed) {
      RandomCloud cloud(seed, encoder.single);
      cloud.points.resize(4);
      std::ofstream(folder + "/seed-" + encoder.name + std::to_string(seed))
          << encoder.encode(cloud);
    }
  }
}

}  // namespace
}  // namespace conformesh

extern "C" int LLVMFuzzerInitialize(int* /*argc*/, char*** /*argv*/) {
  using namespace conformesh;
  const char* name = std::getenv("FUZZ_TARGET");
  for (const FuzzTarget& target : kTargets) {
    if (name != nullptr && target.name == name) chosen_target = &target;
  }
  if (chosen_target == nullptr) {
    std::fputs("Set FUZZ_TARGET to one of the names in scripts/fuzz.\n", stderr);
    std::exit(2);
  }
  if (const char* folder = std::getenv("FUZZ_CORPUS")) write_seeds(folder, chosen_target->name);
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace conformesh;
  CpuDevice device(1);
  Job job(device);
  try {
    chosen_target->check({"scan", {reinterpret_cast<const char*>(data), size}, job});
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}
