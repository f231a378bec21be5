// CGAL's advancing-front reconstruction with its default settings, from file to binary PLY.
#include <CGAL/Advancing_front_surface_reconstruction.h>
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/IO/PLY.h>
#include <CGAL/IO/read_ply_points.h>

#include <array>
#include <cstdio>
#include <fstream>
#include <vector>

int main(int argc, char** argv) {
  if (argc != 3) {
    std::fputs("usage: cgal_advancing_front IN.ply OUT.ply\n", stderr);
    return 2;
  }
  std::vector<CGAL::Epick::Point_3> points;
  std::ifstream input(argv[1], std::ios::binary);
  if (!CGAL::IO::read_PLY(input, std::back_inserter(points))) {
    std::fprintf(stderr, "%s cannot be read as PLY\n", argv[1]);
    return 2;
  }
  std::vector<std::array<std::size_t, 3>> faces;
  CGAL::advancing_front_surface_reconstruction(points.begin(), points.end(),
                                               std::back_inserter(faces));
  std::ofstream output(argv[2], std::ios::binary);
  CGAL::IO::set_binary_mode(output);
  return CGAL::IO::write_PLY(output, points, faces) ? 0 : 1;
}
