"""mesh() and its relatives: arrays in and out, errors, progress and files."""

import io
import json
import pickle
import signal
import sys
import threading
from pathlib import Path

import conformesh
import numpy as np
import pytest
from conformesh._native import debian_package
from PIL import Image

POINTS = conformesh.sample("bumpy", 1500)


@pytest.fixture(scope="module")
def result():
    return conformesh.mesh(POINTS)


def assert_same(a, b):
    for name in ("points", "source_index", "map", "faces"):
        assert np.array_equal(getattr(a, name), getattr(b, name)), name


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_mesh_gives_the_bytes_of_the_command_line(cli, here, dtype):
    conformesh.write_cloud("in.ply", POINTS.astype(dtype), {"red": np.arange(1500).astype("u1")})
    cli("mesh", "in.ply", "-o", "cli.ply", "--report", "cli.json")
    cloud = conformesh.read_cloud("in.ply")
    mesh = conformesh.mesh(cloud)
    mesh.write("python.ply", cloud)
    assert cloud.points.dtype == dtype
    assert Path("python.ply").read_bytes() == Path("cli.ply").read_bytes()
    report = json.loads(Path("cli.json").read_text())
    assert {**mesh.report, "seconds": None} == {**report, "seconds": None}


def read_only(array):
    array = array.copy()
    array.flags.writeable = False
    return array


def in_records(array):
    records = np.zeros(len(array), [("flag", "u1"), ("xyz", "f8", 3)])
    records["xyz"] = array
    return records["xyz"]


@pytest.mark.parametrize(
    "layout",
    [
        read_only,
        in_records,
        np.asfortranarray,
        lambda array: np.hstack([array, array])[:, :3],
        lambda array: np.repeat(array, 2, axis=1)[:, ::2],
        lambda array: array[::-1].copy()[::-1],
        lambda array: array.astype(">f8"),
        lambda array: array.tolist(),
    ],
)
def test_the_memory_layout_does_not_matter(result, layout):
    assert_same(conformesh.mesh(layout(POINTS)), result)


@pytest.mark.parametrize(
    "points, error, expected",
    [
        (POINTS.T, ValueError, r"shape \(n, 3\), not \(3, 1500\)"),
        (POINTS[:, :2], ValueError, r"shape \(n, 3\)"),
        (POINTS.ravel(), ValueError, r"shape \(n, 3\)"),
        (POINTS.astype(np.int64), TypeError, "float32 or float64, not int64"),
        (POINTS.astype(np.float16), TypeError, "float32 or float64, not float16"),
        (POINTS.astype(complex), TypeError, "float32 or float64, not complex128"),
        (None, TypeError, "float32 or float64"),
        ("scan.ply", TypeError, "read_cloud"),
        (POINTS[:0], conformesh.ComputeError, "points"),
        (POINTS[:2], conformesh.ComputeError, "points"),
    ],
)
def test_wrong_points_say_what_was_expected(points, error, expected):
    with pytest.raises(error, match=expected):
        conformesh.mesh(points)


@pytest.mark.parametrize(
    "options, error, expected",
    [
        ({"fill_hole": True}, TypeError, "did you mean 'fill_holes'"),
        ({"threads": "two"}, TypeError, "threads must be an integer, not 'two'"),
        ({"progress": 3}, TypeError, "progress must be a function"),
        ({"domain": "cube"}, conformesh.InputError, "cube"),
        ({"domain": "plane"}, conformesh.ComputeError, "closed"),
    ],
)
def test_wrong_options_are_named(options, error, expected):
    with pytest.raises(error, match=expected):
        conformesh.mesh(POINTS, **options)


def test_results_and_errors_survive_pickling(result):
    copy = pickle.loads(pickle.dumps(result))
    assert_same(copy, result)
    assert copy.report == result.report
    with pytest.raises(conformesh.ComputeError) as raised:
        conformesh.mesh(POINTS[:2])
    assert repr(pickle.loads(pickle.dumps(raised.value))) == repr(raised.value)


