"""Measures `rinf validate`, from process start to exit."""

from collections.abc import Iterator

from bench.harness.environment import Environment
from bench.harness.measurements import Measurement, summarise_ratio, time_baseline, time_validate

_ROUNDS = 3


def measure(env: Environment) -> Iterator[Measurement]:
    file = env.national_file
    for flags in ([], ["--quality"]):
        rounds = [(time_baseline(file), time_validate(file, *flags)) for _ in range(_ROUNDS)]
        baselines, times = zip(*rounds, strict=True)
        yield summarise_ratio(" ".join(["rinf validate", file.name, *flags]), times, baselines, 2.5)
