"""Measures what 1,000 standing updates add to the time of a national file, from upload to decision."""

import json
import statistics
from collections.abc import Iterator
from functools import partial
from itertools import islice

from bench.harness.environment import Environment, load_files, require_published, wait_for_history
from bench.harness.measurements import Measurement, time_call
from rinf_cli.client import Client
from rinf_contracts.network import Kind
from rinf_validation.formats.datasets.reader import read_dataset

_UPDATES = 1000
_ROUNDS = 5
_TARGET = 1.2


def measure(env: Environment) -> Iterator[Measurement]:
    """The file changes nothing else, so no time for storing a new version hides that of the merge."""
    with env.start_register() as (_, client):
        load_files(client, {"PLAIN": env.national_file, "MERGED": env.national_file})
        _send_updates(env, client)

        def submit(dataset: str, kept: int, *, dry_run: bool) -> None:
            options = {"keep_updates": True, "dry_run": dry_run}
            status = client.wait(client.upload(env.national_file, dataset, options=options))
            if status["status"] == "rejected" or status.get("standing_updates", {}).get("kept", 0) < kept:
                raise RuntimeError(f"The updates were not kept: {status}")

        for name, dry_run in (
            ("The first file after the updates, as a dry run", True),
            ("Each later file", False),
        ):
            plain, merged = [], []
            for _round in range(_ROUNDS):
                plain.append(time_call(partial(submit, "PLAIN", 0, dry_run=dry_run)))
                merged.append(time_call(partial(submit, "MERGED", _UPDATES, dry_run=dry_run)))
            taken, base = statistics.median(merged), statistics.median(plain)
            note = (
                f"{taken:.2f} s with {_UPDATES:,} updates kept, {base:.2f} s with none, medians of {_ROUNDS}."
            )
            yield Measurement(name, taken / base, "times", _TARGET, note)


def _send_updates(env: Environment, client: Client) -> None:
    """Send each as an update of its own, and to another section."""
    with env.national_file.open("rb") as file:
        targets = {
            located.element.identity(): track.identity()[0]
            for located in read_dataset(file)
            if located.element.kind is Kind.SECTION
            for track in located.element.parts
            if any(entry.name == "IPP_MaxSpeed" and entry.given for entry in track.entries)
        }
    ids = []
    for identity, track in islice(targets.items(), _UPDATES):
        section = dict(zip(("line", "start", "end"), identity, strict=True))
        change = {"op": "set", "section": section, "track": track, "parameter": "IPP_MaxSpeed", "value": 33}
        body = json.dumps({"changes": [change]})
        ids.append(client.request("POST", "/datasets/MERGED/updates", content=body).json()["id"])
    require_published(client.wait(ids[-1]))
    wait_for_history(client, "MERGED")
