"""Prints, as JSON, a mesh's topology and the share of a cloud's points that are its vertices.

Usage: judge_mesh.py CLOUD.ply MESH.ply
"""

import json
import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree
from trimesh.exchange.ply import load_ply

Integers = NDArray[np.int64]


def read(path: str) -> tuple[NDArray[np.float64], Integers]:
    with open(path, "rb") as file:
        contents: dict[str, Any] = load_ply(file)
    faces = np.asarray(contents.get("faces", []), np.int64).reshape(-1, 3)
    return np.asarray(contents.get("vertices", []), np.float64).reshape(-1, 3), faces


def count_pieces(first: Integers, second: Integers) -> int:
    """The connected components of the graph with these edges."""
    if len(first) == 0:
        return 0
    size = max(first.max(), second.max()) + 1
    graph = coo_matrix((np.ones(len(first), bool), (first, second)), (size, size))
    return len(np.unique(connected_components(graph, directed=False)[1][first]))


def describe_topology(faces: Integers) -> str:
    if len(faces) == 0:
        return "no faces"
    tails, heads = faces.ravel(), faces[:, [1, 2, 0]].ravel()
    keys = np.minimum(tails, heads) << 32 | np.maximum(tails, heads)
    edges, uses = np.unique(keys, return_counts=True)
    rim = edges[uses == 1]
    components = count_pieces(tails, heads)
    loops = count_pieces(rim >> 32, rim & 0xFFFFFFFF)
    text = f"{components} component{'s' * (components != 1)}, "
    text += f"{loops} hole{'s' * (loops != 1)}" if loops else "closed"

    pinches = (np.bincount(np.concatenate([rim >> 32, rim & 0xFFFFFFFF])) > 2).sum()
    if (uses > 2).any() or pinches:
        return f"{text}, not manifold ({(uses > 2).sum()} edges, {pinches} vertices)"
    euler = len(np.unique(faces)) - len(edges) + len(faces)
    oriented = len(np.unique(tails << 32 | heads)) == len(tails)
    return f"{text}, genus {(2 * components - loops - euler) / 2:g}" + ", unoriented" * (
        not oriented
    )


def share_kept(cloud: NDArray[np.float64], vertices: NDArray[np.float64]) -> float:
    """The tolerance allows for tools that round to single precision."""
    cloud = cloud[np.isfinite(cloud).all(axis=1)]
    if len(vertices) == 0:
        return 0
    tolerance = 2e-7 * np.abs(cloud).max()
    distances, _ = KDTree(vertices).query(cloud, distance_upper_bound=tolerance)
    return float(np.isfinite(distances).mean())


if __name__ == "__main__":
    points, triangles = read(sys.argv[2])
    kept = share_kept(read(sys.argv[1])[0], points[np.unique(triangles)])
    print(json.dumps({"topology": describe_topology(triangles), "kept": kept}))
