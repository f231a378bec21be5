"""Conformal maps and meshes of bare point clouds.

>>> import conformesh
>>> result = conformesh.mesh(conformesh.sample("bumpy"))
>>> result.faces.shape, result.report["domain"]
((39996, 3), 'sphere')

Every function releases the GIL, stops on Ctrl-C and raises a subclass of `Error`. Every result can
be pickled. What the library warns about is also issued as a `QualityWarning`.
"""

from ._beltrami import QuasiConformalMap, beltrami_coefficient, point_beltrami, solve_beltrami
from ._blocks import Laplacian, laplacian, neighbours, normals, solve, sphere_map
from ._cloud import (
    PointCloud,
    face_landmarks,
    read_cloud,
    read_positions,
    read_rows,
    sample,
    write_cloud,
)
from ._errors import (
    BackendError,
    Cancelled,
    ComputeError,
    Error,
    InputError,
    OutOfMemory,
    QualityWarning,
)
from ._many import DistanceTable, distances, distances_from_file, mesh_many
from ._meshing import Topology, map, mesh, remesh, remesh_levels, topology
from ._native import core as _compiled
from ._options import Execution, Options, RegistrationOptions
from ._registration import (
    FlattenedCloud,
    LandmarkedCloud,
    Registration,
    flatten,
    register,
    shape_distance,
)
from ._result import Remeshed, Result

__version__: str = _compiled.version

__all__ = [
    "BackendError",
    "Cancelled",
    "ComputeError",
    "DistanceTable",
    "Error",
    "Execution",
    "FlattenedCloud",
    "InputError",
    "LandmarkedCloud",
    "Laplacian",
    "Options",
    "OutOfMemory",
    "PointCloud",
    "QualityWarning",
    "QuasiConformalMap",
    "Registration",
    "RegistrationOptions",
    "Remeshed",
    "Result",
    "Topology",
    "beltrami_coefficient",
    "distances",
    "distances_from_file",
    "face_landmarks",
    "flatten",
    "laplacian",
    "map",
    "mesh",
    "mesh_many",
    "neighbours",
    "normals",
    "point_beltrami",
    "read_cloud",
    "read_positions",
    "read_rows",
    "register",
    "remesh",
    "remesh_levels",
    "sample",
    "shape_distance",
    "solve",
    "solve_beltrami",
    "sphere_map",
    "topology",
    "write_cloud",
]
