import hashlib
import json
from datetime import UTC, datetime, timedelta

import pytest
from typer.testing import CliRunner

from rinf_cli.main import app
from rinf_contracts.rights import Role
from tests.harness.accounts import account, client_of, sql
from tests.harness.builders.triangle import Triangle
from tests.harness.networks import section
from tests.harness.waiting import wait_until

WHEELS, CURVE = 11, 13
WHEEL_DIAMETER = "1.1.1.1.5.2"
TODAY = datetime.now(UTC).date()


class Planner(Triangle):
    def body(self, row=WHEELS, outcome="compatible", **rest):
        given = {"vehicle": self.vehicle, "scope": {"datasets": [self.name]}, "reason": "See report 12."}
        return given | {"row": row, "outcome": outcome} | rest

    def assess(self, *arguments, **rest):
        return self.post("/assessments", **self.body(*arguments, **rest))["id"]

    def check(self, client=None, **rest):
        body = {"from": self.a, "to": self.c, "vehicle": self.vehicle} | rest
        return (client or self.client).post("/route-checks", json=body).raise_for_status().json()

    def row(self, number=WHEELS, **rest):
        row = self.check(**rest)["rows"][number - 1]
        return row["outcome"], row["assessment"]

    def read(self, id):
        return self.client.get(f"/assessments/{id}").json()

    def lapse_alert(self):
        [alert] = wait_until(lambda: self.alerts("assessment_lapsed"))
        return alert


@pytest.fixture
def net(register):
    return Planner(register)


def test_an_assessment_counts_for_its_owner_alone_until_it_is_withdrawn(net):
    net.vehicle = "Diesel-Railcar"
    id = net.assess()
    assert net.row() == net.row(on="2020-01-01") == ("compatible", id)
    stranger = account(net.register, Role.RAILWAY_UNDERTAKING).client
    assert net.row(client=stranger) == net.row(client=client_of(net.register)) == ("unknown", None)
    assert net.read(id)["author"]["name"] == "A tester"

    net.client.delete(f"/assessments/{id}").raise_for_status()
    assert (net.row(), net.read(id)["status"]) == (("unknown", None), "withdrawn")
    net.register.admin.delete(f"/users/{net.read(id)['author']['id']}").raise_for_status()
    assert net.register.admin.get(f"/assessments/{id}").json()["author"]["name"] is None


def test_it_lapses_once_when_its_values_change_and_can_be_renewed(net):
    id = net.assess()
    net.change(net.a, net.b, 90)
    assert net.row() == ("compatible", id)
    net.change(net.a, net.d, 330, parameter=WHEEL_DIAMETER)
    assert net.row() == ("unknown", None)
    net.publish("ab", "bc", "ad", "dc")
    assert net.row() == ("unknown", None)
    alert = net.lapse_alert()
    assert (alert["assessment"], alert["version"]) == (id, 3)
    assert all(
        words in alert["lines"][0] for words in ("A-town – D-town", WHEEL_DIAMETER, "not given to 330")
    )

    renewed = net.post(f"/assessments/{id}/renewal")
    assert (net.row(), renewed["renews"]) == (("compatible", renewed["id"]), id)
    assert net.read(id)["renewed_as"] == renewed["id"]
    assert net.client.post(f"/assessments/{id}/renewal", json={}).status_code == 409
    net.publish("ab", "bc", "ad", "dc", further=[section(net.b, net.d)])
    wait_until(lambda: net.read(renewed["id"])["status"] == "lapsed")
    assert net.read(renewed["id"])["ended_because"] == ["Section B-town – D-town of line 1 was added."]


