"""A network of Europe's size, loaded from nothing."""

from collections.abc import Iterator

from bench.harness.measuring import Figure
from bench.harness.setting import Setting


def measure(setting: Setting) -> Iterator[Figure]:
    large = setting.large()
    sections = sum(dataset["counts"]["sections"] for dataset in large.client.get("/datasets")["items"])
    basis = f"{setting.points:,} points and {sections:,} sections, until history has them too."
    yield Figure("Loading the large network", large.seconds, "s", 300, basis)
