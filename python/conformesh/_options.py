"""The keyword arguments that several functions share."""

import difflib
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, TypedDict

import numpy as np
from numpy.typing import ArrayLike


class Execution(TypedDict, total=False):
    """Where a job runs, and how to follow or stop it.

    backend: "auto" takes a usable GPU, else the CPU.
    threads: host threads; 0 means one per core. Results do not depend on it.
    stream: the handle of the CUDA stream on which GPU work is ordered.
    progress: called with the stage's name several times a second. Return False to stop.
    """

    backend: Literal["auto", "cpu", "cuda"]
    threads: int
    stream: int | None
    progress: Callable[[str], bool | None] | None


class Options(Execution, total=False):
    """The options of a map, named as the command line's flags, and those of `Execution`.

    domain: "auto" picks by topology.
    method: "auto", or a published method such as "north-south", "dncp" or "lattice".
    keep_outliers: mesh stray far points too.
    fill_holes: close the inner holes of an open surface.
    smooth: return the denoised positions, not the measured ones.
    strict: fail where the self-check would warn.
    normals, curvature: fill Result.normals and Result.mean_curvature.
    thin: use an even subsample with this spacing.
    genus: the genus, where the points leave it in doubt.
    boundary: the rows of the outer boundary, in order.
    corners: the rows of a rectangle's corners, counter-clockwise; the first side is the width.
    weight: the weights of "north-south" and "relaxation".
    angle_range, parts: for "dncp" and "welding".
    modulus, tau, generators: a given target, which makes the map harmonic.
    epsilon, cell: the cubic lattice's radius and cell, in the input's units.
    """

    domain: Literal["auto", "sphere", "plane", "disk", "rectangle", "torus", "hyperbolic"]
    method: str
    keep_outliers: bool
    fill_holes: bool
    smooth: bool
    strict: bool
    normals: bool
    curvature: bool
    thin: float
    genus: int | None
    boundary: ArrayLike | None
    corners: ArrayLike | None
    weight: str
    angle_range: Sequence[float]
    parts: int
    modulus: float | None
    tau: complex | None
    generators: ArrayLike | None
    epsilon: float | None
    cell: float | None


class RegistrationOptions(Execution, total=False):
    """The options of a Teichmüller map, and those of `Execution`.

    method: "auto", "quadratic-differential" (the default) or "tempo".
    gamma: for "tempo", the weight of the second-order term.
    """

    method: Literal["auto", "quadratic-differential", "tempo"]
    gamma: float | None


def checked(options: Mapping[str, Any], kind: type) -> dict[str, Any]:
    """The options as plain Python values. Raises TypeError for a name that `kind` lacks."""
    known = kind.__annotations__
    for name in options:
        if name not in known:
            guesses = difflib.get_close_matches(name, known, n=1)
            hint = f"did you mean {guesses[0]!r}?" if guesses else "choose from " + ", ".join(known)
            raise TypeError(f"there is no option {name!r}; {hint}")
    return {
        name: value.tolist() if isinstance(value, np.ndarray | np.generic) else value
        for name, value in options.items()
    }
