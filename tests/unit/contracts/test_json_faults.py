import pytest

from rinf_contracts.json_format.faults import InvalidJson, converted
from rinf_contracts.json_format.model import Installation
from tests.harness.builders.branching_line import spot, way


def test_a_backslash_does_not_make_references_unreadable():
    references = [
        spot("e1", 0),
        way("e1", "e2", start=0, end=5),
        {"type": "area", "includes": [{"elements": ["e"]}]},
    ]

    assert len(converted({"id": "a\\b", "references": references}, Installation).references) == 3


@pytest.mark.parametrize(
    ("reference", "message"),
    [
        ({"element": "e1"}, "At references[0]: Give 'type' as 'point' or 'linear' or 'area'."),
        (
            {"type": "linear", "elements": ["e1", 2]},
            "At references[0].elements[1]: Write a text here, not 2.",
        ),
        (
            spot("e1", 0) | {"ofset_m": 1},
            "At references[0].ofset_m: The key 'ofset_m' is unknown. Did you mean 'offset_m'?",
        ),
        (spot("e\x01", 0), "At references[0].element: The text holds the character U+0001"),
    ],
)
def test_a_fault_in_a_reference_is_named(reference, message):
    with pytest.raises(InvalidJson) as raised:
        converted({"id": "s1", "references": [reference]}, Installation)

    assert str(raised.value).startswith(message)
