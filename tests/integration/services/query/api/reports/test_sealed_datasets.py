"""A dataset's certificate, its sealed export and statement, and who made its versions."""

import io
import json
import zipfile
from datetime import UTC, datetime, timedelta
from hashlib import sha256
from types import SimpleNamespace

import pytest
from python_calamine import CalamineWorkbook
from typer.testing import CliRunner

from rinf_cli.main import app
from tests.harness.accounts import account, client_of, sql
from tests.harness.networks import dataset, point, railway_line
from tests.harness.submitting import decided, new_name, publish, speed_change, submit
from tests.integration.services.query.api.reports.test_sealed_exports import (
    file_of,
    issued,
    verified,
    words_of,
)

NAME, A, B, ALONE = (new_name() for _ in range(4))
FIRST, SECOND = dataset(*railway_line(A, B), point(ALONE)), dataset(*railway_line(A, B))
UPDATE = json.dumps({"changes": [speed_change(A, B, 80)]}).encode()


@pytest.fixture(scope="module")
def week(register):
    """Version 1 is a file, 2 an approved update, and 3 a file that mends a finding and keeps the update."""
    maker, approver = (account(register, "infrastructure_manager", datasets=[NAME]) for _ in range(2))
    publish(maker.client, NAME, FIRST)
    proposal = submit(maker.client, NAME, UPDATE, to="updates", propose=True)
    approver.client.post(f"/submissions/{proposal['id']}/approval", json={}).raise_for_status()
    approved = decided(maker.client, proposal["id"])
    assert approved["version"] == 2
    publish(maker.client, NAME, SECOND, keep_updates=True, allow_withdrawals=True)
    outsider = account(register, "railway_undertaking")
    return SimpleNamespace(maker=maker, approver=approver, outsider=outsider, at_2=approved["decided_at"])


def rinf(register, user, *arguments):
    result = CliRunner().invoke(
        app, [*map(str, arguments)], env={"RINF_URL": register.url, "RINF_TOKEN": user.token}
    )
    assert result.exit_code == 0, result.output
    return result.stdout


def certified(client, **query):
    export = issued(client, certificate={"dataset": NAME} | query)
    return json.loads(file_of(client, export, "json"))["result"], file_of(client, export, "pdf")


def hashes(files):
    return [each["sha256"] for each in files]


def people(client):
    versions = client.get(f"/datasets/{NAME}/versions").raise_for_status().json()["items"]
    return [
        [each[role]["id"] for role in ("submitted_by", "approved_by") if role in each] for each in versions
    ]


def test_only_managers_see_who_made_and_who_approved_each_version(register, week):
    maker, approver = week.maker.user, week.approver.user
    # As an earlier release stored it.
    sql(register, "UPDATE projection.decisions SET submitter = NULL WHERE dataset = $1 AND version = 1", NAME)
    assert people(week.approver.client) == [[maker], [maker, approver], [maker]]
    for stranger in (register.anonymous, week.outsider.client, client_of(register, "rinf_revoked")):
        assert people(stranger) == [[], [], []]
    assert rinf(register, week.maker, "versions", NAME).count("A tester") == 4
    assert "MADE BY" not in rinf(register, week.outsider, "versions", NAME)
    assert "review" in rinf(register, week.approver, "audit", "--subject", NAME)


def test_a_certificate_of_an_earlier_time_states_that_version_its_files_and_its_findings(register, week):
    stated, pdf = certified(week.outsider.client, known_at=week.at_2)
    files = stated["files"]
    assert (stated["version"], stated["not_known"], files["merged_updates"]) == (2, [], [])
    assert hashes([files["full_file"], *files["later_updates"]]) == [
        sha256(each).hexdigest() for each in (FIRST, UPDATE)
    ]
    assert (files["full_file"]["approved"], files["later_updates"][0]["approved"]) == (False, True)
    then = register.anonymous.get(f"/datasets/{NAME}/quality", params={"known_at": week.at_2}).json()
    assert (stated["completeness"], stated["findings"]) == (then["completeness"], then["findings"])
    assert "point-unconnected" in words_of(pdf)
    assert sha256(FIRST).hexdigest() in words_of(pdf)
    assert "A tester" not in words_of(pdf)
    assert verified(register, pdf)["statement"]["dataset_versions"] == {NAME: 2}


def test_a_certificate_names_the_updates_that_were_merged_into_the_file(week):
    stated, pdf = certified(week.maker.client)
    files = stated["files"]
    assert (stated["version"], stated["superseded_at"], files["later_updates"]) == (3, None, [])
    assert hashes([files["full_file"], *files["merged_updates"]]) == [
        sha256(each).hexdigest() for each in (SECOND, UPDATE)
    ]
    assert files["merged_values"] == 1
    assert "Merged into it: 1" in words_of(pdf)
    assert "point-unconnected" not in words_of(pdf)


