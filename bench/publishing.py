"""A national file, from upload to readable."""

from collections.abc import Iterator
from functools import partial
from statistics import median

from bench.harness.measuring import Figure, bare_lxml_pass, python_memory, seconds
from bench.harness.setting import Setting, published, wait_for_history

_ROUNDS = 3


def measure(setting: Setting) -> Iterator[Figure]:
    file = setting.national_file
    baselines, times = [], []
    with setting.register() as (register, client), python_memory(register.process.pid) as peaks:

        def publish_and_read(name: str) -> None:
            published(client.submit(file, name))
            client.get("/sections", dataset=name, limit=1)

        for round in range(_ROUNDS):
            baselines.append(bare_lxml_pass(file))
            times.append(seconds(partial(publish_and_read, f"BENCH-{round}")))
            wait_for_history(client, f"BENCH-{round}")  # Or it would slow the next baseline.
        client.request("GET", "/datasets/BENCH-0/export")
    basis = f"{median(times):.2f} s against {median(baselines):.2f} s, medians of {_ROUNDS}."
    yield Figure(
        f"{file.name}, upload to readable", median(times) / median(baselines), "lxml passes", 6, basis
    )
    yield Figure("The largest Python process", max(peaks.values()), "MB", 500)
