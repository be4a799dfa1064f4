from datetime import date

import msgspec
import pytest

from rinf_contracts.differences import compare
from rinf_contracts.differences.topology import reference_in_words
from rinf_contracts.differences.views import ChangedElement
from rinf_contracts.network import ElementKey, Entry, Kind, Part
from rinf_contracts.topology.readings import short_id
from rinf_contracts.topology.references import NetReference, PointReference, reference_entry
from tests.harness.builders.branching_line import spot, way

LABEL = "http://www.w3.org/2000/01/rdf-schema#label"
WIND = "http://data.europa.eu/949/existBridgeWindRestriction"


def changed(kind, before, after):
    differences = compare([Part(kind, entries=[before] if before else [])], [Part(kind, entries=[after])])
    element = ChangedElement.of(ElementKey(kind, ("urn:x:1",)), differences, today=date(2027, 1, 1))
    return element.change, element.differences[0].in_words


@pytest.mark.parametrize(
    ("reference", "words"),
    [
        (way("https://example.org/e1", start=0, end=4000), "lies on e1 from 0 to 4,000 m"),
        (
            spot("e1", 0.25) | {"direction": "normal"},
            "lies on e1 at 0.25 m, for trains that leave the origin",
        ),
        ({"type": "linear", "elements": list("abcdefghi")}, "lies on a, b, c, d, 4 more, i"),
        (
            {"type": "linear", "elements": ["a"], "end": {"element": "a", "offset_m": 5}},
            "lies on a to a at 5 m",
        ),
        ({"type": "area", "includes": [{"elements": ["a"]}, {"elements": ["b", "c"]}]}, "lies on a; on b, c"),
        (
            {"type": "point", "line_coordinates": [{"post": "k7", "offset_m": -20}]},
            "lies at 20 m before kilometre post k7",
        ),
        ({"type": "point", "geometry": "POINT(6 49)"}, "lies at POINT(6 49)"),
        ({"type": "area"}, "lies at an unstated place"),
    ],
)
def test_a_reference_is_put_into_words(reference, words):
    assert reference_in_words(msgspec.convert(reference, NetReference)) == words


@pytest.mark.parametrize(
    ("kind", "tag", "before", "after", "change", "words"),
    [
        (Kind.LINEAR_ELEMENT, "Length", "4000", "4100.5", "values", "4,000 → 4,100.5"),
        (Kind.LINEAR_ELEMENT, "Length", "0", "0.0", "notation", "0, restated"),
        (Kind.NET_RELATION, "AtOriginOfA", "false", "N", "notation", "no, restated"),
        (Kind.NET_RELATION, "AtOriginOfA", "false", "true", "values", "no → yes"),
        (Kind.NET_RELATION, "ElementA", "urn:a:e1", "urn:b:e1", "values", "e1, changed in detail"),
        (Kind.NET_RELATION, "Navigability", "Both", "sideways", "values", "Both → sideways"),
        (
            Kind.BRIDGE,
            "Geometry",
            "LINESTRING(0 0, 1 1)",
            "LINESTRING(0 0, 1 2)",
            "values",
            "linestring of 2 points, changed in detail",
        ),
    ],
)
def test_a_field_is_compared_by_its_meaning(kind, tag, before, after, change, words):
    found, sentence = changed(kind, Entry(tag=tag, value=before), Entry(tag=tag, value=after))

    assert (found, sentence.partition(" 1: ")[2]) == (change, words)


def test_a_track_that_has_moved_is_not_called_restated():
    before, after = (Entry("1.1.1.0.1.1", "Y", f"LINESTRING(0 0, 1 {y})") for y in (1, 2))

    assert changed(Kind.SECTION_TRACK, before, after)[1].endswith("linestring of 2 points, changed in detail")


def test_an_unknown_element_of_a_point_is_not_taken_for_a_field():
    _, sentence = changed(Kind.OPERATIONAL_POINT, None, Entry(tag="Length", value="4000"))

    assert sentence == "Length, operational point urn:x:1: missing → 4000"


def test_other_iris_for_the_nodes_of_a_reference_are_notation():
    before, after = (
        PointReference(element="e1", offset_m=5, iris={"self": iri}) for iri in ("urn:a", "urn:b")
    )

    assert changed(Kind.SWITCH, reference_entry(before), reference_entry(after)) == (
        "notation",
        "Net reference, switch 1: lies on e1 at 5 m, restated",
    )


@pytest.mark.parametrize(
    ("predicate", "term", "sentence"),
    [
        (LABEL, '"Pont \\"neuf\\""@fr', 'Label, bridge 1: missing → Pont "neuf" (fr)'),
        (
            WIND,
            '"true"^^<http://www.w3.org/2001/XMLSchema#boolean>',
            "Exist bridge wind restriction, bridge 1: missing → true",
        ),
    ],
)
def test_a_further_property_is_shown_without_its_syntax(predicate, term, sentence):
    assert changed(Kind.BRIDGE, None, Entry(predicate, value=term, tag="Property")) == ("values", sentence)


def test_a_short_id_holds_no_character_that_a_table_refuses():
    assert [short_id(f"https://example.org/{each}") for each in ("a%20b", "a%00b")] == ["a b", "a%00b"]
