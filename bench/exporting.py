"""Compares the export in vocabulary 3.1 with that in 3.0, from the stored elements to the last byte of Turtle."""

import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from statistics import median

from bench.harness.environment import Environment
from bench.harness.jena import read_elements
from bench.harness.measurements import Measurement
from rinf_cli.sample import generate
from rinf_contracts.records import compress, encode_parts
from rinf_query.api.datasets.exports.response import write_export
from rinf_rdf.terms import Vocabulary

_ROUNDS = 3
_SAMPLE_POINTS = 1000


def measure(env: Environment) -> Iterator[Measurement]:
    sample = env.folder / "sample-with-topology.json"
    with sample.open("wb") as file:
        generate(size=_SAMPLE_POINTS, countries=1)[0].write_with_topology(file)
    for path in (sample, env.national_file):
        yield _compare(path)


def _compare(file: Path) -> Measurement:
    bodies = [compress(encode_parts([part])) for part in read_elements(file)]
    rounds = []
    # A fresh process for each, as a large export has in the register, so that none profits from another's caches.
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for _ in range(_ROUNDS):
            rounds.append([pool.submit(_time_export, bodies, each).result() for each in ("3.0", "3.1")])
    older, newer = map(median, zip(*rounds, strict=True))
    note = f"{newer:.2f} s of processor time against {older:.2f} s, medians of {_ROUNDS}."
    return Measurement(f"Export of {file.name} in 3.1", newer / older, "x the export in 3.0", 1.5, note)


def _time_export(bodies: Sequence[bytes], vocabulary: Vocabulary) -> float:
    start = time.process_time()
    for _ in write_export("XA", bodies, "ttl", None, vocabulary):
        pass
    return time.process_time() - start
