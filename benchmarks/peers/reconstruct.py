"""Runs one of Open3D's or PyMeshLab's reconstructions from file to file, normals included.

Usage: reconstruct.py PEER IN.ply OUT.ply THREADS
Prints the seconds from reading to writing, which leave out the start of Python and the imports.
Poisson's depth is the least at which a cell is no larger than two sample spacings.
"""

import math
import sys
import time

NORMAL_NEIGHBOURS = 16


def poisson_depth(points: int) -> int:
    """A closed surface in a cube of 2^d cells a side crosses about 3 * 4^d of them."""
    return max(6, math.ceil(math.log(points / 12, 4)))


def run_open3d(method: str, source: str, output: str, threads: int) -> float:
    import numpy as np
    import open3d

    start = time.perf_counter()
    cloud = open3d.io.read_point_cloud(source)
    cloud.estimate_normals(open3d.geometry.KDTreeSearchParamKNN(NORMAL_NEIGHBOURS))
    cloud.orient_normals_consistent_tangent_plane(NORMAL_NEIGHBOURS)
    meshes = open3d.geometry.TriangleMesh
    if method == "poisson":
        depth = poisson_depth(len(cloud.points))
        mesh, _ = meshes.create_from_point_cloud_poisson(cloud, depth=depth, n_threads=threads)
    else:
        spacing = float(np.mean(cloud.compute_nearest_neighbor_distance()))
        radii = open3d.utility.DoubleVector([2 * spacing, 4 * spacing])
        mesh = meshes.create_from_point_cloud_ball_pivoting(cloud, radii)
    open3d.io.write_triangle_mesh(output, mesh, write_vertex_normals=False)
    return time.perf_counter() - start


def run_pymeshlab(method: str, source: str, output: str, threads: int) -> float:
    import pymeshlab

    start = time.perf_counter()
    meshes = pymeshlab.MeshSet()
    meshes.load_new_mesh(source)
    meshes.compute_normal_for_point_clouds(k=NORMAL_NEIGHBOURS)
    if method == "poisson":
        depth = poisson_depth(meshes.current_mesh().vertex_number())
        meshes.generate_surface_reconstruction_screened_poisson(depth=depth, threads=threads)
    else:
        meshes.generate_surface_reconstruction_ball_pivoting()
    meshes.save_current_mesh(output, save_vertex_normal=False)
    return time.perf_counter() - start


if __name__ == "__main__":
    library, method = sys.argv[1].split("-", 1)
    run = {"open3d": run_open3d, "pymeshlab": run_pymeshlab}[library]
    print(f"seconds {run(method, sys.argv[2], sys.argv[3], int(sys.argv[4]))}")
