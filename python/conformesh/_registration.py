"""Dense correspondence and shape distance between landmarked open scans."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import Floats, Path, Points, Rows, any_points, host_points, is_on_gpu, row_vector
from ._cloud import PointCloud, read_cloud, read_positions
from ._errors import issue_warnings
from ._native import core
from ._options import Execution, RegistrationOptions, checked
from ._result import Result, announced, result_from

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(eq=False)
class LandmarkedCloud:
    """An open scan with its landmarks. A path is read where and when the job runs.

    points: (n, 3), or the path of a cloud.
    landmarks: (k, 3) positions, k rows of the points, or the path of a landmark file.
    corners: four points in order along the boundary, given likewise; None derives them.
    name: for messages and tables; by default the path.
    """

    points: Points | Path
    landmarks: ArrayLike | Path
    corners: ArrayLike | Path | None = None
    name: str = ""

    def __post_init__(self) -> None:
        if not self.name and isinstance(self.points, str | os.PathLike):
            self.name = os.fspath(self.points)


@dataclass(eq=False, repr=False)
class Registration(Result):
    """The source's mesh, with its `points` on the target and its `map` in the target's rectangle.

    mu: (n,), the norm of the Beltrami coefficient, which a Teichmüller map has constant.
    distance: the Teichmüller distance, artanh of that constant.
    landmark_error: the largest miss, in the target's units.
    source: the source's input rows; None if they were on a GPU.
    """

    mu: Floats
    distance: float
    variance_mu: float
    landmark_error: float
    source: NDArray[np.floating[Any]] | None

    def _draw(self) -> bytes:
        if self.source is None:
            return super()._draw()
        return core.preview_registration(self._fields(), self.source)

    def _own_properties(self, cloud: PointCloud | None) -> dict[str, NDArray[Any]]:
        return {"mu": self.mu}


@dataclass(eq=False, repr=False)
class FlattenedCloud:
    """A cloud with its conformal map, to be compared with many others by `shape_distance`.

    The map fills [0, 1] x [0, modulus], or the unit disk if modulus is 0. `boundary` and
    `landmarks` are vertex numbers.
    """

    name: str
    points: Floats
    source_index: Rows
    map: Floats
    boundary: Rows
    landmarks: Rows
    modulus: float
    normal: list[float]
    bulge: float
    warnings: list[str]


def register(
    source: LandmarkedCloud, target: LandmarkedCloud, **options: Unpack[RegistrationOptions]
) -> Registration:
    """Finds each source point's position on the target, by the Teichmüller map of the landmarks."""
    given = checked(options, RegistrationOptions)
    moving = _cloud_fields(source, given)
    fields = core.register(moving, _cloud_fields(target, given), given)
    fields["source"] = None if is_on_gpu(source.points) else moving["points"]
    return announced(result_from(Registration, fields))


def flatten(cloud: LandmarkedCloud, **execution: Unpack[Execution]) -> FlattenedCloud:
    """Maps a cloud conformally, once for all its comparisons."""
    flat = flatten_quietly(cloud, checked(execution, Execution))
    issue_warnings(flat.warnings)
    return flat


def shape_distance(
    a: FlattenedCloud, b: FlattenedCloud, **options: Unpack[RegistrationOptions]
) -> float:
    """The Teichmüller distance alone. It does not depend on which cloud comes first."""
    distance, warnings = distance_with_warnings(a, b, checked(options, RegistrationOptions))
    issue_warnings(warnings)
    return distance


def flatten_quietly(cloud: LandmarkedCloud, options: dict[str, Any]) -> FlattenedCloud:
    given = dict(options)
    return FlattenedCloud(**core.flatten(_cloud_fields(cloud, given), given))


def distance_with_warnings(
    a: FlattenedCloud, b: FlattenedCloud, options: dict[str, Any]
) -> tuple[float, list[str]]:
    distance, warnings = core.shape_distance(vars(a), vars(b), options)
    return distance, warnings


def _cloud_fields(cloud: LandmarkedCloud, options: dict[str, Any]) -> dict[str, Any]:
    if not isinstance(cloud, LandmarkedCloud):
        raise TypeError(f"expected LandmarkedCloud(points, landmarks), not {type(cloud).__name__}")
    points = (
        read_cloud(cloud.points) if isinstance(cloud.points, str | os.PathLike) else cloud.points
    )
    return {
        "points": any_points(points, options),
        "landmarks": _positions(cloud.landmarks, points, "landmarks"),
        "corners": None if cloud.corners is None else _positions(cloud.corners, points, "corners"),
        "name": cloud.name,
    }


def _positions(marks: ArrayLike | Path, points: Points, name: str) -> Floats:
    if isinstance(marks, str | os.PathLike):
        return read_positions(marks, points)
    if np.ndim(marks) == 1:
        rows = host_points(points)
        marks = rows[row_vector(marks, name, len(rows))]
    return host_points(np.asarray(marks, dtype=np.float64), name).astype(np.float64)
