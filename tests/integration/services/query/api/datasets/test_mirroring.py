"""The feed of changes, read directly and by the program in docs/data-users/index.md."""

import base64
import json
import sqlite3
import subprocess
import sys
import zlib
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from rinf_query.api.datasets.feed.pages import PAGE_BYTES
from tests.harness.accounts import sql
from tests.harness.builders.restricted_line import TERMS, RestrictedLine, decided
from tests.harness.commands import rebuild
from tests.harness.doc_pages import ROOT, Page
from tests.harness.networks import dataset, point, railway_line
from tests.harness.register import Register
from tests.harness.submitting import new_name, publish, speed_change, update

[PROGRAM] = [
    each.code for each in Page(ROOT / "docs/data-users/index.md").examples if each.language == "python"
]
DYING = """
import os, urllib.request
real, answers = urllib.request.urlopen, iter(range(2))
urllib.request.urlopen = lambda *a, **k: os._exit(9) if next(answers, None) is None else real(*a, **k)
"""
"""Ends the program without any cleaning up, as it asks for its third page."""


class Mirror:
    def __init__(self, register, folder, *names):
        self.register, self.folder, self.names = register, folder, names

    def run(self, prelude="", limit=2):
        env = {"RINF_URL": self.register.url, "FEED_OPTIONS": f"dataset={','.join(self.names)}&limit={limit}"}
        command = [sys.executable, "-c", prelude + PROGRAM]
        return subprocess.run(command, cwd=self.folder, env=env, timeout=120, check=False).returncode

    def held(self, name):
        with closing(sqlite3.connect(self.folder / "mirror.sqlite")) as db:
            rows = db.execute("SELECT kind, descriptions FROM elements WHERE dataset = ?", [name]).fetchall()
        return sorted((kind, json.dumps(one)) for kind, text in rows for one in json.loads(text))

    def exported(self, name, **query):
        file = self.register.anonymous.get(
            f"/datasets/{name}/export", params={"format": "json", **query}
        ).json()
        kinds = {"operational_point": file.pop("operational_points"), "section": file.pop("sections")}
        return sorted(
            (kind, json.dumps(one)) for kind, own in (kinds | {"header": [file]}).items() for one in own
        )

    def is_current(self):
        return self.run() == 0 and all(self.held(name) == self.exported(name) for name in self.names)


def read(register, *names, **query):
    answer = register.anonymous.get("/changes", params={"dataset": names, **query})
    assert answer.status_code == 200, answer.text
    return answer.json()


def ends(page):
    return [(item["dataset"], item["version"]) for item in page["items"] if item["type"] == "end"]


def with_subset(a, b, speed):
    points = [
        {
            "id": id,
            "name": id,
            "type": "station",
            "taf_tap_code": {"applicability": "N"},
            "position": {"latitude": 50 + n * 0.085, "longitude": 14},
            "railway_locations": [{"line": "1", "km": n * 10}],
        }
        for n, id in enumerate((a, b))
    ]
    section = {"line": "1", "start": a, "end": b, "length_km": 10, "manager": "0099", "nature": "10"}
    section["tracks"] = [{"id": "1", "direction": "30", "subsets": ["main"]}]
    subsets = [{"id": "main", "parameters": {"IPP_MaxSpeed": speed}}]
    file = {"country": "XT", "subsets": subsets, "operational_points": points, "sections": [section]}
    return json.dumps(file).encode()


def test_a_mirror_equals_the_exports_after_files_updates_withdrawals_and_an_interruption(register, tmp_path):
    one, other, a, b, c, d, x, y = (new_name() for _ in range(8))
    mirror = Mirror(register, tmp_path, one, other)
    periods = [point(d, "Old", valid=(None, "2030-12-31")), point(d, "Nový", valid=("2031-01-01",))]
    publish(register.admin, one, dataset(*railway_line(a, b, c), *periods))
    publish(register.admin, other, with_subset(x, y, 100))
    assert mirror.is_current()

    publish(register.admin, one, dataset(*railway_line(a, b, c, speed=80), periods[0], point(new_name())))
    assert mirror.run(DYING) == 9
    assert mirror.held(one) == mirror.exported(one, version=1)

    assert update(register.admin, one, speed_change(a, b, 60))["status"] == "published"
    assert update(register.admin, one, {"op": "withdraw", "point": d})["status"] == "published"
    publish(register.admin, other, with_subset(x, y, 120))
    assert mirror.is_current()

    publish(register.admin, one, dataset(*railway_line(a, b)), allow_withdrawals=True)
    sql(register, "UPDATE history.versions SET purged = true WHERE dataset = $1 AND version < 5", one)
    assert mirror.is_current()
    assert ends(read(register, one, start="earliest")) == [(one, 5)]


@pytest.fixture(scope="module")
def story(register):
    """Two versions of one dataset, with the only one of another between them."""
    one, other, a, b = (new_name() for _ in range(4))
    before = read(register, one, other)
    publish(register.admin, one, dataset(*railway_line(a, b)))
    publish(register.admin, other, dataset(point(new_name())))
    update(register.admin, one, speed_change(a, b, 60))
    return one, other, before["cursor"]


