"""Open3D, trimesh, meshio and NumPy read what the command line writes, and the other way round.

CONFORMESH_CLI is the path of the program. requirements.txt, beside this file, lists the packages.
"""

import os
import resource
import subprocess
from types import SimpleNamespace

import meshio
import numpy as np
import open3d
import pytest
import trimesh

POINTS = 800


def conformesh(*arguments, check=True, **options):
    command = [os.environ["CONFORMESH_CLI"], *map(str, arguments), "--quiet"]
    done = subprocess.run(command, capture_output=True, timeout=120, check=False, **options)
    assert done.returncode == 0 or not check, done.stderr.decode()
    return done


def columns(records, *names):
    return np.stack([records[name] for name in names], axis=1)


@pytest.fixture(scope="module")
def scan(tmp_path_factory):
    """An ellipsoid with colours and two properties, and its mesh in every format."""
    folder = tmp_path_factory.mktemp("scan")
    k = np.arange(POINTS) + 0.5
    z, longitude = 1 - 2 * k / POINTS, np.pi * (1 + 5**0.5) * k
    ring = np.sqrt(1 - z * z)
    points = np.c_[1.4 * ring * np.cos(longitude), ring * np.sin(longitude), z].astype("f4")
    colours = np.random.default_rng(1).integers(0, 256, (POINTS, 3), dtype="u1")
    records = np.rec.fromarrays(
        [
            *points.T,
            *colours.T,
            np.arange(POINTS, dtype="u2"),
            -np.arange(POINTS, dtype="i2"),
        ],
        names="x,y,z,red,green,blue,intensity,angle",
    )
    np.save(folder / "in.npy", records)
    for extension in ["ply", "obj", "off", "stl", "glb"]:
        conformesh("mesh", folder / "in.npy", "-o", folder / f"out.{extension}")
    hull = trimesh.Trimesh(points).convex_hull
    return SimpleNamespace(folder=folder, points=points, colours=colours, volume=hull.volume)


def assert_is_the_mesh(scan, vertices, triangles, colours=None):
    """Readers may split or reorder vertices, so each is matched with the input by position."""
    distances = np.linalg.norm(np.asarray(vertices)[:, None] - scan.points, axis=2)
    assert distances.min(axis=1).max() < 1e-6
    rows = distances.argmin(axis=1)
    welded = trimesh.Trimesh(scan.points, rows[np.asarray(triangles)], process=False)
    assert len(welded.faces) == 2 * POINTS - 4
    assert welded.is_watertight
    assert welded.volume == pytest.approx(scan.volume, rel=1e-3)
    if colours is not None:
        np.testing.assert_allclose(np.asarray(colours)[:, :3], scan.colours[rows], atol=0.01)


def load_with_trimesh(path):
    loaded = trimesh.load(path, process=False)
    return next(iter(loaded.geometry.values())) if isinstance(loaded, trimesh.Scene) else loaded


@pytest.mark.parametrize("extension", ["ply", "obj", "off", "stl", "glb"])
def test_open3d_reads_the_mesh(scan, extension):
    mesh = open3d.io.read_triangle_mesh(str(scan.folder / f"out.{extension}"))
    colours = 255 * np.asarray(mesh.vertex_colors) if extension in ["ply", "obj", "glb"] else None
    assert_is_the_mesh(scan, mesh.vertices, mesh.triangles, colours)


@pytest.mark.parametrize("extension", ["ply", "obj", "off", "stl", "glb"])
def test_trimesh_reads_the_mesh(scan, extension):
    mesh = load_with_trimesh(scan.folder / f"out.{extension}")
    colours = mesh.visual.vertex_colors if extension == "ply" else None
    assert_is_the_mesh(scan, mesh.vertices, mesh.faces, colours)


# meshio's test for binary STL overflows on any file.
@pytest.mark.filterwarnings("ignore:overflow encountered")
@pytest.mark.parametrize("extension", ["ply", "obj", "off", "stl"])
def test_meshio_reads_the_mesh(scan, extension):
    mesh = meshio.read(scan.folder / f"out.{extension}")
    assert_is_the_mesh(scan, mesh.points[:, :3], mesh.cells_dict["triangle"])


def test_properties_and_the_map_reach_meshio(scan):
    data = meshio.read(scan.folder / "out.ply").point_data
    np.testing.assert_array_equal(data["intensity"], data["source_index"])
    np.testing.assert_array_equal(data["angle"], -data["source_index"])
    longitude = np.arctan2(data["map_y"], data["map_x"]) / (2 * np.pi) + 0.5
    latitude = np.arcsin(data["map_z"]) / np.pi + 0.5
    texture = meshio.read(scan.folder / "out.obj").point_data["obj:vt"]
    np.testing.assert_allclose(texture, np.c_[longitude, latitude], atol=1e-9)