def test_it_follows_the_values_of_its_vehicle_and_not_its_name(net):
    train = net.post("/trains", vehicles=[net.vehicle, "freight-wagon"])["id"]
    spare = net.post("/vehicles", name="Spare")["id"]
    own, of_train, of_spare = (net.assess(vehicle=each) for each in (net.vehicle, train, spare))
    path = f"/vehicles/{net.vehicle}"
    net.client.put(path, json={"track_gauges": [1435], "name": "New"}).raise_for_status()
    assert net.row() == ("compatible", own)
    assert net.row(vehicle=train) == ("compatible", of_train)
    net.client.put(path, json={"track_gauges": [1435], "mass_t": 80}).raise_for_status()
    assert net.read(own)["ended_because"] == ["mass_t from not given to 80."]
    assert net.read(of_train)["ended_because"] == ["vehicle 1, mass_t from not given to 80."]
    net.client.delete(f"/vehicles/{spare}").raise_for_status()
    assert net.read(of_spare)["status"] == "withdrawn"


@pytest.mark.long
def test_it_ends_on_its_last_day_or_before_values_that_are_already_published(net):
    day = TODAY + timedelta(days=10)
    net.change(net.a, net.b, 330, parameter=WHEEL_DIAMETER, effective_from=str(day))
    id = net.assess()
    assert (net.read(id)["valid_until"], net.read(id)["values_change_on"]) == (
        str(day - timedelta(1)),
        str(day),
    )
    assert (net.row(), net.row(on=str(day))) == (("compatible", id), ("unknown", None))
    assert net.read(net.assess(on=str(day)))["valid_until"] is None

    expired = """
        INSERT INTO undertakings.assessments SELECT (jsonb_populate_record(old, jsonb_build_object(
            'id', gen_random_uuid(), 'created_at', now(), 'valid_until', current_date - 2))).*
        FROM undertakings.assessments old WHERE id = $1
    """
    sql(net.register, expired, id)
    assert "its last day has passed" in net.lapse_alert()["summary"]


def test_a_value_announced_later_sets_the_last_day_and_alerts_at_once(net):
    id, day = net.assess(), TODAY + timedelta(days=150)
    net.change(net.a, net.b, 330, parameter=WHEEL_DIAMETER, effective_from=str(day))
    last = str(day - timedelta(1))
    assert net.row() == net.row(on=last) == ("compatible", id)
    assert net.row(on=str(day)) == ("unknown", None)
    assert [net.read(id)[name] for name in ("status", "valid_until", "values_change_on")] == [
        "active",
        last,
        str(day),
    ]
    alert = net.lapse_alert()
    assert (alert["assessment"], f"ends on {last}" in alert["summary"]) == (id, True)

    net.change(net.b, net.c, 330, parameter=WHEEL_DIAMETER, effective_from=str(day + timedelta(9)))
    assert (net.row(), net.read(id)["valid_until"]) == (("compatible", id), last)
    net.change(net.a, net.d, 330, parameter=WHEEL_DIAMETER)
    assert (net.row(), net.read(id)["status"]) == (("unknown", None), "lapsed")


def test_an_assessment_of_announced_values_closes_nothing_before_they_apply(net):
    day = str(TODAY + timedelta(days=150))
    net.change(net.a, net.b, 330, parameter=WHEEL_DIAMETER, effective_from=day)
    id = net.assess(on=day)
    assert (net.row(), net.row(on=day)) == (("unknown", None), ("compatible", id))
    assert net.read(id)["values_since"] == day


def test_one_cause_raises_one_alert_that_lists_its_assessments(net):
    for vehicle in (net.vehicle, "diesel-railcar", "freight-wagon"):
        net.assess(vehicle=vehicle)
    net.assess(CURVE), net.assess(7)
    net.change(net.a, net.b, 330, parameter=WHEEL_DIAMETER)
    net.check()
    alert = net.lapse_alert()
    assert (alert["assessment"], alert["summary"][:33]) == (None, "3 of your assessments have lapsed")
    assert sum("(row 11)" in line for line in alert["lines"]) == 3
    assert "A new check shows which are still needed" in alert["lines"][-1]
    net.client.put(f"/vehicles/{net.vehicle}", json={"mass_t": 80}).raise_for_status()
    wait_until(lambda: len(net.alerts("assessment_lapsed")) > 1)
    newest, _ = net.alerts("assessment_lapsed")
    assert newest["summary"] == "2 of your assessments have lapsed: the vehicle has changed"


