import hashlib
import io
import json

import pytest
from pypdf import PdfReader
from python_calamine import CalamineWorkbook
from typer.testing import CliRunner

from rinf_cli.main import app
from rinf_contracts.rights import Role, Scope
from tests.harness import networks as n
from tests.harness.accounts import account
from tests.harness.submitting import new_name, publish, speed_change, update
from tests.harness.waiting import wait_until

VEHICLE = "diesel-railcar"
EVIDENCE = b"Gauging report 17"


def line(register, **validity):
    """Publish a section on which the rows are open, and return the body of its check."""
    name, start, end = (new_name() for _ in range(3))
    points = [n.point(start, "Alder", **validity), n.point(end, "Birch", km=10, **validity)]
    publish(register.admin, name, n.dataset(*points, n.section(start, end, **validity)))
    return {"from": start, "to": end, "datasets": [name], "vehicle": VEHICLE}


def settle(client, asked):
    """Assess every open row. The first gets a condition and evidence, and is returned."""
    rows = client.post("/route-checks", json=asked).json()["rows"]
    first, *others = (row["number"] for row in rows if row["outcome"] == "unknown")
    judged = {"vehicle": VEHICLE, "scope": {"datasets": asked["datasets"]}, "reason": "Measured on site."}
    for row in others:
        client.post("/assessments", json=judged | {"row": row, "outcome": "compatible"}).raise_for_status()
    terms = {"outcome": "restricted", "conditions": ["Walk across."], "valid_until": "2099-01-31"}
    id = client.post("/assessments", json=judged | {"row": first} | terms).raise_for_status().json()["id"]
    return client.put(f"/assessments/{id}/evidence?name=report.txt", content=EVIDENCE).json()


def rinf(register, user, *arguments):
    return CliRunner().invoke(
        app, [*map(str, arguments)], env={"RINF_URL": register.url, "RINF_TOKEN": user.token}
    )


def words_of(pdf):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(pdf)).pages).split())


@pytest.fixture
def planner(register):
    return account(register, Role.RAILWAY_UNDERTAKING)


@pytest.fixture(scope="module")
def lapsed(register):
    return line(register, valid=("2020-01-01", "2020-12-31")) | {"on": "2020-06-01"}


def test_a_settled_check_of_a_past_day_is_sealed_with_its_assessments_and_watched_once(
    register, planner, lapsed, tmp_path
):
    client = planner.client
    assessment = settle(client, lapsed)
    seen = client.post("/route-checks", json=lapsed).json()
    body = {"check": lapsed, "sign_off": True, "expected": seen["fingerprint"]}
    export = client.post("/sealed-exports", json=body).raise_for_status().json()
    company = client.get("/me").json()["organisation_name"]
    assert (export["verdict"], export["signed_off_by"]) == (
        "restricted",
        {"person": "A tester", "organisation": company},
    )

    pdf, xlsx, whole = (
        client.get(f"/sealed-exports/{export['id']}/{each}").content for each in export["files"]
    )
    assert json.loads(whole)["result"] == seen
    assert assessment in json.loads(whole)["assessments"]
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(xlsx))
    cells = str([workbook.get_sheet_by_name(name).to_python() for name in workbook.sheet_names])
    texts = [
        f"A tester, for {company}",
        "may run this route",
        "Walk across.",
        "Measured on site.",
        "2099-01-31",
    ]
    texts += ["report.txt", "own assessment 1. The register finds: unknown."]
    for shown in (words_of(pdf), cells):
        assert [text for text in texts if text not in shown] == []
        assert hashlib.sha256(EVIDENCE).hexdigest() in shown

    ends = lapsed["from"], lapsed["to"], "--vehicle", VEHICLE, "--datasets", lapsed["datasets"][0]
    again = rinf(
        register, planner, "seal", "check", *ends, "--on", "2020-07-01", "--sign-off", "-o", tmp_path
    )
    assert f"The route is watched as {export['saved_route']}" in again.stdout, again.output
    verified = rinf(register, planner, "verify", next(tmp_path.glob("*.xlsx"))).stdout
    assert f"Verdict restricted Signed off by A tester, for {company}" in " ".join(verified.split())
    assert rinf(register, planner, "seal", "list").stdout.count("restricted") == 2

    [watched] = client.get("/saved-routes").json()["items"]
    assert (watched["id"], watched["groups"][0]) == (export["saved_route"], export["id"])
    assert client.get("/sealed-exports", params={"saved_route": watched["id"]}).json()["items"][1] == export
    wait_until(lambda: client.get("/saved-routes?verdict=no_route").json()["total"])

    client.delete(f"/saved-routes/{watched['id']}").raise_for_status()
    register.admin.delete(f"/users/{planner.user}").raise_for_status()
    kept = register.admin.get(f"/sealed-exports/{export['id']}").json()
    assert (kept["saved_route"], kept["signed_off_by"]["person"]) == (None, None)


