import gzip
import io
import json

import jsonschema
import pytest

from rinf_contracts import limits
from rinf_contracts.connections import TrackReference, connections_of
from rinf_contracts.json_format import InvalidJson, dataset_schema, part_from_json
from rinf_contracts.network import Kind, same_content
from rinf_validation.formats.datasets.reader import read_dataset
from rinf_validation.formats.datasets.rinf_json import read_json
from rinf_validation.formats.source import OverLimitError, UnreadableError
from rinf_validation.rules.runner import RuleRunner
from tests.harness.in_memory.dataset_files import EXAMPLE, as_json, example, read, track_of
from tests.harness.networks import zipped

SAVED_FORMS = {
    "byte-order mark": EXAMPLE.encode("utf-8-sig"),
    "UTF-16": EXAMPLE.encode("utf-16"),
    "UTF-32 with no mark": EXAMPLE.encode("utf-32-be"),
    "subsets last": dict(reversed(example().items())),
    "gzip": gzip.compress(EXAMPLE.encode()),
    "zip with its schema": zipped({"a/network.json": EXAMPLE, "a/schema.json": dataset_schema()}),
}


@pytest.mark.parametrize("form", SAVED_FORMS)
def test_a_file_reads_the_same_however_it_was_saved(form):
    assert same_content(read(SAVED_FORMS[form]), read(EXAMPLE))


@pytest.mark.parametrize("size", [1, 7, 100])
def test_a_block_may_end_anywhere(size):
    blocks = [EXAMPLE[start : start + size] for start in range(0, len(EXAMPLE), size)]
    assert [located.element for located in read_json(blocks)] == read(EXAMPLE)


@pytest.mark.parametrize("name", ["1.1.1.1.2.5", "IPP_MaxSpeed", "maximumPermittedSpeed"])
def test_a_parameter_goes_by_any_of_its_names(name):
    (entry,) = part_from_json(Kind.SECTION_TRACK, {"parameters": {name: 80}}).entries
    assert (entry.id, entry.applicability, entry.value) == ("IPP_MaxSpeed", "Y", "80")


def test_a_value_with_no_reading_is_kept_for_the_rules_to_report():
    track = part_from_json(Kind.SECTION_TRACK, {"parameters": {"IPP_MaxSpeed": "fast", "ITP_NomGauge": 7}})
    assert [entry.value for entry in track.entries] == ["fast", "7"]


def test_a_quoted_number_keeps_its_spelling_and_a_label_becomes_its_code():
    track = part_from_json(Kind.SECTION_TRACK, {"parameters": {"IPP_MaxSpeed": "060", "ILL_Gauging": "GA"}})
    assert [entry.value for entry in track.entries] == ["060", "10"]


def test_a_track_has_the_values_of_its_subset_unless_it_states_its_own():
    values = [(entry.id, entry.value, entry.subset) for entry in track_of(read(EXAMPLE)).entries]
    assert ("ITP_NomGauge", "30", "main line") in values
    assert ("IHS_LevelCrossing", "N", None) in values
    assert [each for each in values if each[0] == "IPP_MaxSpeed"] == [("IPP_MaxSpeed", "120", None)]


def test_an_export_folds_subsets_back_and_follows_the_schema():
    exported = json.loads(as_json(read(EXAMPLE)))
    assert exported["sections"][0]["tracks"][0]["parameters"] == {
        "IPP_MaxSpeed": 120,
        "IHS_LevelCrossing": False,
    }
    assert same_content(read(exported), read(EXAMPLE))
    for document in (exported, example()):
        jsonschema.validate(document, json.loads(dataset_schema()))


def test_a_track_that_has_lost_a_value_of_its_subset_is_exported_without_it():
    parts = read(EXAMPLE)
    track = track_of(parts)
    track.entries = [entry for entry in track.entries if entry.id != "ITP_NomGauge"]
    assert same_content(read(as_json(parts)), parts)


