"""What follows a split, a join and a renaming, through all services."""

import json

import pytest
from typer.testing import CliRunner

from rinf_cli.main import app
from tests.harness.builders.restricted_line import decided
from tests.harness.builders.triangle import Triangle
from tests.harness.commands import rebuild
from tests.harness.in_memory.structure import join, rename, rename_line, split
from tests.harness.networks import section
from tests.harness.submitting import findings, new_name, submit, update
from tests.harness.waiting import wait_until


class Works(Triangle):
    def edit(self, *changes, **terms):
        status = update(self.manager, self.name, *changes, **terms)
        assert status["status"] == "published", findings(self.manager, status)
        return status

    def split(self, at):
        return split(self.a, self.b, at=at, km=4, distance_km=4)

    def points(self, **query):
        route = self.client.get("/routes", params={"from": self.a, "to": self.c, **query}).json()
        return [leg["to"]["id"] for leg in route["legs"]]

    def change_alerts(self, count):
        wait_until(lambda: len(self.alerts("change")) >= count)
        return self.alerts("change")


@pytest.fixture
def net(register):
    return Works(register)


def test_routes_assessments_subscriptions_and_timelines_follow_with_no_false_alert(net):
    halt, town, middle = new_name(), new_name(), new_name()
    scope = {"datasets": [net.name], "lines": ["1"]}
    judged = net.post(
        "/assessments", vehicle=net.vehicle, row=11, scope=scope, outcome="incompatible", reason="No."
    )
    assert net.next_alert()["verdict"] == "incompatible"
    net.post("/saved-routes", **{"from": net.c, "to": net.a}, via=[net.b], vehicle=net.vehicle)
    net.settle()
    net.post(
        "/subscriptions",
        filter={"datasets": [net.name], "sections": [{"line": "1", "start": net.a, "end": net.b}]},
    )

    changes = net.split(halt), rename(net.c, town), rename(net.b, middle), rename_line()
    tried = submit(
        net.manager, net.name, json.dumps({"changes": changes}).encode(), to="updates", dry_run=True
    )
    assert [
        tried["watched_routes"][each] for each in ("touched", "broken", "worsened", "moved", "mended")
    ] == [2, 0, 0, 0, 0]
    published = net.edit(changes[0])
    assert [each["successor"] for each in published["successions"]] == [
        ["1", net.a, halt],
        ["1", halt, net.b],
        [halt],
    ]
    net.edit(*changes[1:])
    net.edit(join(middle))
    net.change(halt, town, 90, line="7", effective_from="2080-01-01")
    net.settle()

    assert len(net.alerts("route_verdict")) == 1
    assert net.client.get(f"/assessments/{judged['id']}").json()["status"] == "active"
    assert {each["verdict"] for each in net.client.get("/saved-routes").json()["items"]} == {"incompatible"}
    assert net.points() == [halt, town]
    newest, *_, first = net.change_alerts(4)
    assert first["summary"] == f"{net.name} version 2: 1 section split"
    assert not any("withdrawn" in line for line in first["lines"])
    assert "100 → 90 km/h" in newest["lines"][0]

    gone = net.client.get(f"/operational-points/{net.c}").json()
    assert (gone["status"], gone["succession"]["successors"][0]["id"]) == (404, town)
    half = {"line": "7", "start": net.a, "end": halt}
    timeline = net.client.get("/sections/timeline", params=half).json()["items"]
    assert [(each["version"], each["line"], each["end"]) for each in timeline] == [
        (3, "7", halt),
        (2, "1", halt),
        (1, "1", net.b),
    ]
    listed = net.client.get(f"/submissions/{published['id']}/changes").json()["items"]
    assert {each["succession"]["how"] for each in listed} == {"split"}


@pytest.mark.long
def test_a_closure_holds_through_the_commands_a_revert_and_a_rebuild(net, register):
    closure = {"id": "works", "line": "1", "from_point": net.a, "to_point": net.b, "speed_kmh": 0}
    path, halt = f"/datasets/{net.name}/speed-restrictions", new_name()
    net.publish(
        "ab",
        "bc",
        further=[section(net.a, net.d, line="2", length=15), section(net.d, net.c, line="2", length=15)],
    )
    assert decided(net.manager, net.manager.post(path, json=closure))["status"] == "published"
    wait_until(lambda: net.client.get(net.path).json()["outlook"][0]["way"]["length_km"] == 30)

    def rinf(*arguments):
        done = CliRunner().invoke(app, [*arguments, "--dataset", net.name, "--json"], env=register.env)
        assert done.exit_code == 0, done.output
        assert net.points() == [net.d, net.c]
        return json.loads(done.stdout)

    rinf("split", "1", net.a, net.b, "--at", halt, "--distance-km", "4", "--name", "Halt")
    rinf("join", net.b)
    renamed = rinf("rename", "line", "1", "7")
    rinf("rename", "point", halt, new_name())
    rebuild(register, "projection", "validation")
    rinf("revert", rinf("rename", "line", "7", "8")["id"])
    assert renamed["successions"][0]["successor"][0] == "7"
    assert decided(net.manager, net.manager.delete(f"{path}/works"))["status"] == "published"
    wait_until(lambda: net.client.get(net.path).json()["outlook"][0]["way"]["length_km"] == 20)
