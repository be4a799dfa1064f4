import io
import json
import zipfile

import pytest
from pyoxigraph import RdfFormat, parse

from rinf_contracts.records import compress, encode_parts
from rinf_query.api.datasets.handover.archive import Version, write_archive
from tests.harness.builders.branching_line import as_file, branching_line
from tests.harness.in_memory.rdf import exported_3_1, read
from tests.harness.networks import dataset, parameter, point, section, track

MARKS = parameter("1.1.1.0.0.3", "1000 + 00 + R")


def line(*parameters, end="XTB", **terms):
    ends = point("XTA"), point("XTB", at=(51, 15), km=10)
    return dataset(*ends, section("XTA", end, track("1", MARKS, *parameters, **terms)), country="CZ")


def hand_over(*files):
    """Hand over the last file, since the first if there are two."""
    versions = [
        Version(number, [compress(encode_parts([part])) for part in read(file)])
        for number, file in enumerate(files, 1)
    ]
    archive = zipfile.ZipFile(io.BytesIO(b"".join(write_archive("XT", *reversed(versions)))))
    return {name: archive.read(name) for name in archive.namelist()}


def report_of(file):
    return json.loads(hand_over(file)["readiness.json"])


def violations(file):
    groups = report_of(file)["groups"]
    return [(it["rule"], it["property"], it["parameter"]) for it in groups if it["severity"] == "violation"]


def test_a_sound_dataset_is_ready_and_its_turtle_is_the_export():
    files = hand_over(line())

    assert list(files) == ["XT-1.ttl", "readiness.txt", "readiness.json"]
    assert files["XT-1.ttl"] == exported_3_1(read(line()))
    assert json.loads(files["readiness.json"])["ready"]
    assert b"Ready. Violations: 0." in files["readiness.txt"]


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        (line(parameter("ITP_NomGauge", 80)), ("code-not-listed", "era:wheelSetGauge", "1.1.1.1.4.1")),
        (line(parameter("ITP_CantDeficiency", "much")), ("wrong-type", "era:cantDeficiency", "1.1.1.1.4.2")),
        (
            line(parameter("IDE_ECVerification", "CZ/1")),
            ("wrong-format", "era:verificationINF", "1.1.1.1.1.1"),
        ),
        (line(speed=300), ("missing", "era:hasBallast", "1.1.1.1.4.4")),
        (line(end="XTZ"), ("not-described", "era:opEnd", "1.1.0.0.0.4")),
        (
            line(parameter("IPP_TempRange", 10), parameter("IPP_TempRange", 20)),
            ("several-values", "era:temperatureRange", "1.1.1.1.2.6"),
        ),
        (
            line(parameter("ECS_SystemType", 40), parameter("EPA_TSIHeads", 10)),
            ("not-wanted", "era:tsiPantographHead", "1.1.1.2.3.1"),
        ),
    ],
    ids=range(7),
)
def test_the_report_names_the_rule_the_property_and_the_parameter(file, expected):
    assert violations(file) == [expected]


def test_a_group_counts_every_track_and_shows_a_few_with_how_to_mend_them():
    tracks = [track(str(number), MARKS, parameter("ITP_NomGauge", 80)) for number in range(8)]
    files = hand_over(dataset(point("XTA"), point("XTB"), section("XTA", "XTB", *tracks), country="CZ"))

    group = json.loads(files["readiness.json"])["groups"][0]
    assert (group["count"], len(group["examples"])) == (8, 5)
    text = files["readiness.txt"].decode()
    assert "Not ready. Violations: 8." in text
    assert "Mend: Choose a code" in text
    assert "section XTA to XTB of line 1, running track 0: 80" in text


def test_the_report_says_what_is_derived_and_what_is_left_out():
    report = report_of(line(parameter("CTD_MinRimWidth", 133), parameter("XYZ_Local", 1)))

    assert report["left_out"] == {"CTD_MinRimWidth": 1, "XYZ_Local": 1}
    assert report["derived"]["KilometricPost"] == 2
    assert report["linear_elements"] == 0


def with_a_longer_element():
    content = branching_line("XT")
    content["linear_elements"][0]["length_m"] += 5
    return as_file(content)


@pytest.mark.parametrize(
    ("older", "newer"),
    [
        (line(parameter("IPP_LoadCap", "90 040")), line(speed=80, valid=("2030-01-01",))),
        (as_file(branching_line("XT")), with_a_longer_element()),
        (line(), dataset(point("XTA", "Renamed"), country="CZ")),
    ],
    ids=range(3),
)
def test_the_triples_to_remove_and_add_turn_the_older_export_into_the_newer(older, newer):
    files = hand_over(older, newer)

    before = set(parse(exported_3_1(read(older)), RdfFormat.TURTLE))
    remove, add = (set(parse(files[name], RdfFormat.N_TRIPLES)) for name in ("remove.nt", "add.nt"))
    assert (before - remove) | add == set(parse(files["XT-2.ttl"], RdfFormat.TURTLE))
    assert remove <= before
    assert add
    assert add.isdisjoint(before)
    assert json.loads(files["readiness.json"])["changes"] == {
        "since": 1,
        "removed": len(remove),
        "added": len(add),
    }
