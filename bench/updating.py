"""A partial update, from POST to readable."""

from collections.abc import Iterator
from functools import partial
from statistics import median

from bench.harness.measuring import Figure, p95, seconds
from bench.harness.setting import Setting, published, wait_for_history, zipped_sample
from rinf_cli.client import Client, Json

_ROUNDS = 300
_WARM_UP = 20


def speed_changes(client: Client, dataset: str, limit: int = 500) -> list[Json]:
    """One change for each of many sections, still without its value."""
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


def update_body(change: Json) -> Json:
    """No track has a speed that ends in 1, 2, 3 or 4, and none gets the same one twice running."""
    change["value"] = 21 + (change.get("value", 21) - 20) % 4
    return {"changes": [change]}


def post_update(client: Client, dataset: str, change: Json) -> str:
    return str(client.request("POST", f"/datasets/{dataset}/updates", json=update_body(change)).json()["id"])


def update_and_wait(client: Client, dataset: str, change: Json) -> None:
    published(client.wait(post_update(client, dataset, change)))


def measure(setting: Setting) -> Iterator[Figure]:
    files = {"LARGE": setting.national_file, "SMALL": zipped_sample(setting.folder, 7)}
    times: dict[str, list[float]] = {name: [] for name in files}
    with setting.register() as (_, client):
        for name, file in files.items():
            published(client.submit(file, name))
            wait_for_history(client, name)
        changes = {name: speed_changes(client, name) for name in files}
        for round in range(_WARM_UP + _ROUNDS):
            for name, own in changes.items():
                times[name].append(
                    1000 * seconds(partial(update_and_wait, client, name, own[round % len(own)]))
                )
    large, small = (times[name][_WARM_UP:] for name in files)
    basis = f"Median {median(large):.0f} ms, {_ROUNDS} updates of {setting.national_file.name}."
    yield Figure("Update to readable, p95", p95(large), "ms", 150, basis)
    basis = f"{p95(large):.0f} ms against {p95(small):.0f} ms, taken in turns."
    yield Figure("The same against a six-section dataset", p95(large) / p95(small), "times", 1.5, basis)
