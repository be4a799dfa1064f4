"""Queries that mix both vocabularies, and the net references that sections and tunnels are given."""

import pytest

from tests.harness.in_memory.sparql import Endpoint
from tests.harness.networks import dataset, parameter, point, railway_line, section, track
from tests.harness.paths import ROOT

BASE = "http://data.europa.eu/949/functionalInfrastructure/"
CONCEPTS = "http://data.europa.eu/949/concepts/"
PLAIN, NEWER = "<urn:rinf:dataset:Plain>", "<urn:rinf:vocabulary-3.1>"
TUNNEL = """<SOLTunnel><SOLTunnelIMCode Value="0099"/><SOLTunnelIdentification Value="Hill"/>
<SOLTunnelStart Latitude="50.01" Longitude="14.0" Kilometer="1.5"/>
<SOLTunnelEnd Latitude="50.02" Longitude="14.0" Kilometer="2.5"/></SOLTunnel>"""
VALUES = [
    parameter("ECS_SystemType", "10", set="wire"),
    parameter("ECS_RegenerativeBraking", "10", set="wire"),
    parameter("ECS_MaxWireHeight", "6.2"),
    parameter("CPE_Level", "30", set="radio"),
    parameter("CPE_InfillLineSide", "10"),
]
JUNCTION = [
    point("XTA", "Aal", at=(50.0, 14.0), km=0),
    point("XTB", at=(50.1, 14.0), km=10, inside='<OPRailwayLocation Kilometer="70" NationalIdentNum="2"/>'),
    point("XTC", at=(50.2, 14.0), km=75, line="2"),
    section("XTA", "XTB", track("up", *VALUES, TUNNEL, speed=120), valid=("2020-01-01",)),
    section("XTB", "XTC", track("down", speed=80), line="2"),
]
OWN = """PREFIX era: <http://data.europa.eu/949/> PREFIX : <https://rail.example/>
PREFIX geo: <http://www.opengis.net/ont/geosparql#>
:a a era:OperationalPoint ; era:uopid "XRA" ; era:netReference :a7 .
:b a era:OperationalPoint ; era:uopid "XRB" ; era:netReference :b6, :b7 .
:six a era:LinearPositioningSystem ; era:lineId "6" . :seven a era:LinearPositioningSystem ; era:lineId "7" .
:ab a era:SectionOfLine ; era:opStart :a ; era:opEnd :b ; era:nationalLine :seven ; era:hasPart :own .
:own a era:RunningTrack ; era:trackId "own" ; era:maximumPermittedSpeed 60 .
""" + "".join(
    f""":{name} a era:NetPointReference ; geo:hasGeometry [ geo:asWKT "POINT(6 49)"^^geo:wktLiteral ] ;
    era:hasLrsCoordinate [ era:kmPost :post-{name} ; era:offsetFromKilometricPost 0 ] .
    :post-{name} a era:KilometricPost ; era:kilometer {km} ; era:hasLRS :{line} . """
    for name, km, line in (("a7", 1, "seven"), ("b6", 30, "six"), ("b7", 4, "seven"))
)
KILOMETRE = "era:hasLrsCoordinate/era:kmPost/era:kilometer"


@pytest.fixture(scope="module")
def endpoint(tmp_path_factory):
    return Endpoint(tmp_path_factory.mktemp("store"), Plain=dataset(*JUNCTION), Own=OWN)


