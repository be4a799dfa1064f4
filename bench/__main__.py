"""Runs the benchmarks: `python -m bench [NAME ...]`."""

import argparse
import os
import platform
import tempfile
from contextlib import ExitStack
from importlib import import_module
from pathlib import Path

from bench.harness.environment import (
    CZECH_FILE,
    CZECH_SIZED_SAMPLE,
    LARGE_SAMPLE,
    Environment,
    write_zipped_sample,
)
from bench.harness.heavy_loads import LOADS
from bench.harness.measurements import time_baseline

BENCHMARKS = (
    "validating",
    "shacl",
    "readiness",
    "exporting",
    "publishing",
    "updating",
    "splitting",
    "templates",
    "merging",
    "listing_findings",
    "alerting",
    "sustaining",
    "scaling",
    "crowding",
    "track_routing",
    "loading",
    "searching",
    "routing",
    "fleets",
    "assessing",
    "tiles",
    "reaching",
    "watching",
)
"""Those from `loading` on share the large register, which stays up until the end."""


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench")
    parser.add_argument(
        "names", nargs="*", metavar="NAME", help=f"any of {', '.join(BENCHMARKS)}; all by default"
    )
    parser.add_argument("--file", type=Path, default=CZECH_FILE, help="a zipped national file")
    parser.add_argument(
        "--points", type=int, default=LARGE_SAMPLE, help="the size of the large sample network"
    )
    parser.add_argument(
        "--load", action="append", choices=LOADS, default=[], help="a load for crowding; all by default"
    )
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(BENCHMARKS):
        parser.error(f"no benchmark is called {', '.join(unknown)}")
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    with tempfile.TemporaryDirectory() as folder, ExitStack() as cleanup:
        file = arguments.file
        if not file.exists():
            print(f"{file} is absent, so a sample network of the Czech file's size stands in.")
            file = write_zipped_sample(Path(folder), CZECH_SIZED_SAMPLE)
        env = Environment(Path(folder), file, arguments.points, cleanup, arguments.load)
        for name in arguments.names or BENCHMARKS:
            # A shared machine's speed varies, so times from two runs are comparable only as multiples of this.
            print(f"\n{name}: the baseline (lxml parse of {file.name}) is {time_baseline(file):.2f} s.")
            for measurement in import_module(f"bench.{name}").measure(env):
                print(measurement, flush=True)


main()