def test_versions_come_in_order_and_the_same_on_pages_of_any_size(register, story):
    one, other, cursor = story
    whole = read(register, one, other, after=cursor)
    assert ends(whole) == [(one, 1), (other, 1), (one, 2)]
    assert [item["type"] for item in whole["items"][-3:]] == ["begin", "put", "end"]
    items, page = [], {"cursor": cursor, "more": True}
    while page["more"]:
        page = read(register, one, other, after=page["cursor"], limit=1)
        items += page["items"]
    assert (items, page["cursor"]) == (whole["items"], whole["cursor"])


def test_a_new_mirror_starts_from_the_present_or_from_now_on(register, story):
    one, other, _ = story
    copy, now = read(register, one, other), read(register, one, other, start="now")
    assert ends(copy) == [(other, 1), (one, 2)]
    assert (now["items"], now["cursor"]) == ([], copy["cursor"])


def test_a_version_that_turns_up_after_a_later_one_is_not_skipped(register, story):
    one, other, _ = story
    ahead = read(register, one)["cursor"]
    assert ends(read(register, one, other, after=ahead)) == [(other, 1)]


def test_a_cursor_from_a_history_that_a_restore_has_lost_is_told_what_to_copy_again(register, story):
    one, other, _ = story
    place = json.loads(zlib.decompress(base64.urlsafe_b64decode(read(register, one, other)["cursor"] + "==")))
    for lost in ([3, "00000000"], [2, "00000000"]):
        place["held"][one] = lost
        cursor = base64.urlsafe_b64encode(zlib.compress(json.dumps(place).encode())).decode()
        answer = register.anonymous.get("/changes", params={"after": cursor, "dataset": [one, other]})
        assert (answer.status_code, answer.json()["datasets"]) == (410, [one])
        assert ends(read(register, one, other, after=answer.json()["cursor"])) == [(one, 2)]


def test_a_mirror_gets_each_closure_and_a_reader_that_did_not_ask_gets_none(register, tmp_path):
    railway = RestrictedLine(register)
    client, name, mirror = railway.client, railway.name, Mirror(register, tmp_path, railway.name)
    released = read(register, name)["cursor"]
    inside_a_version = read(register, name, limit=2, restrictions=True)["cursor"]

    def sent(cursor, **query):
        items = read(register, name, after=cursor, **query)["items"]
        return [(each["type"], each.get("restriction", {}).get("speed_kmh")) for each in items]

    decided(client, client.post(railway.path, json=TERMS))
    caught_up = read(register, name, after=released, restrictions=True)["cursor"]
    with ThreadPoolExecutor(1) as thread:
        waiting = thread.submit(sent, caught_up, wait=600)
        decided(client, client.patch(f"{railway.path}/R1", json={"speed_kmh": 0}))
        assert waiting.result() == [("restriction", 0)]
    assert (sent(released), sent(released, restrictions=True)) == ([], [("restriction", 0)])
    assert sent(inside_a_version)[-2:] == [("end", None), ("restriction", 0)]

    place = json.loads(zlib.decompress(base64.urlsafe_b64decode(caught_up + "==")))
    place["restrictions"][name] = [2, "00000000"]
    lost = base64.urlsafe_b64encode(zlib.compress(json.dumps(place).encode())).decode()
    assert sent(lost) == [("drop_restrictions", None), ("restriction", 0)]

    assert mirror.is_current()
    with closing(sqlite3.connect(tmp_path / "mirror.sqlite")) as db:
        [(held,)] = db.execute("SELECT restriction FROM restrictions")
    assert json.loads(held) == client.get(f"{railway.path}/R1").json()


def test_a_waiting_reader_is_answered_by_the_next_version(register):
    name = new_name()
    with ThreadPoolExecutor(1) as thread:
        waiting = thread.submit(read, register, name, new_name(), wait=600, start="earliest")
        publish(register.admin, name, dataset(point(new_name())))
        assert ends(waiting.result()) == [(name, 1)]


@pytest.mark.parametrize("cursor", ["1", "é", "eJwDAAAAAAE", "eJyrVspIzUlRsqquBQAS"])
def test_a_cursor_that_is_none_is_refused(register, cursor):
    answer = register.anonymous.get("/changes", params={"after": cursor})
    assert (answer.status_code, answer.json()["type"]) == (422, "urn:rinf:problem:invalid-cursor")


@pytest.mark.long
def test_a_country_comes_in_pages_of_bounded_size(register, shared_data, tmp_path):
    name = new_name()
    publish(register.admin, name, (shared_data / "national" / "NL.zip").read_bytes())
    answer = register.anonymous.get("/changes", params={"dataset": name, "limit": 10_000})
    assert answer.json()["more"]
    assert PAGE_BYTES < len(answer.content) < 1.2 * PAGE_BYTES
    mirror = Mirror(register, tmp_path, name)
    assert mirror.run(limit=10_000) == 0
    assert mirror.held(name) == mirror.exported(name)


@pytest.mark.long
def test_a_cursor_in_mid_version_outlasts_a_rebuild(servers, tmp_path):
    with Register(servers, tmp_path) as register:
        publish(register.admin, "XT", dataset(*railway_line("XTA", "XTB")))
        update(register.admin, "XT", speed_change("XTA", "XTB", 60))
        cursor = read(register, start="earliest", limit=3)["cursor"]
        rest = read(register, after=cursor)
        rebuild(register, "history")
        assert ends(rest) == [("XT", 1), ("XT", 2)]
        assert read(register, after=cursor) == rest