@pytest.mark.parametrize("number", [34, 33, 10], ids=["platform height", "length", "track gauge"])
def test_a_route_does_not_cover_a_stop_that_its_check_did_not_make(net, number):
    net.vehicle, route = "diesel-railcar", {"from": net.a, "to": net.c}
    net.assess(number, scope={"route": route})
    assert (net.row(number)[0], net.row(number, stops=[net.b])[0]) == ("compatible", "unknown")
    net.assess(number, scope={"route": route | {"stops": [net.b]}})
    assert net.row(number, stops=[net.b])[0] == "compatible"


def test_a_scope_holds_only_where_it_says_and_the_watched_route_is_checked_again(net):
    net.assess(scope={"sections": [{"line": "1", "start": net.b, "end": net.a}]})
    stretches = net.check()["rows"][WHEELS - 1]["stretches"]
    assert [each["outcome"] for each in stretches] == ["compatible", "unknown"]
    rest = net.assess(scope={"route": {"from": net.a, "to": net.c, "only_open": True}})
    assert net.read(rest)["scope"]["in_words"] == f"1 section of {net.name}, on the route A-town – C-town"
    assert (net.row()[0], net.row(via=[net.d])[0]) == ("compatible", "unknown")
    net.change(net.a, net.d, 330, parameter=WHEEL_DIAMETER)
    assert net.row()[0] == "compatible"

    net.next_check()
    net.assess(CURVE, "incompatible", scope={"datasets": [net.name], "lines": ["1"]})
    wait_until(lambda: net.client.get(net.path).json()["verdict"] == "incompatible")


@pytest.mark.long
def test_a_watched_route_of_an_examples_train_follows_the_assessment_of_its_wagon(net):
    net.saved = net.post("/saved-routes", **{"from": net.a, "to": net.b}, vehicle="freight-train")
    net.next_check()
    id = net.assess(CURVE, "incompatible", vehicle="freight-wagon", valid_until=str(TODAY))
    path = f"/saved-routes/{net.saved['id']}"
    wait_until(lambda: net.client.get(path).json()["verdict"] == "incompatible")
    outlook = [(each["first_day"], each["verdict"]) for each in net.client.get(path).json()["outlook"]]
    assert outlook == [(str(TODAY), "incompatible"), (str(TODAY + timedelta(1)), "unknown")]
    net.client.delete(f"/assessments/{id}")
    wait_until(lambda: net.client.get(path).json()["verdict"] == "unknown")


def test_a_bad_request_is_refused_with_its_cause_and_records_nothing(net):
    for wrong, status, cause in [
        ({"scope": {}}, 422, "everywhere"),
        ({"scope": {"datasets": [net.name], "sections": []}}, 422, "at least 1"),
        ({"scope": {"datasets": ["NOWHERE"]}}, 422, "NOWHERE"),
        ({"scope": {"datasets": [net.name], "lines": ["9"]}}, 422, "no line '9'"),
        ({"scope": {"points": ["NOWHERE"]}}, 422, "no operational point"),
        ({"scope": {"sections": [{"line": "1", "start": net.a, "end": net.c}]}}, 422, "no section"),
        ({"vehicle": "nothing"}, 422, "no vehicle or train"),
        ({"row": 46}, 422, "45"),
        ({"outcome": "unknown"}, 422, "not_applicable"),
        ({"reason": " "}, 422, "blank"),
        ({"conditions": ["Slowly"]}, 422, "restricted"),
        ({"valid_until": "2020-01-01"}, 422, "has passed"),
        ({"dataset_versions": {net.name: 0}}, 409, "Check again"),
    ]:
        answer = net.client.post("/assessments", json=net.body() | wrong)
        assert (answer.status_code, cause in answer.text) == (status, True), answer.text
    assert net.client.get("/assessments").json()["total"] == 0


