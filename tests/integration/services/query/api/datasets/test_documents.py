"""Uploading, listing and reading documents."""

import hashlib
import random
from datetime import UTC, datetime

import pytest
from typer.testing import CliRunner

from rinf_cli.main import app
from rinf_contracts import limits
from tests.harness.accounts import account, sql
from tests.harness.commands import rebuild
from tests.harness.networks import dataset, parameter, railway_line, section, track
from tests.harness.submitting import findings, new_name, publish, speed_change, submit, update
from tests.harness.waiting import wait_until


def upload(client, name, content, reference="brakes.pdf", language="en"):
    query = {"reference": reference, "language": language}
    return client.post(f"/datasets/{name}/documents", content=content, params=query)


def listed(register, name, path="", **query):
    return register.anonymous.get(f"/datasets/{name}/documents{path}", params=query).json()["items"]


def network(name, reference="https://example.org/Brakes.pdf"):
    ends = f"{name}A", f"{name}B"
    referring = track("1", parameter("IPP_StructureCheckDocRef", reference))
    return dataset(*railway_line(*ends)[:2], section(*ends, referring))


def warned(register, status):
    return [
        group["rule"] for group in findings(register.admin, status) if group["rule"].startswith("document")
    ]


def standing(register, name):
    groups = register.admin.get(f"/datasets/{name}/findings").json()["items"]
    return [group["rule"] for group in groups if group["rule"].startswith("document")]


def test_a_document_is_versioned_by_language_and_its_content_is_stored_once(register):
    name, large = new_name(), random.Random(1).randbytes(1_200_000)
    answers = [
        upload(register.admin, name, large, language=["en", "CS"]),
        upload(register.admin, name, large, " docs/BRAKES.pdf"),
        upload(register.admin, name, b"second"),
        upload(register.admin, name, large),
    ]

    assert [answer.status_code for answer in answers] == [201, 200, 201, 201]
    assert [(v["language"], v["version"]) for v in listed(register, name, "/versions")] == [
        ("cs", 1), ("en", 3), ("en", 2), ("en", 1),
    ]  # fmt: skip
    [document] = listed(register, name)
    assert [register.anonymous.get(register.url + file["url"]).content for file in document["files"]] == [
        large
    ] * 2
    sha256 = hashlib.sha256(large).hexdigest()
    assert len(sql(register, "SELECT FROM archive.document_chunks WHERE sha256 = $1", sha256)) == 2


def test_a_page_with_a_script_is_only_a_download(register):
    answer = upload(register.admin, new_name(), b"<script>alert(1)</script>", 'a"\r\nSet-Cookie: č.html')

    headers = register.anonymous.get(register.url + answer.headers["Location"]).headers

    assert headers["Content-Type"] == "application/octet-stream"
    assert headers["Content-Disposition"] == 'attachment; filename="a_Set-Cookie_.html"'
    assert headers["X-Content-Type-Options"] == "nosniff"
    assert "sandbox" in headers["Content-Security-Policy"]


def test_only_a_writer_of_the_dataset_uploads_and_the_trail_names_them(register):
    name = new_name()
    manager = account(register, "infrastructure_manager", datasets=[name])

    assert upload(register.anonymous, name, b"x").status_code == 401
    assert upload(manager.client, new_name(), b"x").status_code == 403
    assert upload(manager.client, name, b"x").status_code == 201
    entries = register.admin.get(
        "/audit", params={"user": manager.user, "action": "document_uploaded"}
    ).json()
    assert [entry["subject"] for entry in entries["items"]] == [name]


@pytest.mark.parametrize(
    ("content", "reference", "language", "cause"),
    [
        (b"", "a.pdf", "en", "no body"),
        (b"x", " / ", "en", "names no document"),
        (b"x", "a.pdf", "cz", "cs, da"),
    ],
)
def test_a_faulty_upload_is_told_why(register, content, reference, language, cause):
    answer = upload(register.admin, new_name(), content, reference, language)

    assert answer.status_code == 422
    assert cause in answer.json()["detail"]


def test_a_document_over_the_limit_is_refused_with_the_limit(register):
    answer = upload(register.admin, new_name(), bytes(limits.DOCUMENT_BYTES + 1))

    assert (answer.status_code, answer.json()["limit_bytes"]) == (413, limits.DOCUMENT_BYTES)


