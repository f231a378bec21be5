"""What `cmake --install` and CPack make of the build. scripts/check-packages starts afresh."""

import shutil
import subprocess
from pathlib import Path

import pytest

pytestmark = pytest.mark.usefixtures("here")


def run(*words):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def prefix(build, tmp_path_factory):
    """Moved after installing, since nothing may depend on where it was put."""
    folder = tmp_path_factory.mktemp("install")
    run("cmake", "--install", build, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved")


def build_example(root, name, prefix):
    run("cmake", "-S", root / "examples" / name, "-B", name, f"-DCMAKE_PREFIX_PATH={prefix}")
    run("cmake", "--build", name)


@pytest.mark.skipif(shutil.which("make") is None, reason="needs make")
def test_the_project_configures_for_make_as_it_does_for_ninja(root):
    assert "Generating done" in run("cmake", "-S", root, "-B", "make", "-G", "Unix Makefiles")


def test_another_project_builds_and_runs_against_the_installed_library(root, prefix):
    build_example(root, "cmake", prefix)
    assert run("cmake/mesh_a_scan", "torus.ply", "library.ply") == "6000 triangles, genus 1\n"
    run(prefix / "bin" / "conformesh", "mesh", "torus.ply", "-o", "command.ply")
    assert Path("library.ply").read_bytes() == Path("command.ply").read_bytes()
    # The library's exceptions can be caught outside it.
    done = subprocess.run(["cmake/mesh_a_scan", "missing.ply", "out.ply"], capture_output=True)
    assert done.returncode == 1 and b"missing.ply" in done.stderr


@pytest.mark.skipif(shutil.which("dpkg-shlibdeps") is None, reason="needs Debian's dpkg-dev")
def test_the_deb_names_its_dependencies_and_meshes_a_scan(build):
    run("cpack", "--config", build / "CPackConfig.cmake", "-B", "deb")
    (deb,) = Path("deb").glob("conformesh_*.deb")
    depends = run("dpkg-deb", "--field", deb, "Depends")
    assert "libpng" in depends and "cuda" not in depends
    run("dpkg-deb", "--extract", deb, "root")
    assert "5,996 triangles" in run("root/usr/bin/conformesh", "mesh", "scan.ply", "-o", "mesh.ply")
    assert Path("root/usr/include/conformesh/mesh.hpp").exists()
