"""What goes wrong gets a status and a message that names the cause, and costs no file."""

import os
import pty
import resource
import signal
import subprocess
from pathlib import Path

import pytest

pytestmark = pytest.mark.usefixtures("here")


def folder_contents():
    return {path: path.read_bytes() for path in Path().iterdir() if path.is_file()}


@pytest.mark.parametrize(
    "line, cause",
    [
        ("", "Usage"),
        ("mash scan.ply", "no command 'mash'"),
        ("mesh scan.ply", "--output"),
        ("mesh missing.ply -o out.ply", "missing.ply"),
        ("mesh . -o out.ply", "directory"),
        ("mesh scan.ply -o out.ply --frobnicate", "--frobnicate"),
        ("mesh scan.ply torus.ply -o out.ply", "torus.ply"),
        ("mesh scan.ply -o out.ply -o again.ply", "--output"),
        ("mesh scan.ply -o out.ply --threads many", "--threads needs a number"),
        ("mesh scan.ply -o out.ply --threads 1.5", "--threads needs a whole number"),
        ("mesh scan.ply -o out.ply --thin 0", "--thin needs a number above 0"),
        ("mesh scan.ply -o out.ply --thin nan", "--thin needs a number"),
        ("mesh scan.ply -o out.ply --domain cube", "'cube'"),
        ("mesh scan.ply -o out.ply --method magic", "magic"),
        ("mesh scan.ply -o out.ply --backend tpu", "'tpu'"),
        ("mesh scan.ply -o out.ply --parts 3", "--parts applies only with --method welding"),
        ("mesh scan.ply -o out.ply --weight uniform", "--weight applies only"),
        ("mesh sheet.ply -o out.ply --domain disk --corners corners.txt", "--corners applies only"),
        ("mesh sheet.ply -o out.ply --corners a.txt", "a.txt: a rectangle has 4 corners"),
        ("mesh genus2.ply -o out.ply --generators a.txt", "a.txt: holds no generators"),
        ("mesh scan.ply -o out.ply --quads 100", "--quads"),
        ("mesh scan.ply -o out.ply --preview out.jpg", "out.jpg"),
        ("remesh scan.ply -o out.ply", "either --quads N or --level L"),
        ("remesh scan.ply -o out.ply --quads 99 --all-levels", "--all-levels applies only"),
        ("register a.ply b.ply -o out.ply --landmarks a.txt", "--landmarks"),
        ("register a.ply b.ply -o out.ply --landmarks a.txt b.txt --gamma 1", "--gamma applies"),
        ("info scan.ply --fill-holes", "--fill-holes applies only with --topology"),
        ("sample cube -o out.ply", "no shape 'cube'"),
        ("sample torus -o out.ply --subject 2", "--subject applies only"),
        ("sample torus -o out.ply --points 1e12", "--points"),
        # An output is refused before the input is looked at.
        ("mesh missing.ply -o nowhere/out.ply", "nowhere/out.ply"),
        ("mesh missing.ply -o out.docx", "out.docx"),
        ("mesh missing.ply -o out.ply --report nowhere/r.json", "nowhere/r.json"),
        ("mesh scan.ply -o ./scan.ply", "overwrite"),
        ("mesh scan.ply -o out.ply --report scan.ply", "overwrite"),
        ("mesh scan.ply -o out.ply --report ./out.ply", "overwrite"),
        ("mesh sheet.ply -o out.ply --corners corners.txt --report corners.txt", "overwrite"),
        ("register a.ply b.ply -o b.ply --landmarks a.txt b.txt", "overwrite"),
        ("distances faces.csv -o faces.csv", "overwrite"),
        ("distances faces.csv -o d.csv --report a.txt", "overwrite"),
        ("distances faces.csv -o d.csv --report d.mds.csv", "overwrite"),
        ("mesh scan.ply -o - --report -", "only one output"),
    ],
)
def test_wrong_usage_exits_with_2(cli, line, cause):
    before = folder_contents()
    done = cli(*line.split(), status=2)
    assert cause in done.stderr
    assert done.stdout == "" and folder_contents() == before


@pytest.mark.parametrize(
    "rows, cause", [(["0 0 0", "1 0 0"], "points"), ([f"{i} {2 * i} 0" for i in range(99)], "line")]
)
def test_a_cloud_without_a_surface_exits_with_1_and_keeps_the_old_output(cli, rows, cause):
    Path("bad.xyz").write_text("\n".join(rows) + "\n")
    Path("out.ply").write_text("earlier")
    before = folder_contents()
    done = cli("mesh", "bad.xyz", "-o", "out.ply", "--report", "r.json", status=1)
    assert done.stderr.startswith("conformesh: bad.xyz: ") and cause in done.stderr
    assert folder_contents() == before


def test_the_input_is_not_appended_to_through_standard_output():
    before = Path("scan.ply").read_bytes()
    done = subprocess.run("conformesh mesh scan.ply -o - >> scan.ply", shell=True, check=False)
    assert done.returncode == 2 and Path("scan.ply").read_bytes() == before


def test_a_format_that_drops_the_map_is_warned_of(cli):
    assert "without their map" in cli("map", "scan.ply", "-o", "map.off").stderr
    assert "without their map" not in cli("map", "scan.ply", "-o", "map.off", "--flat").stderr


def test_a_file_on_standard_input_is_not_overwritten(cli):
    with open("scan.ply", "rb") as scan:
        assert "overwrite" in cli("mesh", "-", "-o", "scan.ply", status=2, stdin=scan).stderr


def test_a_write_that_fails_half_way_keeps_the_old_output(cli):
    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (10_000, 10_000))

    before = folder_contents()
    done = cli("mesh", "scan.ply", "-o", "torus.ply", status=2, preexec_fn=limit_file_size)
    assert "torus.ply" in done.stderr and folder_contents() == before


@pytest.mark.parametrize(
    "line",
    [
        "mesh scan.ply -o torus.ply --report /dev/full",
        "map scan.ply -o new.csv --report a.txt --preview full.png",
        "remesh scan.ply -o torus.ply --level 1 --all-levels --report /dev/full",
        "register a.ply b.ply -o torus.ply --landmarks a.txt b.txt --report /dev/full",
        "sample face -o face.ply --points 100 --landmarks /dev/full",
    ],
)
def test_no_output_is_replaced_unless_all_can_be_written(cli, line):
    Path("full.png").symlink_to("/dev/full")
    before = folder_contents()
    assert "No space left" in cli(*line.split(), status=2).stderr
    assert folder_contents() == before


def test_a_terminal_shows_progress_and_ctrl_c_leaves_no_file(cli):
    cli("sample", "bumpy", "-o", "large.ply", "--points", 500_000)
    before = set(Path().iterdir())
    screen, terminal = pty.openpty()
    process = subprocess.Popen(
        ["conformesh", "mesh", "large.ply", "-o", "out.ply", "--threads", "1"],
        stderr=terminal,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    os.close(terminal)
    shown = os.read(screen, 1000)
    process.send_signal(signal.SIGINT)
    assert process.wait(timeout=60) == -signal.SIGINT
    os.close(screen)
    assert shown.startswith(b"\r") and b" s  " in shown
    assert set(Path().iterdir()) == before
