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


class Site:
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
def site(register):
    return Site(register)


def test_a_layout_has_versions_of_its_own_on_the_time_axis(site):
    site.publish_network()
    first, original = site.put(), json.loads(json.dumps(site.layout))
    site.layout["signals"].reverse()
    assert [(each["status"], each["version"]) for each in (first, site.put())] == [
        ("published", 1),
        ("unchanged", 1),
    ]
    site.layout["line"]["etcs_version"] = "2.0"
    assert [site.put(dry_run=True)["status"], site.put()["version"]] == ["checked", 2]
    assert site.get("/versions")["items"][0]["changes"] == ['Line: etcs_version from "2.1" to "2.0"']
    assert site.get() == site.layout
    assert site.get(version=1) == site.get(known_at=first["decided_at"]) == original
    assert site.get(version=3)["status"] == site.get(known_at="2001-01-01")["status"] == 404
    listed = site.client.get("/layouts", params={"dataset": site.name}).json()["items"]
    assert [(each["layout"], each["version"]) for each in listed] == [("main", 2)]
    assert site.client.get(f"/datasets/{site.name}").json()["version"] == 1
    assert site.client.get(f"/submissions/{first['id']}/file").json() == original
    assert site.client.get(f"/submissions/{first['id']}/changes").status_code == 404


def test_an_unreadable_layout_is_rejected_and_a_broken_rule_blocks_only_if_strict(site):
    unreadable = site.put(b'{"tracks": [{"id": "1", "length_m": "\\ud800"}]}')
    assert unreadable["status"] == "rejected"
    assert "$.tracks[0].length_m" in findings(site.client, unreadable)[0]["message"]
    site.layout["balise_groups"][1]["nid_bg"] = site.layout["balise_groups"][0]["nid_bg"]
    strict, lenient = site.put(strict=True), site.put()
    assert (strict["status"], lenient["status"]) == ("rejected", "published")
    assert findings(site.client, strict) == findings(site.client, lenient) != []


def test_the_offered_update_is_published_and_leaves_nothing_that_it_could_mend(site):
    site.publish_network()
    site.put()
    etcs = {"etcs_level", "etcs_baseline", "etcs_version", "rbc", "big_metal_mass"}
    assert site.align() == etcs | {"speed", "class_b_system", "signal", "tunnel"}
    site.layout["tunnels"][0]["to_m"] += 50
    site.layout["tunnels"][1]["tunnel_id"] = "Another"
    site.layout["signals"][3]["name"] = "Renamed"
    site.put()
    assert site.align(on="2090-01-01") >= {"tunnel"}
    assert site.get("/check")["update"] is not None


def test_anyone_can_check_a_layout_and_learns_what_the_register_lacks(site, register):
    site.publish_network()
    site.layout["stations"][0]["operational_point"] = "XT-NONE"
    site.layout["line"]["class_b_system"] = "No such system"
    answer = site.client.post("/layout-checks", json=site.layout).json()
    lasting = {(each["aspect"], each["subject"]) for each in answer["disagreements"] if not each["mendable"]}
    assert {("reference", "A"), ("class_b_system", "L1")} <= lasting
    assert site.get()["status"] == 404
    refused = [site.client.post("/layout-checks", content=body) for body in (b"", b"[1", b" " * 2**21)]
    assert [each.status_code for each in refused] == [422, 422, 413]


def test_the_sender_is_confirmed_and_the_subscribers_whom_it_touches_are_alerted(site, register, tmp_path):
    undertaking, own = account(register, Role.RAILWAY_UNDERTAKING).client, {"datasets": [site.name]}
    site.put()
    filters = [own, {"points": [site.a]}, own | {"lines": ["2"]}]
    ids = [undertaking.post("/subscriptions", json={"filter": each}).json()["id"] for each in filters]
    site.layout["tunnels"].pop()
    (file := tmp_path / "main.json").write_text(json.dumps(site.layout))
    env = {"RINF_URL": register.url, "RINF_TOKEN": site.account.token}
    result = CliRunner().invoke(app, ["etcs", "submit", str(file), "--dataset", site.name], env=env)
    assert f"Published as version 2 of layout main of {site.name}" in result.output
    alerts = wait_until(lambda: undertaking.get("/alerts").json()["items"])
    assert sorted(alert["subscription"] for alert in alerts) == sorted(ids[:2])
    assert (alerts[0]["layout_version"], alerts[0]["lines"]) == (2, ["Tunnels: L2-tunnel removed"])
    confirmed = site.client.get("/confirmations").json()["items"]
    assert "layout main was published as version 2" in confirmed[0]["summary"]


@pytest.mark.long
def test_layouts_are_rebuilt_from_the_log(servers, tmp_path):
    with Register(servers, tmp_path) as register:
        site = Site(register)
        site.put()
        site.layout["tunnels"].pop()
        last, versions = site.put(), site.get("/versions")
        rebuild(register, "validation", "projection")
        assert (site.get("/versions"), site.get()) == (versions, site.layout)
        assert decided(site.client, last["id"]) == last
        assert site.put()["status"] == "unchanged"
