"""Measures searches, with their total counts, over HTTP on the large sample network."""

from collections.abc import Iterator
from functools import partial
from random import Random

from bench.harness.environment import Environment
from bench.harness.measurements import Measurement, summarise_latency, time_call
from rinf_cli.client import Client, Json

_ROUNDS = 60
_WARM_UP = 5


def build_queries(section: Json, speed: int) -> dict[str, tuple[str, Json]]:
    name, x, y = section["start_name"], section["start_longitude"], section["start_latitude"]
    box, fast = f"{x - 0.2},{y - 0.1},{x + 0.2},{y + 0.1}", f"1.1.1.1.2.5>={speed}"
    return {
        "points by name": ("/operational-points", {"q": name}),
        "points by a mistyped name": ("/operational-points", {"q": name[:2] + name[3] + name[2] + name[4:]}),
        "points by ID": ("/operational-points", {"q": section["start"]}),
        "points in a box": ("/operational-points", {"bbox": box}),
        "sections by name": ("/sections", {"q": name}),
        "sections of a line": ("/sections", {"line": section["line"]}),
        "sections in a box": ("/sections", {"bbox": box}),
        "sections by speed in a dataset": ("/sections", {"where": fast, "dataset": section["dataset"]}),
        "sections by speed": ("/sections", {"where": fast}),
        "tracks by speed and gauge": ("/tracks", {"where": [fast, "ITP_NomGauge=1435"]}),
        "sections by speed in a box": ("/sections", {"where": fast, "bbox": box}),
        "sections by speed, with facets": ("/sections", {"where": fast, "facet": "country,manager"}),
        "sections in a polygon": ("/sections", {"polygon": f"{x - 0.3},{y},{x + 0.3},{y},{x},{y + 0.3}"}),
        "tracks in a box": ("/tracks", {"bbox": box}),
        "tunnels by length": ("/tunnels", {"where": "ITU_Length>500"}),
        "suggestions": ("/suggestions", {"q": name[:4]}),
    }


def time_queries(client: Client, rounds: int) -> dict[str, list[float]]:
    rng = Random(1)
    sections = [item for item in client.get("/sections", limit=5000)["items"] if len(item["start_name"]) > 3]
    times: dict[str, list[float]] = {}
    for section in rng.choices(sections, k=_WARM_UP + rounds):
        for label, (path, query) in build_queries(section, rng.choice([120, 160, 200])).items():
            times.setdefault(label, []).append(1000 * time_call(partial(client.get, path, **query)))
    return {label: samples[_WARM_UP:] for label, samples in times.items()}


def measure(env: Environment) -> Iterator[Measurement]:
    times = time_queries(env.large_register().client, _ROUNDS)
    times["all of these"] = [sample for samples in times.values() for sample in samples]
    for label, samples in times.items():
        detail = f"{len(samples)} searches among {env.points:,} points"
        yield summarise_latency(f"Search, {label}, p95", samples, 50, detail)
