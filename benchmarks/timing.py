"""Times whole programs, for the scripts beside this one.

Only the standard library is imported here: on Linux a child's peak memory is never reported as
less than its parent's.
"""

import argparse
import json
import os
import shlex
import statistics
import subprocess
import tempfile
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent


@dataclass
class Job:
    """A command, and what its runs measured."""

    command: Sequence[str | Path | int]
    report: Path | None = None  # conformesh's --report
    times: list[float] = field(default_factory=list)
    reports: list[dict[str, Any]] = field(default_factory=list)
    peak_megabytes: float = 0
    failure: str = ""

    @property
    def seconds(self) -> float:
        return statistics.median(self.times)

    def stages(self) -> dict[str, float]:
        """The median seconds of each stage."""
        runs = [report["seconds"] for report in self.reports]
        names = [name for name in runs[0] if name != "total"]
        return {name: statistics.median(run.get(name, 0) for run in runs) for name in names}

    def run(self, threads: int, timeout: float) -> None:
        """A program that ends its output with "seconds T" has timed itself."""
        environment = {**os.environ, "OMP_NUM_THREADS": str(threads)}
        words = [str(word) for word in self.command]
        with tempfile.TemporaryFile("w+", errors="replace") as log:
            start = time.perf_counter()
            process = subprocess.Popen(words, stdout=log, stderr=log, env=environment)
            alarm = threading.Timer(timeout, process.kill)
            alarm.start()
            try:
                _, status, usage = os.wait4(process.pid, 0)
            finally:
                alarm.cancel()
            seconds = time.perf_counter() - start
            process.returncode = os.waitstatus_to_exitcode(status)
            log.seek(0)
            last_line = (log.read().strip().splitlines() or [""])[-1]
        if process.returncode != 0:
            cause = f"status {process.returncode}: {last_line}"
            self.failure = f"stopped after {timeout:g} s" if seconds >= timeout else cause
            return
        self.times.append(float(last_line[8:]) if last_line.startswith("seconds ") else seconds)
        self.peak_megabytes = max(self.peak_megabytes, usage.ru_maxrss * 1024 / 1e6)
        if self.report is not None:
            self.reports.append(json.loads(self.report.read_text()))


@dataclass
class Bench:
    """The settings that every script takes, and a scratch folder."""

    build: Path
    points: int | None
    threads: int
    repeats: int
    timeout: float
    folder: Path

    def sample(
        self, shape: str, points: int, *flags: str | Path | int, suffix: str = ".ply"
    ) -> Path:
        """Generates a cloud."""
        path = self.folder / f"{shape}-{len(list(self.folder.iterdir()))}{suffix}"
        words = [self.build / "conformesh", "sample", shape, "-q", "-o", path, "--points", points]
        subprocess.run([str(word) for word in (*words, *flags)], check=True)
        return path

    def conformesh(self, *words: str | Path | int, threads: int | None = None) -> Job:
        """A command of conformesh on the CPU, which writes result.ply."""
        report = self.folder / "report.json"
        files: list[str | Path] = ["-o", self.folder / "result.ply", "--report", report]
        where: list[str | int] = ["--backend", "cpu", "--threads", threads or self.threads]
        return Job([self.build / "conformesh", *words, *files, *where, "--quiet"], report)

    def run_in_turns(self, *jobs: Job) -> None:
        """Taking turns makes a change in the machine's load fall on all jobs alike."""
        for _ in range(self.repeats):
            for job in jobs:
                if not job.failure:
                    job.run(self.threads, self.timeout)

    def require(self, *jobs: Job) -> None:
        """Runs the jobs in turns, and raises RuntimeError if one fails."""
        self.run_in_turns(*jobs)
        for job in jobs:
            if job.failure:
                raise RuntimeError(f"{shlex.join(map(str, job.command[1:3]))}: {job.failure}")


def argument_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--build", type=Path, default=HERE.parent / "build", help="build folder")
    parser.add_argument("--points", type=lambda text: int(float(text)), help="size of the samples")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--repeats", type=int, default=3, help="runs behind each median")
    parser.add_argument("--timeout", type=float, default=900, help="seconds for one run")
    return parser


@contextmanager
def open_bench(given: argparse.Namespace) -> Iterator[Bench]:
    if not (given.build / "conformesh").exists():
        raise SystemExit(f"{given.build}/conformesh is missing: build it, or give --build FOLDER")
    with tempfile.TemporaryDirectory(prefix="conformesh-bench-") as folder:
        print(f"{processor()}, {given.threads} threads, medians of {given.repeats} runs\n")
        yield Bench(
            given.build, given.points, given.threads, given.repeats, given.timeout, Path(folder)
        )


def processor() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    names = [line.split(":")[1].strip() for line in lines if line.startswith("model name")]
    return f"{names[0] if names else 'Unknown processor'}, {os.cpu_count()} cores"


def print_table(rows: Sequence[Mapping[str, str]]) -> None:
    """In Markdown. The longest row names the columns."""
    longest = max(rows, key=len)
    headings = list(longest)
    cells = [headings, *([row.get(heading, "") for heading in headings] for row in rows)]
    widths = [max(len(line[column]) for line in cells) for column in range(len(headings))]
    cells.insert(1, ["-" * width for width in widths])
    for line in cells:
        print("|", " | ".join(map(str.ljust, line, widths)), "|", flush=True)
