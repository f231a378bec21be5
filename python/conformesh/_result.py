"""Meshes and maps, and how they become files and pictures."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import Floats, Path, Rows, host_points, pack_properties, unpack_properties
from ._cloud import PointCloud
from ._errors import issue_warnings
from ._native import core

AnyResult = TypeVar("AnyResult", bound="Result")


@dataclass(eq=False, repr=False)
class Result:
    """Vertices with their images under the map, and faces.

    points: (n, 3), in input order.
    source_index: (n,), the input row of each vertex.
    map: (n, 3); the third coordinate is 0 in flat domains.
    faces: (m, 3), or (m, 4) for quads; outward, and counter-clockwise in the map. Empty from map().
    component: (n,) if there are several; 0 is the largest.
    normals, mean_curvature: (n, 3) and (n,), if they were asked for.
    report: the topology, quality figures, times and warnings, as the command line's --report.
    """

    points: Floats
    source_index: Rows
    map: Floats
    faces: Rows
    component: Rows | None
    normals: Floats | None
    mean_curvature: Floats | None
    report: dict[str, Any]

    def write(
        self,
        path: Path,
        cloud: PointCloud | None = None,
        *,
        properties: Mapping[str, ArrayLike] | None = None,
        flat: bool = False,
    ) -> None:
        """Writes .ply, .obj, .off, .stl, .glb, .csv or .npy, atomically.

        cloud: the input, whose precision, colours and other properties then carry through.
        properties: more properties, with one value for each vertex.
        flat: put the vertices at their mapped positions.
        """
        source = None
        if cloud is not None:
            points = np.ascontiguousarray(host_points(cloud))
            source = {
                "points": points,
                "properties": pack_properties(cloud.properties, len(points)),
            }
        extra = {**self._own_properties(cloud), **(properties or {})}
        packed = pack_properties(extra, len(self.points))
        issue_warnings(core.write_result(os.fsencode(path), self._fields(), source, packed, flat))

    def preview(self, path: Path | None = None) -> bytes:
        """A PNG of the surface, the domain and the distortion, written to `path` if given."""
        return saved(self._draw(), path)

    def _draw(self) -> bytes:
        return core.preview(self._fields(), False)

    def _own_properties(self, cloud: PointCloud | None) -> dict[str, NDArray[Any]]:
        return {}

    def _fields(self) -> dict[str, Any]:
        return {**vars(self), "face_size": self.faces.shape[1]}

    def __repr__(self) -> str:
        sizes = f"{len(self.points)} points, {len(self.faces)} faces"
        return f"<{type(self).__name__}: {sizes}, domain {self.report['domain']}>"

    def _repr_png_(self) -> bytes | None:
        """Notebooks show the preview."""
        return self._draw() if len(self.faces) > 0 else None


@dataclass(eq=False, repr=False)
class Remeshed(Result):
    """A regular mesh, whose vertices are weighted means of input rows.

    rows, weights: (n, 3) each.
    """

    rows: Rows
    weights: Floats

    def interpolate(self, cloud: PointCloud) -> dict[str, NDArray[Any]]:
        """The cloud's properties at the vertices. Integers other than colours count as labels."""
        packed = pack_properties(cloud.properties, len(cloud.points))
        return unpack_properties(core.interpolate(packed, self.rows, self.weights))

    def _draw(self) -> bytes:
        return core.preview(self._fields(), True)

    def _own_properties(self, cloud: PointCloud | None) -> dict[str, NDArray[Any]]:
        return {} if cloud is None else self.interpolate(cloud)


def result_from(kind: type[AnyResult], fields: Mapping[str, Any]) -> AnyResult:
    """A result from what the compiled module returns."""
    return kind(**{**fields, "report": json.loads(fields["report"])})


def announced(result: AnyResult) -> AnyResult:
    issue_warnings(result.report["warnings"])
    return result


def saved(png: bytes, path: Path | None) -> bytes:
    if path is not None:
        core.write_file(os.fsencode(path), png)
    return png