def test_what_is_unknown_is_not_found(register):
    assert register.anonymous.get(f"/documents/{'0' * 64}").status_code == 404
    assert register.anonymous.get(f"/datasets/{new_name()}/documents").status_code == 404


def test_warnings_follow_the_uploads_in_submissions_and_updates(register):
    name = new_name()
    ends = f"{name}A", f"{name}B"
    assert warned(register, publish(register.admin, name, network(name))) == ["document-missing"]
    assert listed(register, name, missing=True) == [{"reference": "Brakes.pdf", "missing": True, "files": []}]

    upload(register.admin, name, b"English")
    assert listed(register, name, missing=True) == []
    assert standing(register, name) == ["document-lacks-languages"]
    assert warned(register, update(register.admin, name, speed_change(*ends, 80))) == []
    assert standing(register, name) == ["document-lacks-languages"]

    upload(register.admin, name, b"Czech", language="cs")
    assert standing(register, name) == []

    change = speed_change(*ends, "other.pdf", parameter="1.1.1.1.2.4.4")
    assert warned(register, update(register.admin, name, change)) == ["document-missing"]


def test_a_withdrawal_brings_the_findings_back_and_deletes_nothing(register):
    name, path = new_name(), "/datasets/{}/documents"
    publish(register.admin, name, network(name))

    def withdraw(**query):
        return register.admin.delete(path.format(name), params={"reference": "BRAKES.pdf", **query})

    def counted(**query):
        report = register.anonymous.get(f"/datasets/{name}/quality", params=query).json()
        return [each["rule"] for each in report["findings"] if each["rule"].startswith("document")]

    def map_tag():
        return register.anonymous.get("/tiles/0/0/0.mvt", params={"colour": "data_quality"}).headers["ETag"]

    assert counted() == ["document-missing"]
    tag = map_tag()
    stored = upload(register.admin, name, b"Both", language=["en", "cs"]).json()
    assert (stored["findings_renewed"], counted(), map_tag() != tag) == (True, [], True)
    clean = datetime.now(UTC).isoformat()

    assert withdraw(language="cs").json()["versions"] == [{"language": "cs", "version": 1, "is_new": True}]
    assert counted() == ["document-lacks-languages"]
    assert [each["is_new"] for each in withdraw().json()["versions"]] == [False, True]
    assert (withdraw(language="de").status_code, counted()) == (404, ["document-missing"])
    [document] = listed(register, name)
    assert (document["missing"], document["files"], len(document["withdrawn"])) == (True, [], 2)
    assert register.anonymous.get(register.url + stored["url"]).content == b"Both"
    wait_until(lambda: counted(known_at=clean) == [])
    assert warned(register, submit(register.admin, name, network(name))) == ["document-missing"]

    assert upload(register.admin, name, b"Both").json()["versions"][0]["version"] == 2
    assert ["withdrawn_at" in each for each in listed(register, name, "/versions")] == [True, False, True]


def test_a_parameter_links_to_its_files(register):
    name = new_name()
    upload(register.admin, name, b"English")
    publish(register.admin, name, network(name))

    [detail] = register.anonymous.get(
        "/sections/lookup", params={"line": "1", "start": f"{name}A", "end": f"{name}B"}
    ).json()["items"]

    [link] = [each["documents"] for each in detail["parts"][0]["parameters"] if each["documents"]]
    [document] = register.anonymous.get(register.url + link).json()["items"]
    assert [file["size"] for file in document["files"]] == [7]


@pytest.mark.long
def test_documents_outlive_a_rebuild(register):
    name = new_name()
    upload(register.admin, name, b"Both", language=["en", "cs"])
    publish(register.admin, name, network(name))
    before = listed(register, name, "/versions")
    for table in ("validation.documents", "archive.document_versions"):
        sql(register, f"DELETE FROM {table} WHERE dataset = $1", name)

    rebuild(register, "validation", "archive")

    assert listed(register, name, "/versions") == before
    assert warned(register, submit(register.admin, name, network(name))) == []
    assert upload(register.admin, name, b"Both").status_code == 200


def test_the_commands_upload_and_list(register, tmp_path):
    name, file = new_name(), tmp_path / "brakes.pdf"
    file.write_bytes(b"English")

    def run(*arguments):
        return CliRunner().invoke(app, ["documents", *arguments, "--dataset", name], env=register.env).output

    assert run("upload", str(file), "--language", "en") == "brakes.pdf (en): stored as version 1.\n"
    assert run("list") == "brakes.pdf: en version 1\n"
