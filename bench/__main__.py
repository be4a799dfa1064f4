"""`python -m bench [NAME ...]`."""

import argparse
import os
import platform
import tempfile
from importlib import import_module
from pathlib import Path

from bench.setting import CZECH_FILE, CZECH_SIZED_SAMPLE, Setting, zipped_sample

BENCHMARKS = (
    "alerting",
    "publishing",
    "updating",
    "validating",
)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench")
    parser.add_argument(
        "names", nargs="*", metavar="NAME", help=f"any of {', '.join(BENCHMARKS)}; all by default"
    )
    parser.add_argument("--file", type=Path, default=CZECH_FILE, help="a zipped national file")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(BENCHMARKS):
        parser.error(f"no benchmark is called {', '.join(unknown)}")
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    with tempfile.TemporaryDirectory() as folder:
        file = arguments.file
        if not file.exists():
            print(f"{file} is absent, so a sample network of the Czech file's size stands in.")
            file = zipped_sample(Path(folder), CZECH_SIZED_SAMPLE)
        for name in arguments.names or BENCHMARKS:
            for figure in import_module(f"bench.{name}").measure(Setting(Path(folder), file)):
                print(figure, flush=True)


main()
