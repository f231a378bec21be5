"""Each command does its job, as a user runs it."""

import csv
import json
import re
from pathlib import Path

import meshio
import numpy as np
import pytest
from PIL import Image

pytestmark = pytest.mark.usefixtures("here")

COMMANDS = ["mesh", "map", "remesh", "register", "distances", "info", "sample", "bench"]


def load_json(name):
    return json.loads(Path(name).read_text())


def map_of(mesh):
    return np.column_stack([mesh.point_data[f"map_{axis}"] for axis in "xyz"])


def test_the_version_is_the_projects(cli, root):
    version = re.search(r"conformesh VERSION (\S+)", (root / "CMakeLists.txt").read_text())[1]
    assert cli("--version").stdout == f"conformesh {version}\n"


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help_whose_flags_are_in_the_manual(cli, root, command):
    assert f"\n  {command} " in cli("--help").stdout
    text = cli(command, "--help").stdout
    assert f"Examples:\n  conformesh {command} " in text
    manual = (root / "docs" / "cli.md").read_text()
    assert [flag for flag in re.findall(r"--[a-z-]+", text) if flag not in manual] == []


def test_mesh_writes_a_closed_surface_a_report_and_a_summary(cli):
    done = cli("mesh", "scan.ply", "-o", "mesh.ply", "--report", "report.json")
    mesh, report = meshio.read("mesh.ply"), load_json("report.json")
    assert np.array_equal(mesh.points, meshio.read("scan.ply").points)
    assert len(mesh.cells_dict["triangle"]) == report["faces"] == 2 * 3000 - 4
    assert np.allclose(np.linalg.norm(map_of(mesh), axis=1), 1)
    assert {"read", "write"} < set(report["seconds"])
    assert "genus 0, closed" in done.stdout and "5,996 triangles" in done.stdout
    assert done.stderr == ""


def test_quiet_prints_nothing(cli):
    done = cli("mesh", "scan.ply", "-o", "mesh.ply", "--quiet")
    assert done.stdout + done.stderr == ""


def test_a_pipe_gives_the_bytes_of_a_file(cli):
    cli("mesh", "scan.ply", "-o", "mesh.ply", "--threads", 1)
    done = cli("mesh", "-", "-o", "-", input=Path("scan.ply").read_bytes(), text=False)
    assert done.stdout == Path("mesh.ply").read_bytes()
    assert b"standard output" in done.stderr


def test_map_gives_duplicates_one_image_and_counts_them(cli):
    lines = Path("scan.xyz").read_text().splitlines()
    Path("twice.xyz").write_text("\n".join([*lines, lines[-1], "nan 0 0"]) + "\n")
    done = cli("map", "twice.xyz", "-o", "map.ply", "--preview", "map.png")
    image = map_of(meshio.read("map.ply"))
    assert len(image) == 3001 and np.array_equal(image[-1], image[-2])
    assert "1 non-finite row, 1 duplicate" in done.stdout
    assert Image.open("map.png").format == "PNG"


def test_flat_puts_the_given_corners_at_those_of_a_rectangle(cli):
    flags = ["--domain", "rectangle", "--corners", "corners.txt", "--flat", "--report", "r.json"]
    cli("mesh", "sheet.ply", "-o", "flat.ply", *flags)
    flat, modulus = meshio.read("flat.ply"), load_json("r.json")["modulus"]
    rows = np.searchsorted(flat.point_data["source_index"], np.loadtxt("corners.txt", int))
    assert np.allclose(flat.points[rows, :2], [[0, 0], [1, 0], [1, modulus], [0, modulus]])
    assert modulus == pytest.approx(2 / 3, rel=0.1)


def test_normals_and_curvature_of_a_sphere_are_written(cli):
    cli("sample", "sphere", "-o", "sphere.ply", "--points", "2e3")
    cli("mesh", "sphere.ply", "-o", "mesh.ply", "--normals", "--curvature")
    mesh = meshio.read("mesh.ply")
    assert np.allclose(mesh.point_data["nx"], mesh.points[:, 0], atol=0.02)
    assert np.allclose(mesh.point_data["mean_curvature"], 1, atol=0.05)


