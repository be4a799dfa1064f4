"""Measures the time to load a network of Europe's size into an empty register."""

from collections.abc import Iterator

from bench.harness.environment import Environment
from bench.harness.measurements import Measurement


def measure(env: Environment) -> Iterator[Measurement]:
    large = env.large_register()
    sections = sum(dataset["counts"]["sections"] for dataset in large.client.get("/datasets")["items"])
    note = f"{env.points:,} points and {sections:,} sections, until history has them too."
    yield Measurement("Loading the large network", large.load_seconds, "s", 300, note)
