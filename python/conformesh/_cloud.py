"""Clouds from files and from the built-in shapes."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from ._arrays import Floats, Path, Points, Rows, host_points, pack_properties, unpack_properties
from ._errors import InputError, issue_warnings
from ._native import core
from ._options import Execution, checked

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(eq=False)
class PointCloud:
    """Every row of a file. It can be passed wherever points are expected.

    points: (n, 3), in the file's precision. Non-finite rows stay, so that row numbers hold.
    properties: a value for each row, by name. Colours are "red", "green", "blue" and "alpha".
    """

    points: NDArray[np.floating[Any]]
    properties: dict[str, NDArray[Any]] = field(default_factory=dict)
    format: str = ""

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.points, dtype) if copy else np.asarray(self.points, dtype)


def read_cloud(path: Path, **execution: Unpack[Execution]) -> PointCloud:
    """Reads PLY, PCD, LAS, OBJ, OFF, STL, NPY or delimited text, told apart by their content."""
    fields = core.read_cloud(os.fsencode(path), checked(execution, Execution))
    issue_warnings(fields["warnings"])
    return PointCloud(fields["points"], unpack_properties(fields["properties"]), fields["format"])


def write_cloud(
    path: Path, points: Points, properties: Mapping[str, ArrayLike] | None = None
) -> None:
    """Writes bare points in the format that the extension names, atomically.

    A PointCloud brings its own properties, unless others are given.
    """
    if properties is None and isinstance(points, PointCloud):
        properties = points.properties
    array = host_points(points)
    packed = pack_properties(properties, len(array))
    issue_warnings(core.write_cloud(os.fsencode(path), array, packed))


def read_rows(path: Path, points: Points) -> Rows:
    """Reads a corner or boundary file: on each line a row of `points`, or x y z near one."""
    return core.read_rows(os.fsencode(path), host_points(points))


def read_positions(path: Path, points: Points) -> Floats:
    """Reads a landmark file as (n, 3) positions: on each line a row of `points`, or x y z."""
    return core.read_positions(os.fsencode(path), host_points(points))


def sample(
    shape: Literal["sphere", "ellipsoid", "bumpy", "torus", "genus2", "sheet", "face"],
    points: int = 20_000,
    *,
    seed: int = 1,
    subject: int = 0,
) -> Floats:
    """Random points on a built-in shape, uniform by area and the same on every platform.

    `seed` chooses the points, and `subject` a face's proportions.
    """
    if not (points >= 0 and points == int(points) and seed >= 0):
        raise InputError("points and seed must be whole numbers, and not negative")
    return core.sample(shape, int(points), seed, subject)


def face_landmarks(subject: int = 0) -> Floats:
    """A sample face's two eyes, nose tip, two mouth corners and chin."""
    return core.face_landmarks(subject)
