"""Routes over linear elements through the whole register."""

from datetime import UTC, datetime, timedelta

import pytest
from typer.testing import CliRunner

from rinf_cli.main import app
from rinf_contracts.rights import Role
from tests.harness.accounts import account
from tests.harness.builders.track_railways import ELECTRIC, UNWIRED, WIRED, at, fork, passing_loop
from tests.harness.submitting import new_name, publish, update
from tests.harness.waiting import wait_until


@pytest.fixture
def name():
    return new_name()


def publish_plan(register, name, plan):
    """Give the points IDs that no other test uses."""
    for point in plan.points.values():
        point["id"] = name + point["id"]
    for section in plan.sections.values():
        section |= {end: name + section[end] for end in ("start", "end")}
    publish(register.admin, name, plan.file())


def close(register, name, relation, **terms):
    change = {"op": "set", "net_relation": relation, "parameter": "navigability", "value": "None", **terms}
    assert update(register.admin, name, change)["status"] == "published"


def test_a_route_obeys_a_changed_relation_at_once_and_remembers_the_past(register, name):
    plan = passing_loop()
    plan.others["signals"] = [{"id": "main", "name": "S1", "references": at("main", 10)}]
    publish_plan(register, name, plan)

    def tracks(**options):
        route = register.admin.get("/routes", params={"from": name + "A", "to": name + "C", **options}).json()
        return route["path"]["points"][1]["tracks"]

    assert tracks() == ["1"]
    before = datetime.now(UTC).isoformat()
    close(register, name, "ab1-0main")
    assert (tracks(), tracks(known_at=before)) == (["2"], ["1"])


def test_the_command_line_and_the_route_book_mark_a_reversal(register, name):
    publish_plan(register, name, fork())
    ends = [name + "B", name + "C"]

    def rinf(command, *options):
        return CliRunner().invoke(app, [command, *ends, *options, "--url", register.url]).output

    reversal = "The train reverses in A, on track 1, at km 8.000."
    assert all(words in rinf("route", "--path") for words in (reversal, "16,400 m on linear elements", "jb"))
    assert reversal in rinf("check", "--vehicle", "diesel-railcar")
    assert "must reverse" in rinf("route", "--no-reversal")
    book = register.admin.get("/route-book", params={"from": ends[0], "to": ends[1]})
    assert book.content.startswith(b"%PDF")


def test_a_watched_route_is_checked_again_when_a_relation_on_it_is_to_close(register, name):
    publish_plan(register, name, passing_loop(WIRED, UNWIRED))
    client = account(register, Role.RAILWAY_UNDERTAKING).client
    asked = {"from": name + "A", "to": name + "C", "vehicle": ELECTRIC}
    path = f"/saved-routes/{client.post('/saved-routes', json=asked).json()['id']}"
    first = datetime.now(UTC).date() + timedelta(days=30)
    close(register, name, "ab1-0main", effective_from=str(first))
    outlook = wait_until(lambda: client.get(path).json()["outlook"][1:], 60)
    assert [(each["first_day"], each["verdict"]) for each in outlook] == [(str(first), "incompatible")]
