"""Prints the accuracy tables of the papers behind conformesh, beside its own results.

SCANS is a folder of PLY clouds named as below; a scan that is not there is left out. Published
figures were measured on the authors' samplings, whose sizes are shown beside ours.
"""

import argparse
import json
import subprocess
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from timing import HERE, print_table

Report = dict[str, Any]
Row = dict[str, str]

# Choi, Ho and Lui 2016, Tables 7.2 and 7.3: points, then the mean angle error and the Delaunay
# ratio of their method, and the same two of Zwicker and Gotsman's.
CLOSED = {
    "hippocampus": (10242, 1.2855, 0.99, 14.3072, 0.91),
    "max-planck": (21530, 0.7326, 0.99, 8.6058, 0.93),
    "brain": (48487, 1.4266, 0.99, 35.2629, 0.82),
    "bulldog": (49797, 1.5432, 1.00, 16.2010, 0.86),
    "chinese-lion": (50002, 1.8474, 0.99, 19.1579, 0.84),
    "bimba": (74764, 0.6227, 1.00, 18.0340, 0.88),
    "igea": (134345, 0.7076, 0.97, 5.0853, 0.90),
    "armadillo": (172974, 1.4167, 0.98, 23.2354, 0.80),
    "lion-vase": (256094, 2.0920, 0.99, 17.8501, 0.85),
}

# Choi, Liu and Lui 2022, Tables 1 and 3: points, the mean Beltrami norm and the Delaunay ratio of
# their method, and the Delaunay ratio of the rectangle map that they compare it with.
OPEN = {
    "max-planck-open": ("13K", 0.0069, 0.9984, 0.9670),
    "chinese-lion-open": ("17K", 0.0251, 0.9918, 0.9805),
    "sophie-hole": ("21K", 0.0042, 0.9994, 0.9916),
    "alex-holes": ("25K", 0.0070, 0.9980, 0.9939),
}

WITH_HANDLES = ("bob", "rocker-arm", "kitten", "eight", "amphora")


@dataclass
class Scans:
    """Meshes scans through the command line."""

    program: Path
    folder: Path
    scratch: Path
    only: Sequence[str]

    def among(self, names: Iterable[str]) -> list[str]:
        wanted = [name for name in names if not self.only or name in self.only]
        return [name for name in wanted if (self.folder / f"{name}.ply").exists()]

    def mesh(self, name: str, *flags: str) -> Report:
        """The report, which is empty if the job failed. Errors and warnings go to the terminal."""
        report = self.scratch / "report.json"
        files = [self.folder / f"{name}.ply", "-o", self.scratch / "mesh.ply", "--report", report]
        command = [str(word) for word in (self.program, "mesh", *files, "--quiet", *flags)]
        if subprocess.run(command, check=False).returncode != 0:
            return {}
        return dict(json.loads(report.read_text()))


def pair(first: float, second: float) -> str:
    return f"{first:.4f} / {second:.4f}"


def figures(report: Report, key: str) -> str:
    return pair(report[key], report["delaunay_ratio"]) if report else "failed"


def spherical(scans: Scans) -> Iterator[Row]:
    """Choi, Ho and Lui; Zwicker and Gotsman. Mean angle error in degrees / Delaunay ratio."""
    for name in scans.among(CLOSED):
        points, *published = CLOSED[name]
        default = scans.mesh(name, "--domain", "sphere")
        row = {
            "scan": name,
            "points (paper)": f"{default.get('points', '?')} ({points})",
            "default": figures(default, "mean_angle_error"),
        }
        for method, paper in (("north-south", published[:2]), ("relaxation", published[2:])):
            report = scans.mesh(name, "--domain", "sphere", "--method", method)
            row[method] = figures(report, "mean_angle_error")
            row[f"{method}, published"] = pair(*paper)
        yield row


def free_boundary(scans: Scans) -> Iterator[Row]:
    """Choi, Liu and Lui. Mean Beltrami norm / Delaunay ratio.

    The papers estimate the norm at points, and conformesh measures it on faces.
    """
    for name in scans.among(OPEN):
        points, mu, ratio, rectangle_ratio = OPEN[name]
        default = scans.mesh(name, "--fill-holes")
        dncp = scans.mesh(name, "--fill-holes", "--domain", "plane", "--method", "dncp")
        rectangle = scans.mesh(name, "--fill-holes", "--domain", "rectangle")
        yield {
            "scan": name,
            "points (paper)": f"{default.get('points', '?')} ({points})",
            "default": figures(default, "mean_mu"),
            "dncp": figures(dncp, "mean_mu"),
            "dncp, published": pair(mu, ratio),
            "rectangle": figures(rectangle, "mean_mu"),
            "rectangle, published": f"- / {rectangle_ratio:.4f}",
        }


def lattice(scans: Scans) -> Iterator[Row]:
    """Wu and Yau, who publish no table. Median Beltrami norm / Delaunay ratio."""
    for name in scans.among(("max-planck", "bimba", *WITH_HANDLES)):
        default = scans.mesh(name)
        yield {
            "scan": name,
            "domain": default.get("domain", "?"),
            "default": figures(default, "median_mu"),
            "lattice": figures(scans.mesh(name, "--method", "lattice"), "median_mu"),
        }


TABLES: dict[str, Callable[[Scans], Iterator[Row]]] = {
    "spherical": spherical,
    "free-boundary": free_boundary,
    "lattice": lattice,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scans", type=Path, metavar="SCANS")
    parser.add_argument("--build", type=Path, default=HERE.parent / "build", help="build folder")
    parser.add_argument("--table", choices=TABLES, help="print this table alone")
    parser.add_argument("--only", nargs="+", default=[], metavar="NAME", help="use these scans")
    given = parser.parse_args()
    program = given.build / "conformesh"
    if not program.exists():
        raise SystemExit(f"{program} is missing: build it, or give --build FOLDER")

    printed = False
    with tempfile.TemporaryDirectory(prefix="conformesh-accuracy-") as scratch:
        scans = Scans(program, given.scans, Path(scratch), given.only)
        for name, table in TABLES.items():
            if given.table in (None, name) and (rows := list(table(scans))):
                print(
                    *(line.strip() for line in str(table.__doc__).strip().splitlines()),
                    "",
                    sep="\n",
                )
                print_table(rows)
                print()
                printed = True
    if not printed:
        raise SystemExit(f"{given.scans} holds none of the scans, such as igea.ply")


if __name__ == "__main__":
    main()