def test_progress_names_the_stages_and_can_stop_the_job():
    stages = []
    report = conformesh.mesh(POINTS, progress=stages.append).report
    assert set(report["seconds"]) <= set(stages)
    with pytest.raises(conformesh.Cancelled):
        conformesh.mesh(POINTS, progress=lambda stage: False)
    with pytest.raises(ZeroDivisionError):
        conformesh.mesh(POINTS, progress=lambda stage: 1 / 0)


def test_another_thread_runs_during_a_job_and_its_ctrl_c_stops_it():
    """The interpreter never switches threads here, so the other one needs the job to let go."""
    points = conformesh.sample("bumpy", 300_000)
    started, stages = threading.Event(), []

    def press_ctrl_c():
        started.wait()
        signal.raise_signal(signal.SIGINT)

    def on_progress(stage):
        stages.append(stage)
        started.set()

    interval = sys.getswitchinterval()
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    thread = threading.Thread(target=press_ctrl_c)
    thread.start()
    sys.setswitchinterval(1000)
    try:
        with pytest.raises(KeyboardInterrupt):
            conformesh.mesh(points, threads=1, progress=on_progress)
    finally:
        sys.setswitchinterval(interval)
        signal.signal(signal.SIGINT, handler)
        thread.join()
    assert stages and "validate and measure" not in stages


def test_map_and_topology_describe_an_open_surface():
    face = conformesh.sample("face", 1500)
    found = conformesh.topology(face)
    disk = conformesh.map(face, domain="disk")
    assert (found.components, found.genus, len(found.boundary_loops)) == (1, 0, 1)
    assert disk.faces.shape == (0, 3)
    assert np.allclose(np.linalg.norm(disk.map[found.boundary_loops[0]], axis=1), 1)
    assert np.median(abs(conformesh.point_beltrami(disk.points, disk.map))) < 0.1


def test_remesh_carries_properties_to_its_vertices(here):
    cloud = conformesh.PointCloud(POINTS, {"height": POINTS[:, 2]})
    quads = conformesh.remesh(cloud, quads=600)
    quads.write("quads.ply", cloud)
    assert quads.faces.shape[1] == 4
    assert np.allclose(conformesh.read_cloud("quads.ply").properties["height"], quads.points[:, 2])
    assert [len(level.points) for level in conformesh.remesh_levels(POINTS, 1)] == [642, 2562]


def test_a_format_that_loses_precision_warns_at_the_callers_line(here):
    far = conformesh.mesh(POINTS + 5e6)
    with pytest.warns(conformesh.QualityWarning) as caught:
        far.write("far.stl")
    assert caught[0].filename == __file__


def test_a_result_that_was_tampered_with_is_refused(here, result):
    broken = pickle.loads(pickle.dumps(result))
    broken.faces[0, 0] = len(broken.points)
    with pytest.raises(conformesh.InputError):
        broken.write("broken.obj")
    with pytest.raises(conformesh.InputError):
        broken.preview()
    with pytest.raises(conformesh.InputError):
        result.write("mesh.ply", conformesh.PointCloud(POINTS[:9], {"red": np.zeros(9)}))


def test_the_preview_is_the_command_lines(cli, here):
    cli("mesh", "torus.ply", "-o", "mesh.ply", "--preview", "cli.png")
    png = conformesh.mesh(conformesh.read_cloud("torus.ply")).preview("python.png")
    assert png == Path("python.png").read_bytes() == Path("cli.png").read_bytes()
    assert Image.open(io.BytesIO(png)).width > 2000


@pytest.mark.parametrize(
    "library, package", [("libfmt.so.9", "libfmt9"), ("libpng16.so.16", "libpng16-16")]
)
def test_a_missing_library_is_traced_to_its_package(library, package):
    assert debian_package(f"{library}: cannot open shared object file") == package
