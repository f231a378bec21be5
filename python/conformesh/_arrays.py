"""Checks what users pass as arrays, and brings it into the form that the compiled module takes."""

import os
from collections.abc import Iterable, Mapping
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError


class SupportsDLPack(Protocol):
    """A tensor of PyTorch, CuPy, JAX or another library."""

    def __dlpack__(self, *args: Any, **kwargs: Any) -> Any: ...
    def __dlpack_device__(self) -> tuple[Any, int]: ...


Points = ArrayLike | SupportsDLPack
Path = str | os.PathLike[str]
Floats = NDArray[np.float64]
Rows = NDArray[np.int32]
PackedProperty = tuple[str, int, NDArray[np.uint8]]

_CUDA_DEVICE_TYPES = (2, 13)  # kDLCUDA and kDLCUDAManaged
_LEGACY_DEFAULT_STREAM = 1  # in DLPack, and as a cudaStream_t
_SCALAR_TYPES = [np.dtype(code) for code in ("i1", "u1", "i2", "u2", "i4", "u4", "f4", "f8")]


def is_on_gpu(array: object) -> bool:
    device = getattr(array, "__dlpack_device__", None)
    return device is not None and device()[0] in _CUDA_DEVICE_TYPES


def host_points(points: Any, name: str = "points") -> NDArray[np.floating[Any]]:
    """An (n, 3) array of float32 or float64 with adjacent x, y and z, copied only if it must be."""
    if isinstance(points, str | bytes | os.PathLike):
        raise TypeError(f"{name} must be an array of shape (n, 3); read a file with read_cloud()")
    if is_on_gpu(points):
        raise TypeError(f"{name} must be in host memory here; copy the tensor to the CPU")
    if hasattr(points, "__dlpack__") and not isinstance(points, np.ndarray):
        points = np.from_dlpack(points)
    if isinstance(points, np.ma.MaskedArray) and points.dtype.kind == "f":
        points = points.filled(np.nan)
    array = np.asarray(points)
    if isinstance(points, list | tuple) and array.dtype.kind in "iu":
        array = array.astype(np.float64)
    if array.dtype.kind != "f" or array.itemsize not in (4, 8):
        raise TypeError(f"{name} must be float32 or float64, not {array.dtype}; use .astype(float)")
    if array.ndim != 2 or array.shape[1] != 3:
        raise InputError(f"{name} must have the shape (n, 3), not {array.shape}")
    row, column = array.strides
    has_rows = column == array.itemsize and row >= 3 * column and row % column == 0
    if has_rows and array.dtype.isnative and array.flags.aligned:
        return array
    return np.array(array, dtype=array.dtype.newbyteorder("="), order="C")


def any_points(points: Any, options: dict[str, Any]) -> object:
    """Host points, or the capsule of a CUDA tensor.

    The producer is told the stream that will read the tensor, and makes that stream wait for its
    own pending work. `options` gets the same stream.
    """
    if not is_on_gpu(points):
        return host_points(points)
    options["stream"] = options.get("stream") or _LEGACY_DEFAULT_STREAM
    return points.__dlpack__(stream=options["stream"])


def complex_vector(values: ArrayLike, name: str) -> NDArray[np.complex128]:
    """From n complex numbers, or from the n rows of a flat map."""
    array = np.asarray(values)
    if array.ndim == 2 and array.shape[1] in (2, 3) and array.dtype.kind in "fiu":
        if array[:, 2:].any():
            raise InputError(f"{name} must lie in the plane z = 0")
        array = array[:, 0] + 1j * array[:, 1]
    if array.ndim != 1 or array.dtype.kind not in "cfiu":
        raise InputError(f"{name} must be n complex numbers or (n, 2), not shape {array.shape}")
    return np.ascontiguousarray(array, dtype=np.complex128)


def row_vector(values: ArrayLike, name: str, count: int) -> Rows:
    array = np.asarray(values)
    if array.ndim != 1 or (array.size > 0 and array.dtype.kind not in "iu"):
        raise TypeError(f"{name} must be a sequence of integers")
    if array.size > 0 and not 0 <= array.min() <= array.max() < count:
        raise InputError(f"{name} must be rows from 0 to {count - 1}")
    return array.astype(np.int32)


def _storable(name: str, values: NDArray[Any]) -> NDArray[Any]:
    """The values in a type that files have."""
    if values.dtype in _SCALAR_TYPES:
        return values
    if values.dtype.kind not in "biuf":
        raise TypeError(f"the property {name!r} must hold real numbers, not {values.dtype}")
    if values.dtype.kind == "b":
        return values.astype(np.uint8)
    if values.dtype.kind in "iu" and np.array_equal(values, values.astype(np.int32)):
        return values.astype(np.int32)
    return values.astype(np.float64)


def pack_properties(properties: Mapping[str, ArrayLike] | None, count: int) -> list[PackedProperty]:
    packed = []
    for name, given in (properties or {}).items():
        values = np.asarray(given)
        if values.shape != (count,):
            raise InputError(
                f"the property {name!r} must have shape ({count},), not {values.shape}"
            )
        values = np.ascontiguousarray(_storable(name, values))
        packed.append((name, _SCALAR_TYPES.index(values.dtype), values.view(np.uint8)))
    return packed


def unpack_properties(packed: Iterable[PackedProperty]) -> dict[str, NDArray[Any]]:
    return {name: data.view(_SCALAR_TYPES[number]) for name, number, data in packed}
