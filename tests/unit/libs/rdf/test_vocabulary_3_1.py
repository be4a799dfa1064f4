import pytest

from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.network import Kind, same_content
from rinf_rdf import RdfGraph, elements_of
from rinf_rdf.terms import era
from rinf_validation.datasets.working_copy import load_parts
from tests.harness.builders.vocabulary_3_1 import (
    FILE,
    SECTION,
    exported,
    further_properties,
    unplaced,
    values,
)
from tests.harness.in_memory.updates import Network

ON_ONE_ELEMENT = b"""
:ab era:netReference [ era:includes ( :stretch ) ] .
:stretch era:hasSequence ( :rail ) ;
  era:startsAt [ era:hasTopoCoordinate [ era:onLinearElement :rail ; era:offsetFromOrigin 100 ] ] ;
  era:endsAt [ era:hasTopoCoordinate [ era:onLinearElement :rail ; era:offsetFromOrigin 900 ] ] .
:rail a era:LinearElement ; era:lengthOfNetLinearElement 1000 .
:third a era:RunningTrack ; era:trackId "3" ; era:netReference :stretch ; era:maximumPermittedSpeed 70 .
:on a era:Signal ; rdfs:label "On" ;
  era:netReference [ era:hasTopoCoordinate [ era:onLinearElement :rail ; era:offsetFromOrigin 500 ] ] .
:off a era:Signal ; era:signalId "Off" ;
  era:netReference [ era:hasTopoCoordinate [ era:onLinearElement :rail ; era:offsetFromOrigin 950 ] ] .
"""


@pytest.fixture(scope="module")
def network():
    return Network(FILE)


def test_every_triple_of_a_managers_file_finds_its_place(network):
    assert unplaced(network) == set()


@pytest.mark.parametrize(
    ("identity", "inside", "parameter", "expected"),
    [
        (SECTION, (), "SOLIMCode", "0099"),
        (SECTION, ("1",), "IPP_MaxSpeed", "160"),
        (SECTION, ("2",), "IPP_MaxSpeed", "120"),
        (SECTION, ("2",), "ECS_SystemType", "40"),
        (SECTION, ("1",), "CPE_Level", "30"),
        (SECTION, ("2",), "CPE_Level", "N"),
        (SECTION, ("1",), "EOS_Phase", "N"),
        (SECTION, ("1", "H1"), "SIG_Type", "home-signal"),
        (SECTION, ("1",), "CPO_LegacyTrainProtection", "02"),
        (SECTION, ("2", "Hill"), "ITU_Length", "500"),
        (("XTA",), (), "OPTafTapCode", "SE00012"),
        (("XTB",), (), "OPTafTapCode", "N"),
        (("XTA",), ("1",), "OPTrackIMCode", "0099"),
        (("XTA",), ("1", "1a"), "IPL_Height", "30"),
        (("XTA",), ("9",), "ILL_MinRadVertCurve", "600+900"),
    ],
)
def test_values_arrive_as_parameters(network, identity, inside, parameter, expected):
    assert values(network, identity, parameter, *inside) == [expected]


def test_net_references_give_positions_and_kilometres(network):
    (point,) = network.parts("XTB")
    (mouth,) = network.entries(SECTION, "SOLTunnelEnd", inside=("1", "Hill"))
    assert dict(point.field("OPRailwayLocation").attributes) == {"Kilometer": "10.1", "NationalIdentNum": "7"}
    assert dict(point.field("OPGeographicLocation").attributes) == {"Latitude": "58.085", "Longitude": "14"}
    assert dict(mouth.attributes) == {"Kilometer": "1.7", "Latitude": "58.0145", "Longitude": "14"}


def test_a_track_is_a_member_of_its_subset_and_of_the_wider_one(network):
    assert {track.subsets for track in network.parts(*SECTION)[0].parts} == {("main line", "network")}


def test_a_part_with_two_intervals_is_described_for_each():
    network = Network(
        FILE
        + b""":down era:validity
        [ time:hasBeginning [ time:inXSDDateTimeStamp "2021-01-01T00:00:00Z" ] ;
          time:hasEnd [ time:inXSDDate "2021-12-31" ] ],
        [ time:hasBeginning [ time:inXSDDate "2024-01-01" ] ] ."""
    )
    (section,) = network.parts(*SECTION)
    periods = {(track.valid_from, track.valid_until) for track in section.parts if track.identity() == ("2",)}
    assert (section.valid_from, periods) == (
        "2020-01-01",
        {("2021-01-01", "2021-12-31"), ("2024-01-01", None)},
    )


def test_a_part_that_names_no_holder_is_placed_by_where_it_lies():
    network = Network(FILE + ON_ONE_ELEMENT)
    (third,) = (track for track in network.parts(*SECTION)[0].parts if track.identity() == ("3",))
    assert [part.identity() for part in third.parts if part.kind is Kind.SECTION_SIGNAL] == [("On",)]
    assert unplaced(network) == set()


def test_what_is_no_parameter_is_kept_with_the_way_to_it_and_survives_an_export():
    more = b""":a era:primaryLocation [ era:primaryLocationCode "SE00013" ; era:freightFlag true ] .
        :up era:hasPart [ a era:Bridge ; era:maxbridgeWind 90 ] ; era:colour [ era:shade "red" ] ."""
    network = Network(FILE + more + ON_ONE_ELEMENT)
    assert unplaced(network) == {"colour", "shade"}
    assert {"primaryLocation", "freightFlag", "hasPart", "maxbridgeWind"} <= further_properties(network)
    assert sorted(values(network, ("XTA",), "OPTafTapCode")) == ["SE00012", "SE00013"]
    again = Network("".join(sorted(exported(network))).encode())
    assert all(
        same_content(load_parts(body), load_parts(again.elements[key]))
        for key, body in network.elements.items()
    )


def test_each_code_of_a_track_is_read_from_its_property_and_concept_in_3_1():
    catalogue, graph, expected = load_catalogue(), RdfGraph(), set()
    graph.add_all([f"<x:section> {era('opStart')} <x:A>", f"<x:section> {era('hasPart')} <x:track>"])
    graph.add("<x:track>", era("trackId"), '"1"')
    for parameter in catalogue.parameters:
        if parameter.element is Kind.SECTION_TRACK and parameter.type == "code" and parameter.property_3_1:
            codes = (
                [code for code in catalogue.codes(parameter).codes if code.iri_3_1]
                if parameter.code_list
                else []
            )
            for code in codes[:1]:
                graph.add("<x:track>", era(parameter.property_3_1), f"<{code.iri_3_1}>")
                expected.add((parameter.number, code.code))
    (track,) = next(elements_of(graph)).parts
    read = {(number, entry.value) for number, entries in catalogue.index(track).items() for entry in entries}
    assert len(expected) > 40
    assert expected - read == set()
