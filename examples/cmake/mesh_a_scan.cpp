// Meshes a scan, and keeps its colours.
#include <conformesh/error.hpp>
#include <conformesh/io.hpp>
#include <conformesh/mesh.hpp>
#include <cstdio>

int main(int argc, char** argv) {
  if (argc != 3) {
    std::fputs("usage: mesh_a_scan IN OUT\n", stderr);
    return 2;
  }
  try {
    conformesh::check_output(argv[2], conformesh::Content::mesh, {argv[1]});
    const conformesh::PointCloud cloud = conformesh::read_cloud(argv[1]);
    const conformesh::Result result = conformesh::mesh(cloud.view());
    conformesh::write_result(argv[2], result, {.input = &cloud});
    std::printf("%zu triangles, genus %d\n", result.faces.size() / 3, result.report.genus);
  } catch (const conformesh::Error& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
