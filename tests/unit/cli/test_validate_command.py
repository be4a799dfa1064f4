import json
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from rinf_cli.main import app
from tests.harness.networks import dataset, parameter, point, railway_line, section, track


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "network.xml"
    path.write_bytes(dataset(*railway_line("A", "B"), point("C")))
    return path


def validate(*arguments):
    return CliRunner().invoke(app, ["validate", *map(str, arguments)])


def test_warnings_leave_a_file_publishable_unless_strict(file):
    result = validate(file)
    assert result.exit_code == 0
    assert "3 operational points" in result.output
    assert validate(file, "--strict").exit_code == 1


def test_a_file_that_is_no_dataset_cannot_be_published(file):
    file.write_bytes(b"%PDF-1.7")
    result = validate(file, "--json")
    assert result.exit_code == 1
    assert json.loads(result.output)["finding_groups"][0]["rule"] == "file-unreadable"


def test_a_wrong_call_exits_with_2(file, tmp_path):
    assert validate(tmp_path / "absent.xml").exit_code == 2
    assert validate(file, "--findings", tmp_path / "out.pdf").exit_code == 2
    assert validate(file, "--findings", tmp_path / "absent" / "out.csv").exit_code == 2


def test_it_saves_findings_without_loading_a_server_library(file, tmp_path):
    command = [sys.executable, "-X", "importtime", "-m", "rinf_cli", "validate", file]
    run = subprocess.run(
        [*command, "--findings", tmp_path / "out.csv"], capture_output=True, text=True, check=True
    )
    assert "point-unconnected" in (tmp_path / "out.csv").read_text()
    assert not [name for name in ("fastapi", "asyncpg", "faststream") if name in run.stderr]


def test_the_quality_summary_counts_what_is_valid_and_asks_nothing_of_links(file):
    standard, undecided = parameter("ITP_NomGauge", "30"), parameter("ITP_NomGauge", applicable="NYA")
    sections = [
        section("A", "B", track("1", standard), track("2", standard)),
        section("B", "C", track("1", undecided, speed=None), length=4),
        section("D", "E", track(speed=None), nature="20", length=1),
        section("C", "D", valid=(None, "2020-01-01")),
    ]
    file.write_bytes(dataset(*map(point, "ABCDE"), *sections))
    quality = json.loads(validate(file, "--quality").output)["quality"]
    rows = {row["number"]: row for row in quality["completeness"]["parameters"]}
    speed, gauge = rows["1.1.1.1.2.5"], rows["1.1.1.1.4.1"]
    assert (speed["given"], speed["missing"], speed["overdue"]) == (2, 1, 1)
    assert (gauge["given"], gauge["not_yet_available"], gauge["missing"]) == (2, 1, 0)
    kilometres = quality["interoperability"]["track_gauge"]
    assert [(row["code"], row["line_km"], row["track_km"]) for row in kilometres] == [
        ("30", 10, 20),
        (None, 4, 4),
    ]
    assert quality["validity"]["sections"]["lapsed"] == 1
    assert quality["connectivity"]["disconnected_parts"][0]["examples"] == ["D", "E"]


def test_what_fell_due_with_the_guide_is_overdue_except_off_the_ten(file):
    on_ten, off_ten = parameter("IPP_TENClass", "20"), parameter("IPP_TENClass", "40")
    tracks = (
        track("1", on_ten),
        track("2", off_ten),
        track("3"),
        track("4", off_ten, parameter("ILL_ProfileNumSwapBodies", "40")),
    )
    file.write_bytes(dataset(*map(point, "AB"), section("A", "B", *tracks)))
    quality = json.loads(validate(file, "--quality").output)["quality"]
    rows = {row["number"]: row for row in quality["completeness"]["parameters"]}
    told = {number: (row["due_from"], row["on_request"], row["overdue"]) for number, row in rows.items()}
    assert told["1.1.1.0.0.3"] == ("2026-03-31", 0, 4)
    assert told["1.1.1.1.3.4"] == ("2019-03-16", 1, 2)
    assert told["1.1.1.1.3.9"] == ("2026-03-31", 2, 2)


def test_limits_of_detection_are_overdue_only_where_it_may_comply_with_the_tsi(file):
    tracks = (track(answer, parameter("CCD_TSITrainDetection", answer)) for answer in "YN")
    file.write_bytes(dataset(*map(point, "AB"), section("A", "B", *tracks)))
    rows = json.loads(validate(file, "--quality").output)["quality"]["completeness"]["parameters"]
    assert [(row["missing"], row["overdue"]) for row in rows if row["number"] == "1.1.1.3.4.2.1"] == [(2, 1)]
