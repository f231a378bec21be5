#!/usr/bin/env python3
"""Prints the time of each stage of `mesh`, on one thread and on --threads.

benchmarks/stages.py              a million bumpy points
benchmarks/stages.py scan.ply
"""

from pathlib import Path

from timing import argument_parser, open_bench, print_table


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("input", nargs="?", type=Path, help="a cloud (default: a sample)")
    parser.add_argument("--shape", default="bumpy", help="of the sample")
    given = parser.parse_args()
    with open_bench(given) as bench:
        source = given.input or bench.sample(given.shape, bench.points or 1_000_000)
        one, many = bench.conformesh("mesh", source, threads=1), bench.conformesh("mesh", source)
        bench.require(one, many)

    serial, parallel = (
        {**job.stages(), "other": job.seconds - sum(job.stages().values()), "whole": job.seconds}
        for job in (one, many)
    )
    print_table(
        [
            {
                "Stage": stage,
                "One thread, s": f"{serial[stage]:.3f}",
                f"{given.threads} threads, s": f"{seconds:.3f}",
                "Speed-up": f"{serial[stage] / seconds:.2f}" if seconds > 1e-3 else "",
                "Share": f"{100 * seconds / many.seconds:.0f}%",
            }
            for stage, seconds in parallel.items()
        ]
    )
    print(f"\nPeak memory: {many.peak_megabytes:.0f} MB")


if __name__ == "__main__":
    main()
