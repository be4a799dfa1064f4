"""Holds the readiness report of a handover against Apache Jena running ERA's shapes 3.1.7."""

from collections.abc import Iterator

from bench.harness.environment import Environment
from bench.harness.era_shapes_3_1 import FOLDER
from bench.harness.jena import Jena, read_elements
from bench.harness.measurements import Measurement
from bench.harness.predictions import compare


def measure(env: Environment) -> Iterator[Measurement]:
    if not FOLDER.is_dir():
        print(f"{FOLDER} is absent, so Jena has no shapes to run.")
        return
    file = env.national_file
    result = compare(Jena.for_3_1(env.folder), file.stem, read_elements(file), env.folder)
    note = f"Jena finds {len(result.found):,}. Missed: {len(result.missed):,}. False: {len(result.false):,}."
    yield Measurement(f"Readiness of {file.name}", len(result.missed | result.false), "differences", 0, note)
