"""Registration, and jobs on many clouds through executors."""

import json
import os
import pickle
import signal
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from pathlib import Path

import conformesh
import numpy as np
import pytest
from conformesh import LandmarkedCloud
from distributed import Client, LocalCluster

CLOUDS = [conformesh.sample("bumpy", 1000, seed=seed) for seed in range(6)]
LABELS = [1, 2, 1, 2]
FACES = [
    LandmarkedCloud(
        conformesh.sample("face", 3000, seed=seed, subject=subject),
        conformesh.face_landmarks(subject),
    )
    for seed, subject in enumerate(LABELS, start=1)
]


@pytest.fixture(scope="module")
def table():
    return conformesh.distances(FACES, LABELS)


def test_register_gives_the_command_lines_files(cli, here):
    flags = ["--landmarks", "a.txt", "b.txt", "--report", "cli.json", "--preview", "cli.png"]
    cli("register", "a.ply", "b.ply", "-o", "cli.ply", *flags)
    found = conformesh.register(LandmarkedCloud("a.ply", "a.txt"), FACES[1])
    found = pickle.loads(pickle.dumps(found))
    found.write("python.ply", conformesh.read_cloud("a.ply"))
    assert found.distance == json.loads(Path("cli.json").read_text())["distance"]
    assert Path("python.ply").read_bytes() == Path("cli.ply").read_bytes()
    assert found.preview() == Path("cli.png").read_bytes()


def test_distances_cluster_by_subject_and_agree_with_those_from_a_file(here, table):
    assert table.accuracy == 1 and table.failures == []
    assert np.allclose(
        conformesh.distances_from_file("faces.csv", "d.csv").distances, table.distances
    )
    a, b = (conformesh.flatten(face) for face in FACES[:2])
    assert conformesh.shape_distance(a, b) == table.distances[0, 1]
    assert table.preview().startswith(b"\x89PNG")


def test_a_cloud_that_fails_loses_no_other(table):
    with ThreadPoolExecutor(2) as threads:
        with pytest.warns(conformesh.QualityWarning, match="cloud 1: failed"):
            meshes = conformesh.mesh_many([CLOUDS[0], CLOUDS[0][:2], CLOUDS[1]], threads)
        with pytest.warns(conformesh.QualityWarning, match="missing.ply"):
            partial = conformesh.distances(
                [*FACES[:2], LandmarkedCloud("missing.ply", [0, 1, 2])], executor=threads
            )
    kinds = [conformesh.Result, conformesh.ComputeError, conformesh.Result]
    assert [type(mesh) for mesh in meshes] == kinds
    assert partial.distances[0, 1] == table.distances[0, 1] and np.isnan(partial.distances[0, 2])


def test_a_task_that_the_executor_loses_is_sent_again():
    class Forgetful(Executor):
        submitted = 0

        def submit(self, task, *arguments):
            self.submitted += 1
            future = Future()
            if self.submitted == 2:
                future.set_exception(ConnectionError("the worker is gone"))
            else:
                future.set_result(task(*arguments))
            return future

    executor = Forgetful()
    assert [len(mesh.points) for mesh in conformesh.mesh_many(CLOUDS[:3], executor)] == [1000] * 3
    assert executor.submitted == 4


def end_one_worker(marker, after):
    """A progress callback that ends its own worker in mid-job, once in the whole cluster."""

    def progress(stage):
        with open(f"{marker}.calls", "a") as calls:
            calls.write(".")
            if calls.tell() < after:
                return
        try:
            with open(marker, "x") as file:
                file.write(str(os.getpid()))
        except FileExistsError:
            return
        os.kill(os.getpid(), signal.SIGKILL)

    return progress


def test_a_dask_cluster_loses_no_result_when_a_worker_ends_part_way(tmp_path, table):
    stages = []
    expected = conformesh.mesh_many(CLOUDS, progress=stages.append)
    markers = [tmp_path / "while-meshing", tmp_path / "while-comparing"]
    cluster = LocalCluster(
        n_workers=3,  # two are ended, and the test does not count on their restart
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        local_directory=tmp_path,
    )
    with cluster, Client(cluster) as client:
        executor = client.get_executor()
        half_way = end_one_worker(markers[0], len(stages) // 2)
        meshes = conformesh.mesh_many(CLOUDS, executor, progress=half_way)
        found = conformesh.distances(
            FACES, LABELS, executor, progress=end_one_worker(markers[1], 20)
        )
    assert len({marker.read_text() for marker in markers} - {str(os.getpid())}) == 2
    assert all(np.array_equal(a.map, b.map) for a, b in zip(meshes, expected, strict=True))
    assert np.array_equal(found.distances, table.distances)