def test_a_connection_runs_only_in_its_direction():
    point = example()["operational_points"][0]
    point["connections"][0]["direction"] = "backward"
    (connection,) = connections_of(part_from_json(Kind.OPERATIONAL_POINT, point))
    assert connection.moves() == [(TrackReference("1", ("7", "XJ00001", "XJ00002")), TrackReference("1"))]


@pytest.mark.parametrize(
    ("right", "wrong", "cause"),
    [
        ('"length_km"', '"lenght_km"', r"sections\[0\].lenght_km.*Did you mean 'length_km'"),
        ('"sections"', '"section"', "Did you mean 'sections'"),
        ('"IPL_Length"', '"IPL_Lenght"', r"platforms\[0\].parameters.*Did you mean 'IPL_Length'"),
        ('"IHS_LevelCrossing"', '"IPL_Height"', "a parameter of: platform"),
        ('"name": "S1"', '"name": "S1", "name": "S2"', "'name' stands twice"),
        ('"Brook"', r'"B\u0000"', "U.0000"),
        ('"Brook"', r'"B\ud800"', "U.D800"),
        ('"Brook"', "[]", "not a list"),
        ('"Brook"', "[" * 5000, "nested deeper"),
        ("120", "NaN", "finite"),
        ("120", "null", "not_applicable"),
        ('"Brook"', "'Brook'", "not well-formed"),
        ('"name": "S1"', '"entries": [{"tag": "a b"}]', "no XML name"),
        ('"country": "XJ"', '"comment": "x", "changes": []', "rinf update"),
    ],
    ids=lambda text: text[:20],
)
def test_a_fault_is_told_with_its_line(right, wrong, cause):
    with pytest.raises(UnreadableError, match=cause) as refusal:
        read(EXAMPLE.replace(right, wrong))
    assert refusal.value.line == EXAMPLE[: EXAMPLE.index(right)].count("\n") + 1


def test_a_single_part_is_refused_with_the_path_inside_it():
    with pytest.raises(InvalidJson, match=r"At signals\[0\].nmae"):
        part_from_json(Kind.POINT_TRACK, {"signals": [{"nmae": "S"}]})


def test_an_element_of_countless_empty_objects_is_refused_before_it_fills_the_memory():
    with pytest.raises(OverLimitError, match="objects and lists"):
        read('{"sections": [{"tracks": [' + "{}," * 1_000_000 + "{}]}]}")


def test_neither_an_element_nor_its_subsets_pass_the_limit(monkeypatch):
    monkeypatch.setattr(limits, "ELEMENT_BYTES", 2000)
    with pytest.raises(OverLimitError, match="One element"):
        read(EXAMPLE.replace("Brook", "x" * 3000))
    with pytest.raises(OverLimitError, match="subsets written out"):
        read(EXAMPLE.replace('["main line"]', json.dumps(["main line"] * 20)))


@pytest.mark.parametrize(
    ("right", "wrong", "rule"),
    [
        ('["main line"]', '["main lime"]', "subset-unknown"),
        ('{"id": "main line",', '{}, {"id": "main line",', "subset-id-unusable"),
        ('"from": "1"', '"from": "2"', "connection-track-unknown"),
        ('"track": "1"', '"track": "2"', "connection-track-unknown"),
        ('"to": {"line": "7"', '"to": {"line": "8"', "connection-section-unknown"),
        (
            '"to": {"line": "7", "start": "XJ00001"',
            '"to": {"line": "7", "start": "X"',
            "connection-section-not-adjoining",
        ),
        ('{"id": "north"', '{}, {"id": "north"', "connection-incomplete"),
    ],
)
def test_a_name_that_leads_nowhere_is_a_finding(right, wrong, rule):
    inspection = RuleRunner()
    for located in read_dataset(io.BytesIO(EXAMPLE.replace(right, wrong).encode())):
        inspection.add_element(located)
    groups = [
        group
        for group in inspection.finish(set()).groups()
        if group.rule.startswith(("subset-", "connection-"))
    ]
    line = EXAMPLE[: EXAMPLE.index(right)].count("\n") + 1
    assert [(group.rule, group.count, group.occurrences[0].line) for group in groups] == [(rule, 1, line)]
