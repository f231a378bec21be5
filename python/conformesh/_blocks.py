"""Building blocks for pipelines of your own. Results are in input order.

With a CUDA tensor of points, pass a tensor on the same GPU as `out`: the result then stays there.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from ._arrays import Floats, Points, Rows, any_points, host_points, is_on_gpu
from ._errors import InputError, issue_warnings
from ._native import core
from ._options import Execution, checked

if TYPE_CHECKING:
    from scipy.sparse import csr_array
    from typing_extensions import Unpack


@dataclass(eq=False, repr=False)
class Laplacian:
    """A symmetric matrix with zero row sums, in compressed sparse rows named as in SciPy.

    x' L x approximates the integral of |grad x|^2. `areas` holds each point's Voronoi area.
    """

    data: Floats
    indices: Rows
    indptr: Rows
    areas: Floats

    def to_scipy(self) -> csr_array:
        """The matrix as a scipy.sparse.csr_array."""
        from scipy.sparse import csr_array

        shape = (len(self.areas), len(self.areas))
        return csr_array((self.data, self.indices, self.indptr), shape=shape)


def neighbours(points: Points, k: int, *, out: Any = None, **execution: Unpack[Execution]) -> Any:
    """(n, k) int32: each point's exact nearest other points, nearest first, padded with -1."""
    if not 1 <= k <= 64:
        raise InputError(f"k must be from 1 to 64, not {k}")
    given = checked(execution, Execution)
    source, out, target = _with_output(points, out, k, np.int32, given)
    issue_warnings(core.neighbours(source, k, target, given))
    return out


def normals(points: Points, *, out: Any = None, **execution: Unpack[Execution]) -> Any:
    """(n, 3) float64: unit normals, of arbitrary sign; NaN for a point that is not finite."""
    given = checked(execution, Execution)
    source, out, target = _with_output(points, out, 3, np.float64, given)
    issue_warnings(core.normals(source, target, given))
    return out


def sphere_map(points: Points, *, out: Any = None, **execution: Unpack[Execution]) -> Any:
    """(n, 3) float64: the conformal map of a clean closed cloud of genus 0, with no mesh built."""
    given = checked(execution, Execution)
    source, out, target = _with_output(points, out, 3, np.float64, given)
    issue_warnings(core.sphere_map(source, target, given))
    return out


def laplacian(points: Points, **execution: Unpack[Execution]) -> Laplacian:
    """The Laplacian of finite, distinct points in host memory, from their tangent Voronoi cells."""
    given = checked(execution, Execution)
    data, indices, indptr, areas, warnings = core.laplacian(host_points(points), given)
    issue_warnings(warnings)
    return Laplacian(data, indices, indptr, areas)


def solve(
    matrix: Laplacian | Any,
    b: ArrayLike,
    *,
    tolerance: float = 1e-8,
    **execution: Unpack[Execution],
) -> Floats:
    """Solves matrix x = b by multigrid-preconditioned CG, for b of shape (n,) or (n, k).

    `matrix` is a Laplacian, or a SciPy sparse matrix that is one plus a non-negative diagonal. If
    that diagonal is zero, the mean of b is ignored and the mean of x is zero.
    """
    csr = matrix if isinstance(matrix, Laplacian) else _canonical_csr(matrix)
    right = np.ascontiguousarray(b, dtype=np.float64)
    if right.ndim not in (1, 2):
        raise InputError(f"b must have the shape (n,) or (n, k), not {right.shape}")
    problem = {name: getattr(csr, name) for name in ("data", "indices", "indptr")}
    problem |= {
        "b": right,
        "width": right.shape[1] if right.ndim == 2 else 1,
        "tolerance": tolerance,
    }
    x, warnings = core.solve(checked(execution, Execution) | problem)
    issue_warnings(warnings)
    return x.reshape(right.shape)


def _canonical_csr(matrix: Any) -> Any:
    if not hasattr(matrix, "tocsr"):
        raise TypeError(f"matrix must be a Laplacian or SciPy sparse, not {type(matrix).__name__}")
    if matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"the matrix must be square, not {matrix.shape}")
    csr = matrix.tocsr(copy=True)
    csr.sum_duplicates()
    return csr


def _with_output(
    points: Points, out: Any, columns: int, dtype: DTypeLike, options: dict[str, Any]
) -> tuple[object, Any, object]:
    """The points for the compiled module, the array to return, and that array for the module."""
    if out is None and is_on_gpu(points):
        raise TypeError(f"with points on a GPU, give out: {np.dtype(dtype)}, (n, {columns}), there")
    source: Any = any_points(points, options)
    if out is None:
        out = np.empty((len(source), columns), dtype)
    return source, out, any_points(out, options) if is_on_gpu(out) else out
