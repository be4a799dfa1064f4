"""Measures the time from uploading a national file until it is readable."""

from collections.abc import Iterator
from functools import partial

from bench.harness.environment import Environment, require_published, wait_for_history
from bench.harness.measurements import (
    Measurement,
    summarise_ratio,
    time_baseline,
    time_call,
    track_peak_memory,
)

_ROUNDS = 3


def measure(env: Environment) -> Iterator[Measurement]:
    file = env.national_file
    baselines, times = [], []
    with env.start_register() as (register, client), track_peak_memory(register.process.pid) as peaks:

        def publish_and_read(name: str) -> None:
            require_published(client.submit(file, name))
            client.get("/sections", dataset=name, limit=1)

        for round in range(_ROUNDS):
            baselines.append(time_baseline(file))
            times.append(time_call(partial(publish_and_read, f"BENCH-{round}")))
            wait_for_history(client, f"BENCH-{round}")  # The history consumer would slow the next baseline.
        client.request("GET", "/datasets/BENCH-0/export")
    yield summarise_ratio(f"{file.name}, upload to readable", times, baselines, 6)
    yield Measurement("The largest Python process", max(peaks.values()), "MB", 500)
