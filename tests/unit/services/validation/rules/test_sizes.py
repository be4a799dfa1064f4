"""Identifiers and texts are refused past their limits, in every format."""

import json
from io import BytesIO
from unittest.mock import patch

import pytest

from rinf_contracts.events import SubmissionOptions
from rinf_contracts.limits import GEOMETRY_BYTES, IDENTITY_BYTES, TEXT_BYTES
from rinf_validation.datasets.decision import draft_dataset
from rinf_validation.rules.values.sizes import SizeChecker
from tests.harness.in_memory import rdf
from tests.harness.in_memory.dataset_files import as_xml, example, read
from tests.harness.in_memory.updates import Network, errors
from tests.harness.networks import dataset, point, railway_line, section
from tests.harness.submitting import speed_change

POINT, TRACK = ("operational_points", 0), ("sections", 0, "tracks", 0)
PLACES = {
    "line": ((*POINT, "railway_locations", 0, "line"), IDENTITY_BYTES),
    "platform": ((*POINT, "tracks", 0, "platforms", 0, "id"), IDENTITY_BYTES),
    "signal": ((*TRACK, "signals", 0, "name"), IDENTITY_BYTES),
    "manager": (("sections", 0, "manager"), IDENTITY_BYTES),
    "location code": ((*POINT, "taf_tap_code"), IDENTITY_BYTES),
    "country": (("country",), IDENTITY_BYTES),
    "name": ((*POINT, "name"), TEXT_BYTES),
    "latitude": ((*POINT, "position", "latitude"), TEXT_BYTES),
    "date": ((*TRACK, "valid_from"), TEXT_BYTES),
    "text": ((*TRACK, "text"), TEXT_BYTES),
    "parameter": ((*TRACK, "parameters", "ILL_SpecificInfo"), TEXT_BYTES),
    "subset's parameter": (("subsets", 0, "parameters", "IPP_MaxSpeed"), TEXT_BYTES),
    "geometry": ((*TRACK, "geometry"), GEOMETRY_BYTES),
}
LONG_LINE = "L" * 6000


def with_text(path, text):
    file = holder = example()
    for step in path[:-1]:
        holder = holder[step]
    holder[path[-1]] = text
    return json.dumps(file).encode()


def too_long(file):
    groups = draft_dataset(BytesIO(file), None, SubmissionOptions()).findings.groups()
    return [group for group in groups if group.rule == "value-too-long"]


@pytest.mark.parametrize("place", PLACES)
def test_a_text_may_reach_its_limit_in_bytes_and_not_pass_it(place):
    path, limit = PLACES[place]
    text = "ž" * (limit // 2)
    assert too_long(with_text(path, text)) == []
    [group] = too_long(with_text(path, f"{text}z"))
    assert group.occurrences[0].value.endswith(f"({limit + 1:,} bytes)")


@pytest.mark.parametrize(
    "entry",
    [
        {"tag": "T" * 601},
        {"tag": "Remark", "id": LONG_LINE},
        {"tag": "Remark", "set": LONG_LINE},
        {"tag": "Remark", "attributes": {LONG_LINE: ""}},
        {"tag": "Remark", "children": [{"tag": "Line", "label": "x" * (TEXT_BYTES + 1)}]},
    ],
)
def test_what_the_register_only_keeps_has_limits_too(entry):
    assert len(too_long(with_text((*POINT, "entries"), [entry]))) == 1


@pytest.mark.parametrize(
    "write", [lambda file: file, lambda file: as_xml(read(file)), lambda file: rdf.exported(rdf.read(file))]
)
def test_the_finding_names_the_element_the_field_the_size_and_the_limit(write):
    [group] = too_long(write(with_text(PLACES["line"][0], LONG_LINE)))
    [found] = group.occurrences
    assert (group.severity, found.element, found.parameter) == (
        "error",
        "operational point XJ00001",
        "1.2.0.0.0.6",
    )
    assert "NationalIdentNum of 1.2.0.0.0.6" in group.message and "limit of 600 bytes" in group.message
    assert found.value.endswith("(6,000 bytes)")


def test_the_finding_on_an_elements_own_id_gives_its_size():
    file = dataset(point("X" * 601))
    groups = draft_dataset(BytesIO(file), None, SubmissionOptions()).findings.groups()
    errors = [(group.rule, group.occurrences[0].detail) for group in groups if group.severity == "error"]
    assert errors == [("identity-too-long", "It has 601 bytes.")]


def test_findings_do_not_repeat_the_whole_of_an_overlong_id():
    file = with_text((*TRACK, "id"), "T" * 1_000_000)
    groups = draft_dataset(BytesIO(file), None, SubmissionOptions()).findings.groups()
    assert max(len(each.element or "") for group in groups for each in group.occurrences) < 1000


@pytest.mark.parametrize(
    "file",
    [
        json.dumps(
            {
                "changes": [
                    {"op": "add", "point": "XTA", "parameter": "1.2.0.0.0.6", "value": f"{LONG_LINE} @ 1"}
                ]
            }
        ),
        f"point,parameter,value\nXTA,1.2.0.0.0.6,{LONG_LINE} @ 1\n",
        point("XTA", line=LONG_LINE),
    ],
    ids=["json", "csv", "xml"],
)
def test_an_update_cannot_bring_a_long_line_name(file):
    network = Network(dataset(*railway_line("XTA", "XTB")))
    assert list(errors(network.send(file.encode()))) == ["value-too-long"]


def test_a_published_value_over_its_limit_blocks_no_update_and_can_be_withdrawn():
    with patch.object(SizeChecker, "check"):
        network = Network(dataset(point("XTA", line=LONG_LINE), point("XTB"), section("XTA", "XTB")))
    renaming = {"op": "set", "point": "XTA", "parameter": "1.2.0.0.0.1", "value": "Aldby"}

    dated = network.update(renaming, speed_change("XTA", "XTB", 80), effective_from="2030-01-01")
    assert errors(dated) == {}
    assert "value-too-long" in {group.rule for group in dated.standing.groups}

    removed = network.update({"op": "remove", "point": "XTA", "parameter": "1.2.0.0.0.6"})
    assert errors(removed) == {}
    assert "value-too-long" not in {group.rule for group in removed.standing.groups}
