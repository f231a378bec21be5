"""The jobs on one cloud."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ._arrays import Points, Rows, any_points
from ._errors import issue_warnings
from ._native import core
from ._options import Options, checked
from ._result import Remeshed, Result, announced, result_from

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(eq=False)
class Topology:
    """genus is summed over the components; each boundary loop lists input rows in order."""

    components: int
    genus: int
    boundary_loops: list[Rows]
    warnings: list[str]


def mesh(points: Points, **options: Unpack[Options]) -> Result:
    """An oriented manifold mesh on the points, in input order, with their conformal map.

    `points` is (n, 3), float32 or float64: a NumPy array, a PointCloud, or a CPU or CUDA tensor
    that supports DLPack. No normals are needed, and no tuning: see `Options` for the keywords.
    Raises ComputeError if the points hold no surface of the requested kind.
    """
    given = checked(options, Options)
    return announced(result_from(Result, core.mesh(any_points(points, given), given)))


def map(points: Points, **options: Unpack[Options]) -> Result:
    """The map alone, for every finite point. Takes what `mesh` takes.

    A point that `mesh` sets aside shares the image of the nearest one that it keeps.
    """
    given = checked(options, Options)
    return announced(result_from(Result, core.map(any_points(points, given), given)))


def topology(points: Points, **options: Unpack[Options]) -> Topology:
    """The topology of the sampled surface, without mapping it. Takes what `mesh` takes."""
    given = checked(options, Options)
    found = Topology(**core.topology(any_points(points, given), given))
    issue_warnings(found.warnings)
    return found


def remesh(
    points: Points,
    *,
    quads: int | None = None,
    level: int | None = None,
    adaptive: bool = False,
    **options: Unpack[Options],
) -> Remeshed:
    """A regular mesh through the conformal map. Give either `quads` or `level`.

    quads: about this many quads.
    level: triangles on 642, 2562, 10242, ... vertices for 0, 1, 2, ...
    adaptive: refine where the map shrinks the surface, as it does limbs.
    """
    return _remesh(points, options, quads=quads, level=level, adaptive=adaptive)[0]


def remesh_levels(
    points: Points, level: int, *, adaptive: bool = False, **options: Unpack[Options]
) -> list[Remeshed]:
    """The levels 0 to `level` of `remesh`, from one map. Each keeps the vertices before it."""
    return _remesh(points, options, level=level, all_levels=True, adaptive=adaptive)


def _remesh(points: Points, options: Options, **grid: Any) -> list[Remeshed]:
    given = checked(options, Options) | grid
    meshes = [result_from(Remeshed, one) for one in core.remesh(any_points(points, given), given)]
    announced(meshes[-1])
    return meshes