def test_gltf_has_colours_and_a_texture_that_does_not_smear_at_the_seam(scan):
    mesh = load_with_trimesh(scan.folder / "out.glb")
    assert_is_the_mesh(scan, mesh.vertices, mesh.faces, mesh.visual.vertex_attributes["color"])
    corners = mesh.visual.uv[mesh.faces]
    off_the_poles = (np.abs(corners[:, :, 1] - 0.5) < 0.4).all(axis=1)
    assert np.ptp(corners[off_the_poles, :, 0], axis=1).max() < 0.2


def test_gltf_keeps_survey_coordinates_through_its_translation(scan, tmp_path):
    points = scan.points + np.array([5e5, 5.4e6, 350])
    np.save(tmp_path / "far.npy", points)
    conformesh("mesh", tmp_path / "far.npy", "-o", tmp_path / "far.glb")
    bounds = trimesh.load(tmp_path / "far.glb").bounds
    np.testing.assert_allclose(bounds, [points.min(axis=0), points.max(axis=0)], rtol=0, atol=1e-5)


@pytest.mark.parametrize("extension", ["ply", "obj"])
def test_quads_are_read(scan, tmp_path, extension):
    path = tmp_path / f"quads.{extension}"
    conformesh("remesh", scan.folder / "in.npy", "-o", path, "--quads", 600)
    assert meshio.read(path).cells_dict["quad"].shape == (600, 4)
    assert load_with_trimesh(path).volume == pytest.approx(scan.volume, rel=0.03)
    if extension == "ply":
        cut = open3d.io.read_triangle_mesh(str(path))
    else:  # Open3D's mesh reader skips the quads of any OBJ; its model reader cuts them.
        cut = open3d.io.read_triangle_model(str(path)).meshes[0].mesh
    assert len(cut.triangles) == 1200


def test_numpy_reads_the_same_map_from_csv_and_npy(scan, tmp_path):
    for name in ["map.csv", "map.npy"]:
        conformesh("map", scan.folder / "in.npy", "-o", tmp_path / name)
    binary = np.load(tmp_path / "map.npy")
    text = np.genfromtxt(tmp_path / "map.csv", delimiter=",", names=True)
    assert text.dtype.names == binary.dtype.names
    np.testing.assert_array_equal(text.astype(binary.dtype), binary)
    np.testing.assert_array_equal(columns(binary, "x", "y", "z"), scan.points)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("a.ply", {}),
        ("a.ply", {"write_ascii": True}),
        ("a.pcd", {}),
        ("a.pcd", {"write_ascii": True}),
        ("a.pcd", {"compressed": True}),
        ("a.pts", {}),
        ("a.xyzrgb", {}),
    ],
)
def test_clouds_from_open3d_are_read_from_standard_input(scan, tmp_path, name, options):
    cloud = open3d.geometry.PointCloud(open3d.utility.Vector3dVector(scan.points.astype(float)))
    cloud.colors = open3d.utility.Vector3dVector(scan.colours / 255)
    assert open3d.io.write_point_cloud(str(tmp_path / name), cloud, **options)
    conformesh("map", "-", "-o", tmp_path / "map.npy", input=(tmp_path / name).read_bytes())
    read = np.load(tmp_path / "map.npy")
    np.testing.assert_allclose(columns(read, "x", "y", "z"), scan.points, atol=1e-5)
    np.testing.assert_array_equal(columns(read, "red", "green", "blue"), scan.colours)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"4000000000\n1 2 3\n", "promises 4000000000"),
        (
            b"ply\nformat binary_little_endian 1.0\nelement vertex 99000000\nproperty double x\n"
            b"property double y\nproperty double z\nend_header\n" + bytes(100),
            "promises 99000000",
        ),
    ],
    ids=["empty", "count", "header"],
)
def test_bad_input_is_refused_in_1_gb_and_the_earlier_output_stays(tmp_path, content, cause):
    (tmp_path / "in.ply").write_bytes(content)
    (tmp_path / "out.ply").write_bytes(b"earlier")
    done = conformesh(
        *["mesh", tmp_path / "in.ply", "-o", tmp_path / "out.ply"],
        check=False,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30)),
    )
    assert done.returncode == 2
    assert cause in done.stderr.decode()
    assert (tmp_path / "out.ply").read_bytes() == b"earlier"