def test_only_a_managers_certificate_counts_what_was_accepted_at_its_time(register, week):
    name, manager = new_name(), register.admin
    before = publish(manager, name, FIRST)["decided_at"]
    acceptance = {"rule": "point-unconnected", "reason": "Its line opens in May", "until": "2099-01-01"}
    manager.post(f"/datasets/{name}/work-list/acceptances", json=acceptance).raise_for_status()
    (now, pdf), (then, _) = (
        certified(manager, dataset=name),
        certified(manager, dataset=name, known_at=before),
    )
    assert [sum(each["accepted"] for each in stated["findings_by_harm"]) for stated in (now, then)] == [1, 0]
    assert "besides 1 that the manager has accepted" in words_of(pdf)
    public, _ = certified(week.outsider.client, dataset=name)
    assert (public["findings_by_harm"], public["findings"]) == (None, now["findings"])


def test_a_certificate_of_a_purged_version_says_what_is_not_known(register):
    name, client = new_name(), register.admin
    first = publish(client, name, FIRST)
    publish(client, name, SECOND, allow_withdrawals=True)
    client.get(f"/datasets/{name}/versions").raise_for_status()
    sql(register, "UPDATE history.versions SET purged = true WHERE dataset = $1 AND version = 1", name)
    try:
        stated, pdf = certified(client, dataset=name, known_at=first["decided_at"])
    finally:
        sql(register, "UPDATE history.versions SET purged = false WHERE dataset = $1", name)
    assert (stated["version"], stated["completeness"], stated["findings"]) == (1, None, None)
    assert stated["files"]["full_file"]["sha256"] == sha256(FIRST).hexdigest()
    assert "Completeness and findings are not known" in words_of(pdf)


@pytest.mark.parametrize(
    ("body", "status", "said"),
    [
        ({"certificate": {"dataset": NAME, "on": "2020-01-01"}}, 404, "was published at 2020-01-01"),
        (
            {"certificate": {"dataset": NAME, "on": str(datetime.now(UTC).date() + timedelta(2))}},
            422,
            "not known yet",
        ),
        ({"certificate": {"dataset": NAME, "version": 1}}, 422, "version"),
        ({"export": {"dataset": NAME, "version": 9}}, 404, "no version 9"),
        ({"export": {"dataset": NAME, "vocabulary": "3.1"}}, 422, "Only RDF"),
        ({"export": {"dataset": NAME}, "certificate": {"dataset": NAME}}, 422, "exactly one"),
        ({"network_statement": {"dataset": "XT-none"}}, 404, "No dataset"),
    ],
)
def test_what_cannot_be_sealed_is_refused_with_its_cause(week, body, status, said):
    answer = week.outsider.client.post("/sealed-exports", json=body)
    assert (answer.status_code, said in answer.json()["detail"]) == (status, True), answer.text


def test_a_sealed_export_holds_the_plain_one_and_can_be_submitted_again(register, week, tmp_path):
    rinf(register, week.outsider, "seal", "export", NAME, "--version", 3, "--output", tmp_path)
    files = {each.suffix: each for each in tmp_path.iterdir()}
    plain = register.anonymous.get(f"/datasets/{NAME}/export").content
    assert zipfile.ZipFile(files[".zip"]).read(f"{NAME}-3.xml") == plain
    assert json.loads(files[".json"].read_bytes())["result"]["sha256"] == sha256(plain).hexdigest()
    assert "Authentic." in rinf(register, week.outsider, "verify", files[".zip"])
    archive = files[".zip"].read_bytes()
    assert verified(register, archive.replace(b"-3.xml", b"-4.xml"))["outcome"] == "altered"
    assert submit(week.maker.client, NAME, archive)["status"] == "unchanged"


def test_a_sealed_network_statement_lists_the_sections_in_each_format(register, week):
    client = week.outsider.client
    export = issued(client, network_statement={"dataset": NAME})
    [section] = json.loads(file_of(client, export, "json"))["result"]["sections"]
    assert (section["start"], section["end"], section["1.1.1.1.2.5 Maximum speed"]) == (A, B, "80 km/h")
    pdf = file_of(client, export, "pdf")
    assert verified(register, pdf)["valid"]
    assert "Lines and their sections" in words_of(pdf)
    assert client.get(f"/sealed-exports/{export['id']}/zip").status_code == 404


def test_the_quality_report_as_a_workbook_has_the_figures_of_the_json(register, week, tmp_path):
    file = tmp_path / "quality.xlsx"
    report = json.loads(
        rinf(register, week.outsider, "quality", NAME, "--known-at", week.at_2, "-o", file, "--json")
    )
    sheet = CalamineWorkbook.from_filelike(io.BytesIO(file.read_bytes())).get_sheet_by_name
    assert dict(sheet("Summary").to_python())["Version"] == report["version"] == 2
    heading, *rows = sheet("Completeness").to_python()
    assert sum(row[heading.index("overdue")] for row in rows) == report["completeness"]["overdue"] > 0
    assert [row[0] for row in sheet("Findings").to_python()[1:]] == [
        each["rule"] for each in report["findings"]
    ]