@pytest.mark.parametrize(
    ("pattern", "values"),
    [
        ("?s era:track ?t . ?t a era:RunningTrack ; era:maximumPermittedSpeed ?v", ["120", "60", "80"]),
        ("?s era:hasPart/era:trackId ?v ; era:imCode '0099'", ["down", "up"]),
        ("?s era:hasPart ?t ; era:validityStartDate ?v", ["2020-01-01"]),
        ("?s era:validity/time:hasBeginning/time:inXSDDate ?v ; era:validityStartDate ?v", ["2020-01-01"]),
        (
            "?t era:isPartOf ?s ; era:trackDirection ?v . ?s era:length ?km",
            [f"{CONCEPTS}track-running-directions/rinf/30"] * 2,
        ),
        ("?s era:lineNationalId/era:lineId ?v ; a era:SectionOfLine", ["1", "2", "7"]),
        ("?t era:etcsLevel ?e . ?e a era:ETCS . ?t era:trackId ?v", ["up"]),
        ("?s era:hasPart/era:trackId 'own' ; era:opEnd/^era:canonicalURI/era:uopid ?v", ["XRB"]),
        (
            "?t a era:RunningTrack ; era:trackId ?v FILTER NOT EXISTS { ?t era:platform [] }",
            ["down", "own", "up"],
        ),
        ("?p era:uopid 'XTA' ; era:netReference/wgs:lat ?v", ["50"]),
        ("?p era:uopid 'XRA' ; era:netReference/wgs:lat ?v", ["49"]),
        (f"<{BASE}sectionsOfLine/Own/7:XRA:XRB> era:hasPart/era:trackId ?v", ["own"]),
        (
            f"?s era:track ?t . GRAPH {NEWER} {{ ?t a era:RunningTrack }} ?t era:trackId ?v",
            ["down", "own", "up"],
        ),
        (f"GRAPH {PLAIN} {{ ?s era:track ?t }} ?t a era:RunningTrack ; era:trackId ?v", ["down", "up"]),
        ("?t a era:RunningTrack ; era:maximumContactWireHeight ?v", ["6.2"]),
        ("?s era:hasPart [ era:etcsInfill ?infill ; era:trackId ?v ]", ["up"]),
        ("?s era:hasPart/era:maximumContactWireHeight ?v", ["6.2"]),
        (
            "?t a era:RunningTrack ; era:trackId ?v ; era:contactLineSystem/era:conditionalRegenerativeBrake ?b",
            ["up"],
        ),
        ("?p era:opName 'Aal' ; era:netReference [] ; era:uopid ?v", ["XTA"]),
        ("?p era:opName ?name ; era:netReference [] ; era:uopid ?v FILTER(?name = 'Aal')", ["XTA"]),
        (f"?s a era:SectionOfLine ; era:netReference/era:endsAt/{KILOMETRE} ?v", ["10", "4", "75"]),
    ],
)
def test_a_query_that_mixes_the_vocabularies_gets_each_value_once(endpoint, pattern, values):
    assert endpoint.column(f"SELECT ?v {{ {pattern} }}") == values
    assert (endpoint.answer.vocabulary, endpoint.answer.notices) == ("mixed", [])


@pytest.mark.parametrize(
    ("pattern", "value"),
    [
        ("?t a era:RunningTrack ; era:contactLineSystem/era:maximumContactWireHeight ?v", "6.2"),
        ("?t a era:RunningTrack ; era:contactLineSystem [ era:maximumContactWireHeight ?v ]", "6.2"),
        (
            "?t era:trackId ?v ; era:etcs ?e OPTIONAL { ?t a ?c FILTER(false) } ?e era:etcsInfill ?infill",
            "up",
        ),
        ("?p era:opName 'Aal'@en ; era:netReference [] ; era:uopid ?v", "XTA"),
    ],
)
def test_the_same_patterns_in_their_form_of_3_1_stay_in_3_1(endpoint, pattern, value):
    assert (endpoint.column(f"SELECT ?v {{ {pattern} }}"), endpoint.answer.vocabulary) == ([value], "3.1")


def test_a_concept_of_3_1_alone_does_not_take_a_pattern_out_of_3_0(endpoint):
    query = f"SELECT ?id {{ ?p era:opType <{CONCEPTS}op-types/10> ; era:opName 'Aal' ; era:uopid ?id }}"
    assert (endpoint.column(query), endpoint.answer.vocabulary) == (["XTA"], "3.0")


