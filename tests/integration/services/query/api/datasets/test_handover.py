import io
import json
import zipfile

import pytest
from typer.testing import CliRunner

from rinf_cli.main import app
from tests.harness.builders.vocabulary_3_1 import FILE
from tests.harness.submitting import new_name, publish, submit


def export(register, name, **query):
    response = register.admin.get(f"/datasets/{name}/export", params={"vocabulary": "3.1", **query})
    assert response.status_code == 200, response.text
    return response.content


@pytest.mark.parametrize("format", ["turtle", "ntriples"])
def test_submitting_the_export_in_3_1_changes_nothing(register, story, format):
    file = export(register, story.name, format=format)

    assert b"RunningTrack" in file
    assert submit(register.admin, story.name, file)["status"] == "unchanged"


def test_a_file_that_only_renames_a_node_is_published_and_exported(register):
    name = new_name()
    publish(register.admin, name, FILE)

    status = publish(register.admin, name, FILE.replace(b":yard", b":freight"))

    assert (status["version"], status["changes"]["operational_points"]["changed"]) == (2, 1)
    assert b"/id/freight>" in export(register, name, format="turtle")
    assert b"/id/yard>" in export(register, name, format="turtle", version=1)
    assert register.admin.get(f"/datasets/{name}/versions").json()["total"] == 2


def test_the_command_saves_the_export_of_the_version_and_what_changed(register, story, tmp_path):
    file, environment = tmp_path / "era.zip", {"RINF_URL": register.url}
    arguments = ["handover", story.name, "--output", str(file), "--version", "2", "--since", "1"]

    result = CliRunner().invoke(app, arguments, env=environment)

    assert result.exit_code == 0, result.output
    assert "Since version 1:" in result.output
    archive = zipfile.ZipFile(io.BytesIO(file.read_bytes()))
    assert archive.read(f"{story.name}-2.ttl") == export(register, story.name, format="turtle", version=2)
    assert b'maximumPermittedSpeed> "100"' in archive.read("remove.nt")
    assert b'maximumPermittedSpeed> "80"' in archive.read("add.nt")
    assert json.loads(archive.read("readiness.json"))["version"] == 2


def test_a_wrong_request_is_told_what_to_change(register, story):
    def problem(path):
        response = register.admin.get(f"/datasets/{path}")
        return response.status_code, response.json()["detail"]

    assert problem(f"{story.name}/handover?since=4") == (
        422,
        "`since` is 4, which is after version 3. Give an earlier one.",
    )
    assert problem(f"{story.name}/handover?since=0") == (
        404,
        f"{story.name} has no version 0. The newest is 3.",
    )
    assert problem(f"{story.name}/handover?version=9")[0] == 404
    assert problem(f"{new_name()}/handover")[0] == 404
    assert problem(f"{story.name}/export?format=turtle&vocabulary=3.2")[0] == 422
    assert problem(f"{story.name}/export?vocabulary=3.1") == (
        422,
        "Only RDF has a `vocabulary`. Add `format=turtle`, or leave it out.",
    )