def test_the_command_records_evidence_that_is_served_as_a_download_and_never_replaced(net, tmp_path):
    def rinf(*arguments):
        env = {"RINF_URL": net.register.url, "RINF_TOKEN": net.client.headers["Authorization"].split()[1]}
        done = CliRunner().invoke(app, list(map(str, arguments)), env=env)
        assert done.exit_code == 0, done.output
        return done.stdout

    (report := tmp_path / 'zpráva "1".html').write_bytes(content := b"<script>alert(1)</script>")
    judged = (
        "--vehicle",
        net.vehicle,
        "--outcome",
        "restricted",
        "--reason",
        "Report 12",
        "--condition",
        "40 km/h",
    )
    made = json.loads(
        rinf("assess", WHEELS, *judged, "--from", net.a, "--to", net.c, "--evidence", report, "--json")
    )
    assert made["evidence"] == {
        "name": report.name,
        "size": 25,
        "sha256": hashlib.sha256(content).hexdigest(),
    }
    shown = rinf("check", net.a, net.c, "--vehicle", net.vehicle)
    assert all(
        words in shown
        for words in ("40 km/h (km 0.0 to 20.0", "By: A tester", "alone finds this row unknown")
    )

    path = f"/assessments/{made['id']}/evidence"
    served = net.client.get(path)
    assert (served.content, served.headers["Content-Type"]) == (content, "application/octet-stream")
    assert served.headers["Content-Disposition"].startswith("attachment")
    assert [net.client.put(path, content=each).status_code for each in (content, b"Other", b"")] == [
        200,
        409,
        422,
    ]
    assert net.client.put(path, content=bytes(20 * 2**20 + 1)).status_code == 413

    renewed = json.loads(rinf("assessments", "renew", made["id"], "--json"))["id"]
    rinf("assessments", "evidence", renewed, "--output", tmp_path / "copy")
    assert (tmp_path / "copy").read_bytes() == content
    assert made["id"] not in rinf("assessments", "list", "--status", "active")
    assert "(withdrawn)" in rinf("assessments", "withdraw", renewed)


@pytest.mark.long
def test_every_row_takes_every_outcome_that_the_register_does_not_contradict(net):
    for outcome in ("compatible", "restricted", "incompatible", "not_applicable"):
        scope = {"datasets": [] if outcome == "compatible" else [net.name]}
        ids = [net.assess(row, outcome, scope=scope) for row in range(1, 46)]
        assert [(row["outcome"], row["assessment"]) for row in net.check()["rows"]] == [
            (outcome, id) for id in ids
        ]
        for id in ids:
            net.client.delete(f"/assessments/{id}")


@pytest.mark.long
@pytest.mark.parametrize(
    ("vehicle", "verdict"), [("diesel-railcar", "restricted"), ("*.xml", "incompatible")]
)
def test_from_praha_to_brno_assessments_close_every_open_row_and_no_conflict(
    national, shared_data, vehicle, verdict
):
    client = account(national, Role.RAILWAY_UNDERTAKING).client
    for export in (shared_data / "vehicle-types").glob(vehicle):
        vehicle = client.post("/vehicles", content=export.read_bytes()).json()["id"]
    route = {"from": "Praha hl.n.", "to": "Brno hl.n.", "on": "2024-02-01", "avoid_incompatible": True}

    def check():
        return client.post("/route-checks", json=route | {"vehicle": vehicle}).raise_for_status().json()

    before = check()
    open_rows = [row["number"] for row in before["rows"] if row["open_to"]]
    assert open_rows
    for row in open_rows:
        judged = {"vehicle": vehicle, "row": row, "outcome": "compatible", "reason": "Report 12"}
        scope = {"route": route | {"only_open": True}}
        client.post("/assessments", json=judged | {"scope": scope}).raise_for_status()
    after = check()
    assert (after["verdict"], any(after["next_steps"]["open"].values())) == (verdict, False)
    for steps in ("blocking", "conditions"):
        assert [each["text"] for each in after["next_steps"][steps]] == [
            each["text"] for each in before["next_steps"][steps]
        ]
    assert [row["register_outcome"] for row in after["rows"]] == [row["outcome"] for row in before["rows"]]
