"""`rinf validate`, from the start of its process to the end."""

import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from statistics import median

from bench.harness.measuring import Figure, bare_lxml_pass, seconds
from bench.harness.setting import Setting

_ROUNDS = 3


def measure(setting: Setting) -> Iterator[Figure]:
    file = setting.national_file
    for flags in ([], ["--quality"]):
        arguments = ["validate", str(file), *flags]
        run = partial(
            subprocess.run,
            [sys.executable, "-m", "rinf_cli", *arguments],
            check=True,
            stdout=subprocess.DEVNULL,
        )
        rounds = [(bare_lxml_pass(file), seconds(run)) for _ in range(_ROUNDS)]
        baseline, time = map(median, zip(*rounds, strict=True))
        basis = f"{time:.2f} s against {baseline:.2f} s, medians of {_ROUNDS}."
        yield Figure(
            " ".join(["rinf validate", file.name, *flags]), time / baseline, "lxml passes", 2.5, basis
        )
