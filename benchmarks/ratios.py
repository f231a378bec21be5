#!/usr/bin/env python3
"""Measures what other jobs cost, relative to meshing a closed cloud. All are timed file to file.

benchmarks/ratios.py                          all but `scale`
benchmarks/ratios.py open threads --points 1e5
benchmarks/ratios.py north-south --input igea.ply
"""

import sys
from collections.abc import Callable
from pathlib import Path

from timing import Bench, Job, argument_parser, open_bench, print_table

Row = dict[str, str]


def row(what: str, points: int, ratio: float, target: str, detail: str) -> Row:
    return {
        "Ratio": what,
        "Points": f"{points:,}",
        "Value": f"{ratio:.2f}",
        "Target": target,
        "From": detail,
    }


def quotient(bench: Bench, what: str, target: str, job: Job, base: Job) -> Row:
    bench.require(job, base)
    detail = f"{job.seconds:.2f} s / {base.seconds:.2f} s"
    return row(what, base.reports[0]["points"], job.seconds / base.seconds, target, detail)


def against_closed(bench: Bench, shape: str, points: int, what: str, target: str) -> Row:
    jobs = [bench.conformesh("mesh", bench.sample(name, points)) for name in (shape, "bumpy")]
    return quotient(bench, what, target, *jobs)


def reading(bench: Bench, points: int, _: Path | None) -> Row:
    job = bench.conformesh("mesh", bench.sample("bumpy", points, suffix=".xyz"))
    bench.require(job)
    seconds = job.stages()["read"]
    detail = f"{seconds:.3f} s / {job.seconds:.2f} s"
    return row("reading text / whole job", points, seconds / job.seconds, "< 0.1", detail)


def open_surface(bench: Bench, points: int, _: Path | None) -> Row:
    return against_closed(bench, "sheet", points, "open / closed", "<= 1.5")


def genus1(bench: Bench, points: int, _: Path | None) -> Row:
    return against_closed(bench, "torus", points, "genus 1 / genus 0", "<= 3")


def genus2(bench: Bench, points: int, _: Path | None) -> Row:
    return against_closed(bench, "genus2", points, "genus 2 / genus 0", "<= 20")


def register(bench: Bench, points: int, _: Path | None) -> Row:
    marks = [bench.folder / f"landmarks-{subject}.txt" for subject in (1, 2)]
    faces = [
        bench.sample("face", points, "--subject", subject, "--seed", subject, "--landmarks", path)
        for subject, path in enumerate(marks, start=1)
    ]
    job = bench.conformesh("register", *faces, "--landmarks", *marks)
    meshings = [bench.conformesh("mesh", face) for face in faces]
    bench.require(job, *meshings)
    both = sum(meshing.seconds for meshing in meshings)
    detail = f"{job.seconds:.2f} s / {both:.2f} s"
    return row("register / meshing both", points, job.seconds / both, "<= 5", detail)


def north_south(bench: Bench, points: int, source: Path | None) -> Row:
    source = source or bench.sample("bumpy", points)
    job = bench.conformesh("mesh", source, "--domain", "sphere", "--method", "north-south")
    return quotient(bench, "north-south / default", "<= 10", job, bench.conformesh("mesh", source))


def threads(bench: Bench, points: int, source: Path | None) -> Row:
    """The serial share s follows from Amdahl's law: T(n) / T(1) = s + (1 - s) / n."""
    source = source or bench.sample("bumpy", points)
    count = max(bench.threads, 2)
    one, many = (bench.conformesh("mesh", source, threads=n) for n in (1, count))
    found = quotient(bench, f"1 thread / {count} threads", ">= 1.7 for 2", one, many)
    serial = (count * many.seconds / one.seconds - 1) / (count - 1)
    return found | {"From": f"{found['From']}; serial share {100 * serial:.0f}%"}


def scale(bench: Bench, points: int, _: Path | None) -> Row:
    large, small = (bench.conformesh("mesh", bench.sample("bumpy", n * points)) for n in (10, 1))
    found = quotient(bench, "ten times the points", "<= 12", large, small)
    report = large.reports[0]
    memory = f"{large.peak_megabytes:.0f} MB / {small.peak_megabytes:.0f} MB"
    surface = ", ".join(f"{key} {report[key]}" for key in ("points", "genus", "boundary_loops"))
    return found | {"From": f"{found['From']}; {memory}; {surface}"}


# Each ratio's function, and the size at which its target is set.
RATIOS: dict[str, tuple[Callable[[Bench, int, Path | None], Row], int]] = {
    "reading": (reading, 1_000_000),
    "open": (open_surface, 1_000_000),
    "genus1": (genus1, 200_000),
    "genus2": (genus2, 50_000),
    "register": (register, 30_000),
    "north-south": (north_south, 100_000),
    "threads": (threads, 1_000_000),
    "scale": (scale, 1_000_000),
}


def main() -> int:
    parser = argument_parser(__doc__)
    parser.add_argument("ratios", nargs="*", metavar="RATIO", help=", ".join(RATIOS))
    parser.add_argument("--input", type=Path, help="a closed scan for north-south and threads")
    given = parser.parse_args()
    if unknown := set(given.ratios) - set(RATIOS):
        parser.error(f"there is no ratio {unknown.pop()}; choose from {', '.join(RATIOS)}")
    rows = []
    with open_bench(given) as bench:
        for name in given.ratios or [name for name in RATIOS if name != "scale"]:
            measure, points = RATIOS[name]
            try:
                rows.append(measure(bench, bench.points or points, given.input))
            except RuntimeError as error:
                rows.append({"Ratio": name, "From": f"failed: {error}"})
    print_table(rows)
    return 0 if all("Value" in found for found in rows) else 1


if __name__ == "__main__":
    sys.exit(main())
