"""Measures the latency from posting a partial update until it is readable."""

from collections.abc import Iterator
from functools import partial

from bench.harness.environment import Environment, require_published, wait_for_history, write_zipped_sample
from bench.harness.measurements import Measurement, p95, summarise_latency, time_call
from rinf_cli.client import Client, Json

_ROUNDS = 300
_WARM_UP = 20


def build_speed_changes(client: Client, dataset: str, limit: int = 500) -> list[Json]:
    """Return a change of speed for each of many sections. `next_update` fills in the value."""
    sections = client.get("/sections", dataset=dataset, limit=limit)["items"]
    return [
        {
            "op": "set",
            "section": {key: section[key] for key in ("line", "start", "end")},
            "track": section["track_ids"][0],
            "parameter": "1.1.1.1.2.5",
        }
        for section in sections
        if section["nature"] == "10"
    ]


def next_update(change: Json) -> Json:
    """Give the change its next speed, from 21 to 24. No track has these, so every update changes something."""
    change["value"] = 21 + (change.get("value", 21) - 20) % 4
    return {"changes": [change]}


def post_update(client: Client, dataset: str, change: Json) -> str:
    return str(client.request("POST", f"/datasets/{dataset}/updates", json=next_update(change)).json()["id"])


def update_and_wait(client: Client, dataset: str, change: Json) -> None:
    require_published(client.wait(post_update(client, dataset, change)))


def measure(env: Environment) -> Iterator[Measurement]:
    files = {"LARGE": env.national_file, "SMALL": write_zipped_sample(env.folder, 7)}
    times: dict[str, list[float]] = {name: [] for name in files}
    with env.start_register() as (_, client):
        for name, file in files.items():
            require_published(client.submit(file, name))
            wait_for_history(client, name)
        changes = {name: build_speed_changes(client, name) for name in files}
        for round in range(_WARM_UP + _ROUNDS):
            for name, choices in changes.items():
                times[name].append(
                    1000 * time_call(partial(update_and_wait, client, name, choices[round % len(choices)]))
                )
    large, small = (times[name][_WARM_UP:] for name in files)
    detail = f"{_ROUNDS} updates of {env.national_file.name}"
    yield summarise_latency("Update to readable, p95", large, 150, detail)
    note = f"{p95(large):.0f} ms against {p95(small):.0f} ms, taken in turns."
    yield Measurement("The same against a six-section dataset", p95(large) / p95(small), "times", 1.5, note)
