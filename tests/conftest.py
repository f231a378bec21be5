"""What the tests in Python share. CONFORMESH_BUILD names the build folder (default: build)."""

import json
import os
import subprocess
import sys
from pathlib import Path

import meshio
import numpy as np
import pytest

ROOT = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("CONFORMESH_BUILD", ROOT / "build")).resolve()

# For this process and for those that the tests start.
sys.path.insert(0, str(BUILD / "python"))
os.environ["PYTHONPATH"] = str(BUILD / "python")
os.environ.setdefault("CONFORMESH_CLI", str(BUILD / "conformesh"))
os.environ["PATH"] = f"{BUILD}{os.pathsep}{os.environ['PATH']}"


def run_conformesh(*words, status=0, **options):
    options = {"capture_output": True, "text": True, "timeout": 300, **options}
    done = subprocess.run([BUILD / "conformesh", *map(str, words)], **options)
    assert done.returncode == status, done.stderr
    return done


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def build():
    return BUILD


@pytest.fixture(scope="session")
def cli():
    """Runs the command line, and checks its exit status."""
    return run_conformesh


@pytest.fixture(scope="session")
def sample_folder(tmp_path_factory):
    """The files that the documentation's examples speak of."""
    folder = tmp_path_factory.mktemp("samples")

    def sample(shape, name, *flags):
        run_conformesh("sample", shape, "-o", name, "--points", 3000, *flags, cwd=folder)

    for shape in ("torus", "genus2", "sheet", "face"):
        sample(shape, f"{shape}.ply")
    sample("bumpy", "scan.ply")
    sample("bumpy", "scan.xyz")
    for name, subject, seed in (("a", 1, 1), ("b", 2, 2), ("c", 1, 3), ("d", 2, 4)):
        marks = f"{name}.txt"
        sample("face", f"{name}.ply", "--subject", subject, "--seed", seed, "--landmarks", marks)
    rows = ["a.ply,a.txt,first", "b.ply,b.txt,second", "c.ply,c.txt,first", "d.ply,d.txt,second"]
    (folder / "faces.csv").write_text("\n".join(rows) + "\n")
    np.savetxt(folder / "boundary.txt", boundary_rows(folder / "face.ply"), "%d")
    rim = boundary_rows(folder / "sheet.ply")
    xy = meshio.read(folder / "sheet.ply").points[rim, :2]
    corners = [rim[np.argmax(xy @ diagonal)] for diagonal in [(-1, -1), (1, -1), (1, 1), (-1, 1)]]
    np.savetxt(folder / "corners.txt", corners, "%d")
    return folder


def boundary_rows(path):
    return json.loads(run_conformesh("info", path, "--topology", "--json").stdout)["boundary_rows"][
        0
    ]


@pytest.fixture
def here(sample_folder, tmp_path, monkeypatch):
    """Works in a folder of its own, with copies of the samples."""
    for path in sample_folder.iterdir():
        (tmp_path / path.name).write_bytes(path.read_bytes())
    monkeypatch.chdir(tmp_path)
    return tmp_path
