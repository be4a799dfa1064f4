import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

from rinf_cli.commands.managers.layouts.etcs import etcs
from tests.harness.builders.railml import two_stations


def run(*arguments, stdin=None):
    return CliRunner().invoke(etcs, arguments, input=stdin, catch_exceptions=False)


@pytest.fixture
def layout(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run("example", "--output", "line.json")
    return json.loads(Path("line.json").read_bytes())


def test_the_example_is_sound():
    result = run("check", "-", "--json", stdin=run("example").stdout_bytes)
    assert (result.exit_code, json.loads(result.stdout)["findings"]) == (0, [])


def test_a_layout_without_balise_groups_breaks_requirements(layout):
    result = run("check", "-", stdin=json.dumps(layout | {"balise_groups": []}))
    assert result.exit_code == 1
    assert "error 3.17." in result.stdout
    assert "km 32.411" in result.stdout


def test_a_list_is_checked_as_part_of_the_layout(layout):
    Path("list.csv").write_text("NID_BG;Kolej;km\n900;1;33,000\n900;2;33,000\n")
    result = run("check", "line.json", "--balises", "list.csv", "--json")
    assert result.exit_code == 1
    assert any("900" in each["message"] for each in json.loads(result.stdout)["findings"])


def test_an_imported_list_leaves_the_rest_of_the_layout_as_it_was(layout):
    Path("list.csv").write_text("NID_BG;Kolej;km\n900;1;35,300\n")
    result = run("import-balises", "line.json", "list.csv")
    layout["balise_groups"].append({"id": "BG900", "track": "L1", "at_m": 2289, "nid_bg": 900})
    assert json.loads(result.stdout) == layout
    assert "1 added, 0 changed" in result.stderr


def test_derived_values_are_printed_as_text_or_json(layout):
    assert "A1-L1, A1 km 32.411 forward: 50 m to the fouling point" in run("derive", "line.json").stdout
    assert (
        json.loads(run("derive", "line.json", "--json").stdout)["crossing_restrictions"][0]["speed_kmh"] == 10
    )


def test_the_schema_names_the_balise_groups():
    assert json.loads(run("schema").stdout)["properties"]["balise_groups"]["type"] == "array"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["check", "absent.json"], "absent.json cannot be read"),
        (["derive", "."], "cannot be read"),
        (["check", "-"], "The file is empty"),
        (["import-balises", "line.json", "line.json"], "No row names the columns"),
        (["example", "--output", "absent/line.json"], "cannot be written"),
    ],
)
def test_an_unusable_file_ends_with_status_2(layout, arguments, message):
    result = run(*arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_the_text_gives_only_changes_of_speed_and_names_the_end_of_each_authority(layout):
    text = run("derive", "line.json").stdout
    assert "L1 forward, 270 mm: 160 from 32.811\n" in text
    assert "BG101, W1 km 28.711 forward: 6600 m to L1-2500F\n" in text


def test_a_layout_started_from_railml_is_accepted_by_the_other_commands():
    started = run("start", "-", "--from", "Aston", "--to", "Brill", stdin=two_stations())
    assert (started.exit_code, "Still to fill in" in started.stderr) == (0, True)
    assert run("derive", "-", stdin=started.stdout_bytes).exit_code == 0
    as_json = json.loads(run("start", "-", "--json", stdin=two_stations()).stdout)
    assert as_json["layout"] == json.loads(started.stdout)


@pytest.mark.parametrize("arguments", [(), ("-", "--dataset", "XA"), ("-", "--point", "Nowhere")])
def test_a_start_with_no_source_two_sources_or_an_unknown_point_is_a_wrong_call(arguments):
    result = run("start", *arguments, stdin=two_stations())
    assert (result.exit_code, result.stdout) == (2, "")
