"""Quasi-conformal maps of planar clouds. Points are n complex numbers, or a flat map's rows."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import Points, Rows, complex_vector, host_points, row_vector
from ._native import core
from ._options import Execution, checked

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(eq=False)
class QuasiConformalMap:
    """The points' images, their Delaunay triangles, and how many of those are flipped."""

    image: NDArray[np.complex128]
    faces: Rows
    folds: int


def beltrami_coefficient(
    points: ArrayLike, image: ArrayLike, **execution: Unpack[Execution]
) -> NDArray[np.complex128]:
    """mu = f_zbar / f_z of the map points[i] -> image[i] at each point, by moving least squares."""
    return core.beltrami_coefficient(
        complex_vector(points, "points"),
        complex_vector(image, "image"),
        checked(execution, Execution),
    )


def point_beltrami(
    points: Points, image: Points, **execution: Unpack[Execution]
) -> NDArray[np.complex128]:
    """The coefficient at each point of a surface's flat map, such as a Result's points and map.

    Its norm is 0 where the map is conformal and 1 where it collapses.
    """
    given = checked(execution, Execution)
    return core.point_beltrami(host_points(points), host_points(image, "image"), given)


def solve_beltrami(
    points: ArrayLike,
    mu: ArrayLike,
    landmarks: Mapping[int, complex] | None = None,
    *,
    rectangle: complex | None = None,
    **execution: Unpack[Execution],
) -> QuasiConformalMap:
    """The map that meets the landmarks and whose Beltrami coefficient is nearest to `mu`.

    mu: a value of norm below 1 for each point.
    landmarks: the target of each of some rows. A free boundary needs at least two.
    rectangle: width + i height. The points must then fill their bounding box, with one at each
        corner, and its sides slide along those of [0, width] x [0, height].
    """
    planar = complex_vector(points, "points")
    landmarks = landmarks or {}
    given = checked(execution, Execution) | {
        "points": planar,
        "mu": complex_vector(mu, "mu"),
        "rows": row_vector(list(landmarks), "the landmarks' keys", len(planar)),
        "targets": complex_vector(list(landmarks.values()), "the landmarks' targets"),
        "rectangle": rectangle,
    }
    return QuasiConformalMap(**core.solve_beltrami(given))
