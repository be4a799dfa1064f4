"""A layout's way through the log, and its check against the register."""

import json

import pytest
from typer.testing import CliRunner

from rinf_cli.main import app
from rinf_contracts.rights import Role
from rinf_etcs.example import example
from tests.harness.accounts import account
from tests.harness.commands import rebuild
from tests.harness.networks import dataset, parameter, point, section, track
from tests.harness.register import Register
from tests.harness.submitting import decided, findings, new_name, publish, submit
from tests.harness.waiting import wait_until

STATION_TRACKS = "".join(
    f'<OPTrack><OPTrackIMCode Value="0099"/><OPTrackIdentification Value="{id}"/></OPTrack>' for id in "1234"
)


class LayoutManager:
    """The example layout, and a dataset that has its points and section but says other things of them."""

    def __init__(self, register):
        self.name, self.a, self.b = new_name(), new_name(), new_name()
        self.account = account(register, Role.INFRASTRUCTURE_MANAGER, datasets=[self.name])
        self.client, self.path = self.account.client, f"/datasets/{self.name}/layouts/main"
        self.layout = example().model_dump(mode="json", exclude_unset=True) | {"dataset": self.name}
        self.layout["line"] |= {"id": "1", "etcs_baseline": "baseline 3 release 2"}
        self.layout["rbcs"][0]["phone"] = "+420 123 456"
        for station, id in zip(self.layout["stations"], (self.a, self.b), strict=True):
            station["operational_point"] = id
        self.layout["sections"][0] |= {"start": self.b, "end": self.a}

    def publish_network(self):
        two_levels = [parameter("CPE_Level", code, set=code) for code in ("20", "60")]
        two_levels.append(parameter("CPE_Baseline", "20", set="20"))
        tracks = track("1", parameter("CPE_Level", "10")), track("2", *two_levels)
        ends = (
            point(self.a, inside=STATION_TRACKS),
            point(self.b, at=(50.085, 14), km=10, inside=STATION_TRACKS),
        )
        publish(self.client, self.name, dataset(*ends, section(self.a, self.b, *tracks)))

    def put(self, content=None, **options):
        answer = self.client.put(self.path, content=content or json.dumps(self.layout), params=options)
        assert answer.status_code == 202, answer.text
        return decided(self.client, answer.json()["id"])

    def get(self, path="", **query):
        return self.client.get(self.path + path, params=query).json()

    def align(self, **query):
        """The aspects that the offered update has mended."""
        before = self.get("/check", **query)
        status = submit(self.client, self.name, json.dumps(before["update"]), to="updates")
        assert status["status"] == "published", findings(self.client, status)
        after = self.get("/check", **query)
        assert after["update"] is None, after["disagreements"]
        assert after["disagreements"] == [each for each in before["disagreements"] if not each["mendable"]]
        return {each["aspect"] for each in before["disagreements"] if each["mendable"]}


@pytest.fixture
def manager(register):
    return LayoutManager(register)


def test_a_layout_has_versions_of_its_own_on_the_time_axis(manager):
    manager.publish_network()
    first, original = manager.put(), json.loads(json.dumps(manager.layout))
    manager.layout["signals"].reverse()
    assert [(each["status"], each["version"]) for each in (first, manager.put())] == [
        ("published", 1),
        ("unchanged", 1),
    ]
    manager.layout["line"]["etcs_version"] = "2.0"
    assert [manager.put(dry_run=True)["status"], manager.put()["version"]] == ["checked", 2]
    assert manager.get("/versions")["items"][0]["changes"] == ['Line: etcs_version from "2.1" to "2.0"']
    assert manager.get() == manager.layout
    assert manager.get(version=1) == manager.get(known_at=first["decided_at"]) == original
    assert manager.get(version=3)["status"] == manager.get(known_at="2001-01-01")["status"] == 404
    listed = manager.client.get("/layouts", params={"dataset": manager.name}).json()["items"]
    assert [(each["layout"], each["version"]) for each in listed] == [("main", 2)]
    assert manager.client.get(f"/datasets/{manager.name}").json()["version"] == 1
    assert manager.client.get(f"/submissions/{first['id']}/file").json() == original
    assert manager.client.get(f"/submissions/{first['id']}/changes").status_code == 404


