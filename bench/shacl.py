"""`rinf validate` against Apache Jena with ERA's shapes, each from the start of its process to the end."""

import resource
import subprocess
import sys
from collections.abc import Callable, Iterator
from functools import partial
from statistics import median
from typing import NamedTuple

from bench.harness.era_shapes import VOCABULARY
from bench.harness.jena import Jena, export
from bench.harness.measuring import Figure, seconds
from bench.harness.setting import Setting

_ROUNDS = 3


class _Cost(NamedTuple):
    elapsed: float
    processor: float


def measure(setting: Setting) -> Iterator[Figure]:
    if not VOCABULARY.is_dir():
        print(f"{VOCABULARY} is absent, so Jena has no shapes to run.")
        return
    file = setting.national_file
    jena = Jena(setting.folder)
    graph = jena.with_background(export(file, file.stem, setting.folder))
    command = [sys.executable, "-m", "rinf_cli", "validate", str(file)]
    validate = partial(subprocess.run, command, check=True, stdout=subprocess.DEVNULL)
    ours = _Cost(*map(median, zip(*(_cost(validate) for _ in range(_ROUNDS)), strict=True)))
    theirs = _cost(partial(jena.validate, graph))
    basis = (
        f"{ours.elapsed:.2f} s (median of {_ROUNDS}) against {theirs.elapsed:.1f} s. In processor time "
        f"{theirs.processor / ours.processor:.1f} times: {ours.processor:.2f} s against {theirs.processor:.1f} s."
    )
    ratio = theirs.elapsed / ours.elapsed
    yield Figure(f"rinf validate {file.name}", ratio, "times as fast as Jena", 20, basis, at_least=True)


def _cost(run: Callable[[], object]) -> _Cost:
    before = _processor_seconds_of_children()
    return _Cost(seconds(run), _processor_seconds_of_children() - before)


def _processor_seconds_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
