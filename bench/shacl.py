"""Compares `rinf validate` with Apache Jena running ERA's shapes, each from process start to exit."""

import resource
from collections.abc import Callable, Iterator
from functools import partial
from statistics import median
from typing import NamedTuple

from bench.harness.environment import Environment
from bench.harness.era_shapes import VOCABULARY
from bench.harness.jena import Jena, export_turtle
from bench.harness.measurements import Measurement, time_call, time_validate

_ROUNDS = 3


class _Cost(NamedTuple):
    elapsed: float
    cpu: float


def measure(env: Environment) -> Iterator[Measurement]:
    if not VOCABULARY.is_dir():
        print(f"{VOCABULARY} is absent, so Jena has no shapes to run.")
        return
    file = env.national_file
    jena = Jena.for_3_0(env.folder)
    graph = jena.with_background(export_turtle(file, file.stem, env.folder))
    validate = partial(time_validate, file)
    ours = _Cost(*map(median, zip(*(_measure_cost(validate) for _ in range(_ROUNDS)), strict=True)))
    theirs = _measure_cost(partial(jena.validate, graph))
    note = (
        f"{ours.elapsed:.2f} s (median of {_ROUNDS}) against {theirs.elapsed:.1f} s. In processor time "
        f"{theirs.cpu / ours.cpu:.1f} times: {ours.cpu:.2f} s against {theirs.cpu:.1f} s."
    )
    ratio = theirs.elapsed / ours.elapsed
    yield Measurement(f"rinf validate {file.name}", ratio, "times as fast as Jena", 20, note, at_least=True)


def _measure_cost(run: Callable[[], object]) -> _Cost:
    before = _child_cpu_seconds()
    return _Cost(time_call(run), _child_cpu_seconds() - before)


def _child_cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