def test_an_unreadable_layout_is_rejected_and_a_broken_rule_blocks_only_if_strict(manager):
    unreadable = manager.put(b'{"tracks": [{"id": "1", "length_m": "\\ud800"}]}')
    assert unreadable["status"] == "rejected"
    assert "$.tracks[0].length_m" in findings(manager.client, unreadable)[0]["message"]
    manager.layout["balise_groups"][1]["nid_bg"] = manager.layout["balise_groups"][0]["nid_bg"]
    strict, lenient = manager.put(strict=True), manager.put()
    assert (strict["status"], lenient["status"]) == ("rejected", "published")
    assert findings(manager.client, strict) == findings(manager.client, lenient) != []


def test_the_offered_update_is_published_and_leaves_nothing_that_it_could_mend(manager):
    manager.publish_network()
    manager.put()
    etcs = {"etcs_level", "etcs_baseline", "etcs_version", "rbc", "big_metal_mass"}
    assert manager.align() == etcs | {"speed", "class_b_system", "signal", "tunnel"}
    manager.layout["tunnels"][0]["to_m"] += 50
    manager.layout["tunnels"][1]["tunnel_id"] = "Another"
    manager.layout["signals"][3]["name"] = "Renamed"
    manager.put()
    assert manager.align(on="2090-01-01") >= {"tunnel"}
    assert manager.get("/check")["update"] is not None


def test_anyone_can_check_a_layout_and_learns_what_the_register_lacks(manager, register):
    manager.publish_network()
    manager.layout["stations"][0]["operational_point"] = "XT-NONE"
    manager.layout["line"]["class_b_system"] = "No such system"
    answer = manager.client.post("/layout-checks", json=manager.layout).json()
    lasting = {(each["aspect"], each["subject"]) for each in answer["disagreements"] if not each["mendable"]}
    assert {("reference", "A"), ("class_b_system", "L1")} <= lasting
    assert manager.get()["status"] == 404
    refused = [manager.client.post("/layout-checks", content=body) for body in (b"", b"[1", b" " * 2**21)]
    assert [each.status_code for each in refused] == [422, 422, 413]


def test_the_sender_is_confirmed_and_the_subscribers_whom_it_touches_are_alerted(manager, register, tmp_path):
    undertaking, own = account(register, Role.RAILWAY_UNDERTAKING).client, {"datasets": [manager.name]}
    manager.put()
    filters = [own, {"points": [manager.a]}, own | {"lines": ["2"]}]
    ids = [undertaking.post("/subscriptions", json={"filter": each}).json()["id"] for each in filters]
    manager.layout["tunnels"].pop()
    (file := tmp_path / "main.json").write_text(json.dumps(manager.layout))
    env = {"RINF_URL": register.url, "RINF_TOKEN": manager.account.token}
    result = CliRunner().invoke(app, ["etcs", "submit", str(file), "--dataset", manager.name], env=env)
    assert f"Published as version 2 of layout main of {manager.name}" in result.output
    alerts = wait_until(lambda: undertaking.get("/alerts").json()["items"])
    assert sorted(alert["subscription"] for alert in alerts) == sorted(ids[:2])
    assert (alerts[0]["layout_version"], alerts[0]["lines"]) == (2, ["Tunnels: L2-tunnel removed"])
    confirmed = manager.client.get("/confirmations").json()["items"]
    assert "layout main was published as version 2" in confirmed[0]["summary"]


@pytest.mark.long
def test_layouts_are_rebuilt_from_the_log(servers, tmp_path):
    with Register(servers, tmp_path) as register:
        manager = LayoutManager(register)
        manager.put()
        manager.layout["tunnels"].pop()
        last, versions = manager.put(), manager.get("/versions")
        rebuild(register, "validation", "projection")
        assert (manager.get("/versions"), manager.get()) == (versions, manager.layout)
        assert decided(manager.client, last["id"]) == last
        assert manager.put()["status"] == "unchanged"
