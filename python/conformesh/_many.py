"""Jobs on many clouds, which an executor spreads over threads, processes or machines."""

from __future__ import annotations

import itertools
import os
from collections import deque
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from ._arrays import Floats, Path, Points, any_points
from ._cloud import read_cloud
from ._errors import Cancelled, Error, InputError, issue_warnings
from ._native import core
from ._options import Options, RegistrationOptions, checked
from ._registration import FlattenedCloud, LandmarkedCloud, distance_with_warnings, flatten_quietly
from ._result import Result, result_from, saved

if TYPE_CHECKING:
    from typing_extensions import Unpack

Outcome = TypeVar("Outcome")

_ATTEMPTS = 3
_MOST_IN_FLIGHT = 256  # A task carries its clouds, and a cluster would hold a copy for each pair.


@dataclass(eq=False)
class DistanceTable:
    """The shape distances among n clouds.

    distances: (n, n), symmetric; NaN where a pair failed, as `failures` explains.
    mds: (n, 3), the coordinates of classical scaling.
    accuracy: the share of labelled clouds whose nearest one has their label.
    """

    names: list[str]
    labels: list[str]
    distances: Floats
    mds: Floats
    accuracy: float | None
    failures: list[str]
    warnings: list[str]

    def preview(self, path: Path | None = None) -> bytes:
        """A PNG plot of the first two MDS coordinates, written to `path` if given."""
        return saved(core.preview_table(vars(self)), path)

    def _repr_png_(self) -> bytes:
        return self.preview()


def mesh_many(
    clouds: Iterable[Points | Path],
    executor: Executor | None = None,
    **options: Unpack[Options],
) -> list[Result | Exception]:
    """Meshes each cloud, an array or a path, and returns the results in order.

    `executor` is any concurrent.futures executor, such as Dask's `client.get_executor()`; paths are
    read by its workers, and `threads` then defaults to 1. A cloud that fails has its exception in
    place of its result, with a warning, so that the others are not lost.
    """
    if isinstance(clouds, str | os.PathLike):
        raise TypeError("clouds must be a list of arrays or paths, not one path")
    given = _for_tasks(checked(options, Options), executor)
    outcomes = _run_all(_mesh_one, [(cloud, given) for cloud in clouds], executor)
    for number, outcome in enumerate(outcomes):
        notes = (
            outcome.report["warnings"] if isinstance(outcome, Result) else [f"failed: {outcome}"]
        )
        issue_warnings(f"cloud {number}: {note}" for note in notes)
    return outcomes


def distances(
    clouds: Iterable[LandmarkedCloud],
    labels: Sequence[object] | None = None,
    executor: Executor | None = None,
    **options: Unpack[RegistrationOptions],
) -> DistanceTable:
    """The shape distance of every pair. Each cloud is flattened once.

    `executor` is as for `mesh_many`. A cloud or pair that fails is listed in `failures`, with a
    warning, and its distances are NaN.
    """
    clouds = list(clouds)
    if not all(isinstance(cloud, LandmarkedCloud) for cloud in clouds):
        raise TypeError("clouds must be LandmarkedClouds; distances_from_file() takes a CSV list")
    if labels is not None and len(labels) != len(clouds):
        raise InputError(f"there are {len(clouds)} clouds but {len(labels)} labels")
    given = _for_tasks(checked(options, RegistrationOptions), executor)
    table = DistanceTable(
        names=[cloud.name or f"cloud {number}" for number, cloud in enumerate(clouds)],
        labels=[] if labels is None else ["" if label is None else str(label) for label in labels],
        distances=np.full((len(clouds), len(clouds)), np.nan),
        mds=np.empty((0, 3)),
        accuracy=None,
        failures=[],
        warnings=[],
    )
    flats = _flatten_all(clouds, table, given, executor)
    _compare_all(flats, table, given, executor)
    return _table_from(core.summarise(vars(table)))


def distances_from_file(
    list_path: Path, output: Path, **options: Unpack[RegistrationOptions]
) -> DistanceTable:
    """The command `distances`: from a CSV list to a CSV matrix, resuming an interrupted run."""
    given = checked(options, RegistrationOptions)
    return _table_from(core.distances(os.fsencode(list_path), os.fsencode(output), given))


