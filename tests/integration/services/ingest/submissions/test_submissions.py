import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.harness.accounts import account
from tests.harness.networks import dataset, parameter, point, railway_line, section, xml_content, zipped
from tests.harness.submitting import accepted, decided, findings, new_name, publish, submit

LINE = railway_line("XTA", "XTB", "XTC")


def export(register, name):
    return register.anonymous.get(f"/datasets/{name}/export", params={"format": "xml"}).content


def test_a_submitted_file_is_published_and_comes_back_unmodified(register):
    name, file = new_name(), zipped({"my network.xml": dataset(*LINE)})
    status = publish(register.admin, name, file)

    assert status["version"] == 1
    assert status["changes"]["sections"] == {"added": 2, "changed": 0, "withdrawn": 0}
    assert register.anonymous.get(f"/datasets/{name}").json()["counts"]["operational_points"] == 3
    assert xml_content(export(register, name)) == xml_content(dataset(*LINE))
    assert register.anonymous.get(f"/submissions/{status['id']}/file").content == file


@pytest.mark.parametrize("headers", [{}, {"Authorization": "Bearer wrong"}])
def test_writing_needs_a_token(register, headers):
    response = register.anonymous.post("/datasets/XT/submissions", content=dataset(*LINE), headers=headers)
    assert (response.status_code, response.headers["content-type"]) == (401, "application/problem+json")


def test_the_same_content_in_any_order_is_unchanged(register):
    name = new_name()
    publish(register.admin, name, dataset(*LINE))
    again = submit(register.admin, name, dataset(*reversed(LINE)))
    assert (again["status"], again["version"]) == ("unchanged", 1)


def test_a_new_version_counts_what_was_added_changed_and_withdrawn(register):
    name = new_name()
    publish(register.admin, name, dataset(*LINE))
    second = dataset(*railway_line("XTA", "XTB", "XTD", speed=80))
    assert submit(register.admin, name, second)["status"] == "rejected"

    status = publish(register.admin, name, second, allow_withdrawals=True)
    assert status["version"] == 2
    assert status["changes"]["operational_points"] == {"added": 1, "changed": 0, "withdrawn": 1}
    assert status["changes"]["sections"] == {"added": 1, "changed": 1, "withdrawn": 1}
    assert xml_content(export(register, name)) == xml_content(second)


def test_the_same_idempotency_key_is_the_same_submission_even_in_a_race(register):
    name, key = new_name(), {"Idempotency-Key": "release 7"}
    with ThreadPoolExecutor(4) as threads:
        ids = set(
            threads.map(lambda _: accepted(register.admin, name, dataset(*LINE), headers=key), range(4))
        )

    assert len(ids) == 1
    assert decided(register.admin, ids.pop())["status"] == "published"
    assert submit(register.admin, name, dataset(*LINE))["version"] == 1
    other = register.admin.post(f"/datasets/{name}/submissions", content=dataset(), headers=key)
    assert (other.status_code, other.json()["type"]) == (422, "urn:rinf:problem:idempotency-key-reused")


@pytest.mark.parametrize(
    ("fault", "rule", "element"),
    [
        ("<OperationalPoint></Other>", "file-unreadable", None),
        (point(" ", "Nameless"), "identity-missing", "Nameless"),
        (point("XTA", valid=("2030-01-01",)), "identity-duplicate", "XTA"),
        (section("XTC", "XTNOWHERE"), "section-end-unknown", "XTNOWHERE"),
    ],
    ids=["unreadable", "no identity", "twice", "no end"],
)
def test_a_blocking_fault_names_its_place_and_leaves_the_published_version(register, fault, rule, element):
    name, good = new_name(), dataset(*LINE)
    publish(register.admin, name, good)
    status = submit(register.admin, name, dataset(*LINE, fault))

    group = findings(register.admin, status)[0]
    assert (status["status"], group["rule"], group["severity"]) == ("rejected", rule, "error")
    assert group["examples"][0]["line"] == good.count(b"\n")
    assert element is None or element in group["examples"][0]["element"]
    assert xml_content(export(register, name)) == xml_content(good)
    assert register.anonymous.get(f"/submissions/{status['id']}/file").status_code == 401


def test_a_section_may_end_at_a_point_of_another_dataset(register):
    theirs = new_name()
    publish(register.admin, new_name(), dataset(point(theirs)))
    assert submit(register.admin, new_name(), dataset(point("XTA"), section("XTA", theirs)))["version"] == 1


def test_a_station_larger_than_a_kafka_message_is_published(register):
    noise = random.Random(1)
    rules = "".join(
        parameter("RUL_X", noise.randbytes(200).hex(), tag="OPRulesParameter") for _ in range(12_000)
    )
    name, file = new_name(), dataset(point("XTBIG", inside=f"<OPRules>{rules}</OPRules>"))
    status = publish(register.admin, name, file)

    assert xml_content(export(register, name)) == xml_content(file)
    assert register.admin.get(f"/submissions/{status['id']}/file").content == file


def test_a_misspelt_option_publishes_nothing(register):
    response = register.admin.post("/datasets/XT/submissions?dryrun=true", content=dataset(*LINE))
    assert response.status_code == 422
    assert "dryrun" in response.json()["detail"]


def test_the_callers_trace_reaches_the_decision(register):
    trace_id = "4bf92f3577b34da6a3ce929d0e0e4736"
    headers = {"traceparent": f"00-{trace_id}-00f067aa0ba902b7-01"}
    assert publish(register.admin, new_name(), dataset(*LINE), headers=headers)["trace_id"] == trace_id


def test_the_command_prints_the_outcome_and_fails_on_a_rejection(register, tmp_path):
    def run(content):
        (tmp_path / "network.xml").write_bytes(content)
        command = [sys.executable, "-m", "rinf_cli", "submit", "network.xml", "--dataset", new_name()]
        return subprocess.run(command, cwd=tmp_path, env=register.env, capture_output=True, text=True)

    good, bad = run(dataset(*LINE)), run(dataset(section("XTNONE", "XTNOWHERE")))
    assert (good.returncode, bad.returncode) == (0, 1)
    assert "Published as version 1" in good.stdout
    assert "line 3: section XTNONE to XTNOWHERE" in bad.stdout


def test_an_organisation_lists_its_own_submissions_and_no_others(register):
    name = new_name()
    own, other = (account(register, "infrastructure_manager", datasets=[name]).client for _ in range(2))
    rejected = submit(own, name, b"not a dataset")
    checked = submit(own, name, dataset(point(new_name())), dry_run=True)

    first = own.get("/submissions", params={"limit": 1}).json()
    second = own.get(first["next"].removeprefix("/api/v1")).json()

    assert first["items"] + second["items"] == [checked, rejected]
    assert own.get("/submissions", params={"dataset": new_name()}).json()["total"] == 0
    assert other.get("/submissions").json()["total"] == 0