def test_a_given_period_becomes_the_target(cli):
    cli("mesh", "torus.ply", "-o", "mesh.ply", "--tau", -0.1, 1.5, "--report", "report.json")
    assert load_json("report.json")["tau"] == pytest.approx([-0.1, 1.5])


def test_the_generators_of_a_report_become_the_target(cli):
    cli("mesh", "genus2.ply", "-o", "mesh.ply", "--report", "first.json")
    cli("map", "genus2.ply", "-o", "map.ply", "--generators", "first.json", "--report", "r.json")
    lengths = [load_json(name)["geodesic_lengths"] for name in ("first.json", "r.json")]
    assert lengths[0] == pytest.approx(lengths[1], rel=1e-6)


def test_info_counts_finite_points_and_boxes_them(cli):
    Path("few.xyz").write_text("1 2 3\n-4 5 0.5\ninf 0 0\n")
    info = json.loads(cli("info", "few.xyz", "--json").stdout)
    assert (info["points"], info["bbox_min"], info["bbox_max"]) == (2, [-4, 2, 0.5], [1, 5, 3])
    assert "2 points, and 1 non-finite row" in cli("info", "few.xyz").stdout


@pytest.mark.parametrize(
    "name, genus, loops", [("scan", 0, 0), ("torus", 1, 0), ("genus2", 2, 0), ("face", 0, 1)]
)
def test_info_finds_the_topology(cli, name, genus, loops):
    info = json.loads(cli("info", f"{name}.ply", "--topology", "--json").stdout)
    assert (info["components"], info["genus"], info["boundary_loops"]) == (1, genus, loops)


def test_remesh_writes_every_level(cli):
    cli("remesh", "scan.ply", "-o", "lod.ply", "--level", 1, "--all-levels", "--preview", "lod.png")
    names = ("lod-level0.ply", "lod-level1.ply", "lod.ply")
    assert [len(meshio.read(name).points) for name in names] == [642, 2562, 2562]


def test_remesh_makes_about_as_many_quads_as_asked(cli):
    cli("remesh", "scan.ply", "-o", "quads.obj", "--quads", 600)
    assert Path("quads.obj").read_text().count("\nf ") == pytest.approx(600, rel=0.1)


def test_register_brings_landmarks_together(cli):
    flags = ["--landmarks", "a.txt", "b.txt", "--report", "r.json", "--preview", "r.png"]
    done = cli("register", "a.ply", "b.ply", "-o", "moved.ply", *flags)
    moved, distance = meshio.read("moved.ply"), load_json("r.json")["distance"]
    before = meshio.read("a.ply").points[moved.point_data["source_index"]]
    rows = [np.linalg.norm(before - mark, axis=1).argmin() for mark in np.loadtxt("a.txt")]
    assert np.abs(moved.points[rows] - np.loadtxt("b.txt")).max() < 0.05
    assert np.median(moved.point_data["mu"]) == pytest.approx(np.tanh(distance), rel=0.1)
    assert f"{distance:.6f}" in done.stdout


def test_distances_survive_a_missing_cloud_and_resume(cli):
    Path("list.csv").write_text("a.ply,a.txt\nb.ply,b.txt\nmissing.ply,a.txt\n")
    done = cli("distances", "list.csv", "-o", "d.csv", "--preview", "d.png", status=1)
    rows = list(csv.reader(Path("d.csv").read_text().splitlines()))
    assert float(rows[1][2]) == float(rows[2][1]) > 0 and rows[1][3] == ""
    assert "missing.ply" in done.stderr
    assert "1 pair from an earlier" in cli("distances", "list.csv", "-o", "d.csv", status=1).stdout


def test_bench_times_the_cpu(cli):
    assert re.search(r"\bcpu\b", cli("bench", "scan.ply").stdout)