def test_an_open_check_is_not_signed_off_and_the_refusal_says_what_is_open(planner, lapsed):
    client = planner.client
    answer = client.post("/sealed-exports", json={"check": lapsed, "sign_off": True})
    steps = client.post("/route-checks", json=lapsed).json()["next_steps"]
    assert (answer.status_code, answer.json()["open"]) == (422, steps["open"])
    assert steps["open"]["manager"][0]["name"] in answer.json()["detail"]
    assert [client.get(path).json()["total"] for path in ("/sealed-exports", "/saved-routes")] == [0, 0]


def test_only_a_present_check_is_signed_off_and_only_by_a_token_that_may_watch(register, planner, lapsed):
    for body in ({"route": {"from": "A", "to": "B"}}, {"check": lapsed | {"known_at": "2020-01-01"}}):
        assert "signed off" in planner.client.post("/sealed-exports", json=body | {"sign_off": True}).text
    reader = account(register, Role.RAILWAY_UNDERTAKING, scopes=[Scope.READ]).client
    assert reader.post("/sealed-exports", json={"check": lapsed, "sign_off": True}).status_code == 403


def test_nothing_is_sealed_printed_or_watched_but_the_answer_that_was_seen(register, planner, tmp_path):
    client, asked = planner.client, line(register)
    seen = client.post("/route-checks", json=asked).json()
    expected = {"expected": seen["fingerprint"]}
    assert client.post("/saved-routes", json=asked | expected).json()["route"] == seen["route"]
    book = client.get("/route-book", params=asked | expected).raise_for_status().content
    assert "UNKNOWN" in words_of(book)

    gauge = speed_change(asked["from"], asked["to"], "40") | {"parameter": "ITP_NomGauge"}
    assert update(register.admin, asked["datasets"][0], gauge)["status"] == "published"
    wait_until(lambda: client.post("/route-checks", json=asked).json()["verdict"] == "incompatible")
    for answer in (
        client.post("/sealed-exports", json={"check": asked} | expected),
        client.post("/route-book", json=asked | expected),
        client.post("/saved-routes", json=asked | expected),
    ):
        said = answer.json()
        assert (answer.status_code, said["previous_verdict"], said["verdict"]) == (
            409,
            "unknown",
            "incompatible",
        )
    options = "--vehicle", VEHICLE, "--expected", seen["fingerprint"], "-o", tmp_path / "book.pdf"
    refused = rinf(register, planner, "route-book", asked["from"], asked["to"], *options)
    assert "was unknown, and is now incompatible" in refused.stderr
    assert (client.get("/sealed-exports").json()["total"], [*tmp_path.iterdir()]) == (0, [])
    blocked = client.post("/sealed-exports", json={"check": asked, "sign_off": True}).json()
    assert "blocked by: Track gauge" in blocked["detail"]


def test_a_route_that_is_gone_is_a_changed_answer(planner, lapsed):
    expected = planner.client.post("/route-checks", json=lapsed).json()["fingerprint"]
    answer = planner.client.post("/route-book", json=lapsed | {"on": None, "expected": expected})
    assert (answer.status_code, answer.json()["verdict"]) == (409, "no_route")


def test_a_sign_off_stays_with_a_renamed_route_and_not_with_another_train(register, planner):
    client, asked = planner.client, line(register)
    path = f"/saved-routes/{client.post('/saved-routes', json=asked).json()['id']}"
    settle(client, asked)
    export = client.post("/sealed-exports", json={"check": asked, "sign_off": True}).json()
    assert path.endswith(export["saved_route"])
    assert client.put(path, json=asked | {"name": "Mondays"}).json()["groups"] == [export["id"]]
    assert client.put(path, json=asked | {"vehicle": "freight-wagon"}).json()["groups"] == []
    assert client.get(f"/sealed-exports/{export['id']}").json()["saved_route"] is None