def _mesh_one(cloud: Points | Path, options: dict[str, Any]) -> Result:
    given = dict(options)
    points = read_cloud(cloud) if isinstance(cloud, str | os.PathLike) else cloud
    return result_from(Result, core.mesh(any_points(points, given), given))


def _flatten_all(
    clouds: list[LandmarkedCloud],
    table: DistanceTable,
    options: dict[str, Any],
    executor: Executor | None,
) -> dict[int, FlattenedCloud]:
    flats = {}
    for i, flat in enumerate(_run_all(flatten_quietly, [(c, options) for c in clouds], executor)):
        if isinstance(flat, Exception):
            table.failures.append(_about(table.names[i], str(flat)))
            continue
        flats[i] = flat
        table.distances[i, i] = 0
        table.warnings += [_about(table.names[i], warning) for warning in flat.warnings]
    return flats


def _compare_all(
    flats: dict[int, FlattenedCloud],
    table: DistanceTable,
    options: dict[str, Any],
    executor: Executor | None,
) -> None:
    pairs = list(itertools.combinations(flats, 2))
    tasks = [(flats[i], flats[j], options) for i, j in pairs]
    for (i, j), found in zip(pairs, _run_all(distance_with_warnings, tasks, executor), strict=True):
        pair = f"{table.names[i]} and {table.names[j]}"
        if isinstance(found, Exception):
            table.failures.append(_about(pair, str(found)))
            continue
        table.distances[i, j] = table.distances[j, i] = found[0]
        table.warnings += [_about(pair, warning) for warning in found[1]]


def _about(subject: str, message: str) -> str:
    return message if message.startswith(subject) else f"{subject}: {message}"


def _table_from(fields: Mapping[str, Any]) -> DistanceTable:
    table = DistanceTable(**fields)
    table.distances = table.distances.reshape(len(table.names), len(table.names))
    issue_warnings(table.failures + table.warnings)
    return table


def _for_tasks(options: dict[str, Any], executor: Executor | None) -> dict[str, Any]:
    """An executor runs tasks side by side, so each gets one thread by default."""
    if executor is not None and hasattr(executor, "get_executor"):
        raise TypeError("executor must be a concurrent.futures executor: use client.get_executor()")
    return options if executor is None else {"threads": 1, **options}


def _attempt(task: Callable[..., Outcome], *arguments: Any) -> Outcome | Exception:
    """A fault of the input is an outcome, since another attempt would only repeat it."""
    try:
        return task(*arguments)
    except Cancelled:
        raise
    except (Error, TypeError, MemoryError) as error:
        return error


def _run_all(
    task: Callable[..., Outcome], calls: Sequence[tuple[Any, ...]], executor: Executor | None
) -> list[Outcome | Exception]:
    """The outcome of each call. One that the executor loses, with a worker say, is sent again."""
    if executor is None:
        return [_attempt(task, *arguments) for arguments in calls]
    outcomes: dict[int, Outcome | Exception] = {}
    waiting = deque((number, 1) for number in range(len(calls)))
    running: dict[Future[Outcome | Exception], tuple[int, int]] = {}
    try:
        while waiting or running:
            while waiting and len(running) < _MOST_IN_FLIGHT:
                number, attempt = waiting.popleft()
                running[_submit(executor, task, calls[number])] = number, attempt
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                number, attempt = running.pop(future)
                try:
                    outcomes[number] = future.result()
                except Cancelled:
                    raise
                except Exception as error:
                    outcomes[number] = error
                    if attempt < _ATTEMPTS:
                        waiting.append((number, attempt + 1))
    finally:
        for future in running:
            future.cancel()
    return [outcomes[number] for number in range(len(calls))]


def _submit(
    executor: Executor, task: Callable[..., Outcome], arguments: tuple[Any, ...]
) -> Future[Outcome | Exception]:
    """A broken executor refuses new work. That must not lose what it has finished."""
    try:
        return executor.submit(_attempt, task, *arguments)
    except RuntimeError as error:
        refused: Future[Outcome | Exception] = Future()
        refused.set_exception(error)
        return refused
