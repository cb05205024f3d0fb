// The CGAL side of delaunay_peers.py. Reads rows of doubles from standard input, and prints the processor seconds that
// insertion alone took and the number of simplices. The dimension is fixed at compile time, with -DDIMENSION=d.
#include <cstdio>
#include <ctime>
#include <vector>

#if DIMENSION <= 3
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;
#endif

#if DIMENSION == 2
#include <CGAL/Delaunay_triangulation_2.h>
struct Peer {
  using Point = Kernel::Point_2;
  static Point point(const double* row) { return {row[0], row[1]}; }
  std::size_t simplices() const { return mesh.number_of_faces(); }
  CGAL::Delaunay_triangulation_2<Kernel> mesh;
};
#elif DIMENSION == 3
#include <CGAL/Delaunay_triangulation_3.h>
struct Peer {
  using Point = Kernel::Point_3;
  static Point point(const double* row) { return {row[0], row[1], row[2]}; }
  std::size_t simplices() const { return mesh.number_of_finite_cells(); }
  CGAL::Delaunay_triangulation_3<Kernel> mesh;
};
#else
#include <CGAL/Delaunay_triangulation.h>
#include <CGAL/Epick_d.h>
struct Peer {
  using Kernel = CGAL::Epick_d<CGAL::Dimension_tag<DIMENSION>>;
  using Point = Kernel::Point_d;
  static Point point(const double* row) { return Point(row, row + DIMENSION); }
  std::size_t simplices() const { return mesh.number_of_finite_full_cells(); }
  CGAL::Delaunay_triangulation<Kernel> mesh{DIMENSION};
};
#endif

int main() {
  std::vector<Peer::Point> points;
  double row[DIMENSION];
  while (std::fread(row, sizeof row, 1, stdin) == 1) points.push_back(Peer::point(row));

  Peer peer;
  const std::clock_t before = std::clock();
  peer.mesh.insert(points.begin(), points.end());
  const double seconds = static_cast<double>(std::clock() - before) / CLOCKS_PER_SEC;
  std::printf("%.6f %zu\n", seconds, peer.simplices());
}
