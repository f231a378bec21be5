#!/usr/bin/env python3
"""Times the whole job, file to file, beside other meshers, and judges each one's mesh.

    benchmarks/compare.py                       a million bumpy points, beside CGAL
    benchmarks/compare.py scan.ply --peers all  also Open3D and PyMeshLab

Needs numpy, scipy and trimesh; open3d and pymeshlab for those peers; and for CGAL a build with
-DCONFORMESH_BENCHMARKS=ON. The Python peers' times leave out their imports.
"""

import importlib.util
import json
import subprocess
import sys
from pathlib import Path

from timing import HERE, Bench, Job, argument_parser, open_bench, print_table

PEERS = {
    "cgal": "CGAL advancing front",
    "open3d-pivoting": "Open3D ball pivoting",
    "open3d-poisson": "Open3D Poisson",
    "pymeshlab-pivoting": "PyMeshLab ball pivoting",
    "pymeshlab-poisson": "PyMeshLab screened Poisson",
}


def peer_job(bench: Bench, peer: str, source: Path, output: Path) -> Job:
    if peer == "cgal":
        build = ["cmake", "--build", str(bench.build), "--target", "cgal_advancing_front"]
        if subprocess.run(build, stdout=sys.stderr).returncode != 0:
            return Job([], failure="needs libcgal-dev and -DCONFORMESH_BENCHMARKS=ON")
        return Job([bench.build / "benchmarks" / "cgal_advancing_front", source, output])
    package = peer.split("-")[0]
    if importlib.util.find_spec(package) is None:
        return Job([], failure=f"needs pip install {package}")
    script = HERE / "peers" / "reconstruct.py"
    return Job([sys.executable, script, peer, source, output, bench.threads])


def describe(name: str, job: Job, ours: Job, source: Path, output: Path) -> dict[str, str]:
    if job.failure:
        return {"Tool": name, "Topology": job.failure}
    judge = [sys.executable, str(HERE / "judge_mesh.py"), str(source), str(output)]
    verdict = json.loads(subprocess.run(judge, check=True, stdout=subprocess.PIPE).stdout)
    return {
        "Tool": name,
        "Seconds": f"{job.seconds:.2f}",
        "Ratio": "" if ours.failure else f"{job.seconds / ours.seconds:.1f}",
        "Peak MB": f"{job.peak_megabytes:.0f}",
        "Points kept": f"{100 * verdict['kept']:.2f}%",
        "Topology": verdict["topology"],
    }


def main() -> int:
    parser = argument_parser(__doc__)
    parser.add_argument("input", nargs="?", type=Path, help="a PLY cloud (default: a sample)")
    parser.add_argument("--peers", nargs="+", default=["cgal"], choices=[*PEERS, "all"])
    given = parser.parse_args()
    with open_bench(given) as bench:
        source = given.input or bench.sample("bumpy", bench.points or 1_000_000)
        ours = bench.conformesh("mesh", source)
        entries = [("conformesh", ours, bench.folder / "result.ply")]
        for peer in PEERS if "all" in given.peers else given.peers:
            output = bench.folder / f"{peer}.ply"
            entries.append((PEERS[peer], peer_job(bench, peer, source, output), output))
        bench.run_in_turns(*(job for _, job, _ in entries))
        print_table([describe(name, job, ours, source, output) for name, job, output in entries])
    return 1 if ours.failure else 0


if __name__ == "__main__":
    sys.exit(main())