@pytest.mark.parametrize(
    "rest",
    [
        f"FROM {PLAIN} FROM {NEWER} {{ ?s era:track ?t . ?t a era:RunningTrack ; era:trackId ?id }}",
        f"FROM {PLAIN} FROM {NEWER} {{ [] era:hasPart [ era:trackId ?id ] }}",
        f"FROM {PLAIN} FROM NAMED {NEWER} {{ ?t era:trackId ?id GRAPH {NEWER} {{ ?t a era:RunningTrack }} }}",
        f"FROM {PLAIN} {{ ?s era:track ?t . ?t a era:RunningTrack ; era:trackId ?id }}",
    ],
)
def test_a_mixed_query_can_read_one_dataset(endpoint, rest):
    assert endpoint.column(f"SELECT ?id {rest}") == ["down", "up"]


def test_a_file_that_brings_a_term_of_3_0_into_3_1_changes_no_other_answer(tmp_path):
    endpoint = Endpoint(tmp_path, Plain=dataset(*JUNCTION), Own=OWN + ':seven era:imCode "0001" .')
    assert endpoint.column("SELECT ?code { ?s era:imCode ?code }", vocabulary="3.1") == ["0001"]
    query = "SELECT ?code { ?s era:hasPart/era:trackId 'down' ; era:imCode ?code }"
    assert endpoint.column(query) == ["0099"]


def test_the_catalogue_in_3_0_also_describes_a_property_by_its_name_in_3_1(endpoint):
    names = endpoint.column("SELECT ?p { era:phaseSeparation era:rinfIndex ?n . ?p era:rinfIndex ?n }")
    assert "http://data.europa.eu/949/hasPhaseSeparation" in names


def test_a_section_runs_between_the_references_of_its_points(endpoint):
    query = """SELECT ?from ?to { ?s a era:SectionOfLine ; era:netReference ?r .
        ?r a era:NetLinearReference, <urn:rinf-register:Derived> ;
           era:startsAt/^era:netReference/era:uopid ?from ; era:endsAt/^era:netReference/era:uopid ?to }"""
    assert endpoint.rows(query) == [["XRA", "XRB"], ["XTA", "XTB"], ["XTB", "XTC"]]
    assert endpoint.answer.vocabulary == "3.1"


def test_a_section_ends_at_the_reference_that_is_on_its_line(endpoint):
    query = "SELECT ?end { <https://rail.example/ab> era:netReference/era:endsAt ?end }"
    assert endpoint.column(query) == ["https://rail.example/b7"]


def test_a_tunnel_runs_between_its_portals(endpoint):
    query = f"""SELECT ?km ?wkt {{ ?t a era:Tunnel ; era:netReference/(era:startsAt|era:endsAt) ?portal .
        ?portal a <urn:rinf-register:Derived> ; {KILOMETRE} ?km ; geo:hasGeometry/geo:asWKT ?wkt }}"""
    rows = endpoint.rows(query, vocabulary="3.1")
    assert [(km, wkt[-6:-1]) for km, wkt in rows] == [("1.5", "50.01"), ("2.5", "50.02")]


@pytest.mark.parametrize("vocabulary", ["3.1", "mixed"])
def test_references_come_and_go_with_their_sections_whatever_the_periods(tmp_path, vocabulary):
    query = """SELECT ?id { ?s a era:SectionOfLine ; era:opEnd/era:uopid ?id ;
        era:netReference/era:endsAt [ a era:NetPointReference ] }"""
    periods = [point("XTD", valid=("2001-01-01", "2009-12-31")), point("XTD", valid=("2010-01-01",))]
    files = {"Rdf": (ROOT / "tests/harness/builders/network-3.1.ttl").read_bytes()}
    endpoint = Endpoint(
        tmp_path, XT=dataset(*railway_line("XU1", "XU2"), *periods, section("XU2", "XTD")), **files
    )
    assert endpoint.column(query, vocabulary=vocabulary) == ["XTB", "XTD", "XU2"]
    endpoint.publish(XT=dataset(), Rdf=dataset())
    assert endpoint.column("SELECT ?r { ?r a era:NetLinearReference }", vocabulary=vocabulary) == []
