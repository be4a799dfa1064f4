import json

import pytest
from pyoxigraph import RdfFormat, Store, parse

from rinf_query.api.datasets.exports.rinf_rdf import write_ntriples
from tests.harness.builders import vocabulary_3_1
from tests.harness.builders.awkward_files import BEYOND_XML, ODD, with_any_texts
from tests.harness.builders.branching_line import as_file, branching_line
from tests.harness.builders.sample_network import CLEAN
from tests.harness.in_memory.rdf import changed, entries, exported_3_1, read, unplaced, values
from tests.harness.networks import dataset, parameter, point, section, track

PREFIXES = """
    PREFIX era: <http://data.europa.eu/949/> PREFIX geo: <http://www.opengis.net/ont/geosparql#>
    PREFIX time: <http://www.w3.org/2006/time#> PREFIX rinf: <urn:rinf-register:>
    PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
"""
FILES = {
    "sample": CLEAN,
    "odd": ODD,
    "json": json.dumps(BEYOND_XML),
    "empty": dataset(),
    "topology": as_file(branching_line("XT")),
    "topology with IRIs": as_file(branching_line("XT", prefix="https://manager.example/")),
    "3.1": vocabulary_3_1.FILE,
}
TWO_SYSTEMS = [
    parameter("ECS_SystemType", 10, set="wire"),
    parameter("ECS_SystemType", 20, set="rail"),
    parameter("ECS_MaxWireHeight", "5,50"),
]


def line(*parameters):
    ends = point("XTA", valid=("2020-01-01", "2030-12-31")), point("XTB ", at=(51, 15), km=10)
    return dataset(*ends, section("XTA", "XTB", track("1", *parameters, speed="060")))


def rows(file, query):
    store = Store()
    store.load(exported_3_1(read(file)), RdfFormat.TURTLE)
    found = store.query(PREFIXES + query)
    return sorted(tuple(term and term.value.rpartition("/")[2] for term in row) for row in found)


@pytest.mark.parametrize("name", FILES)
def test_the_export_is_read_back_unchanged_even_after_a_trip_through_a_store(name):
    elements, store = read(FILES[name]), Store()
    store.load(exported_3_1(elements), RdfFormat.TURTLE)
    respelt = store.dump(format=RdfFormat.N_TRIPLES, from_graph=next(iter(store)).graph_name)

    assert changed(elements, read(exported_3_1(elements))) == []
    assert changed(elements, read(respelt)) == []


@pytest.mark.parametrize("name", FILES)
def test_turtle_and_ntriples_hold_the_same_triples_once_each(name):
    elements = read(FILES[name])
    lines = exported_3_1(elements, write_ntriples)

    assert set(parse(exported_3_1(elements), RdfFormat.TURTLE)) == set(parse(lines, RdfFormat.N_TRIPLES))
    assert len(set(lines.splitlines())) == len(lines.splitlines())


@pytest.mark.parametrize("seed", range(12))
def test_any_texts_of_any_parameters_come_back(seed):
    elements = with_any_texts(seed)

    assert changed(elements, read(exported_3_1(elements))) == []


def test_a_section_has_its_line_manager_ends_and_tracks_in_the_terms_of_3_1():
    query = """SELECT ?line ?code ?end ?speed { ?section era:nationalLine/era:lineId ?line ;
        era:infrastructureManager/era:roleOf/era:organisationCode ?code ;
        era:opEnd [ a era:OperationalPoint ; era:uopid ?end ] ;
        era:hasPart [ a era:RunningTrack ; era:isPartOf ?section ; era:maximumPermittedSpeed ?speed ] }"""

    assert rows(line(), query) == [("1", "0099", "XTB", "60")]


def test_a_point_has_its_validity_as_an_interval_and_its_place_on_a_derived_reference():
    query = """SELECT ?last ?shape ?km ?line { ?point era:uopid "XTA" ; era:validity/time:hasEnd/time:inXSDDate ?last ;
        era:netReference [ a rinf:Derived ; geo:hasGeometry/geo:asWKT ?shape ; era:hasLrsCoordinate/era:kmPost ?post ] .
        ?post a rinf:Derived ; era:kilometer ?km ; era:hasLRS [ a rinf:Derived ; era:lineId ?line ] }"""

    assert rows(line(), query) == [("2030-12-31", "POINT(14 50)", "0", "1")]


def test_no_track_level_network_is_invented():
    query = "SELECT ?node { ?node a ?class VALUES ?class { era:LinearElement era:NetRelation } }"

    assert rows(CLEAN, query) == []


def test_a_section_names_the_positioning_system_that_its_dataset_has_for_the_line():
    content = BEYOND_XML | {"positioning_systems": [{"id": "own", "line": "1"}]}
    query = "SELECT ?system { [] era:nationalLine ?system FILTER NOT EXISTS { [] a rinf:Derived ; era:lineId [] } }"

    assert rows(json.dumps(content), query) == [("own",)]


def test_the_height_of_the_wire_goes_to_the_overhead_line_only():
    query = "SELECT ?name ?height { ?system rdfs:label ?name ; era:maximumContactWireHeight ?height }"

    assert rows(line(*TWO_SYSTEMS), query) == [("wire", "5.5")]


@pytest.mark.parametrize(
    ("second", "expected"), [("Y", [("1", "10")]), ("N", [("rail", "50"), ("wire", "10")])]
)
def test_regenerative_braking_is_said_of_the_track_only_if_all_its_systems_agree(second, expected):
    answers = [
        parameter("ECS_RegenerativeBraking", it, set=name) for it, name in (("Y", "wire"), (second, "rail"))
    ]
    query = "SELECT ?name ?code { ?holder rdfs:label ?name ; era:conditionalRegenerativeBrake ?code }"

    assert rows(line(*TWO_SYSTEMS, *answers), query) == expected


def test_a_retired_parameter_is_only_in_the_note():
    file = line(parameter("CTD_MinRimWidth", "133"))

    assert rows(file, "SELECT ?width { ?holder era:minRimWidth ?width }") == []
    assert values(read(exported_3_1(read(file))), "CTD_MinRimWidth") == ["133"]


def edited(old, new):
    file = line(*TWO_SYSTEMS, *(parameter("ECS_RegenerativeBraking", "Y", set=it) for it in ("wire", "rail")))
    turtle = exported_3_1(read(file)).decode()
    assert turtle.count(old) == 1
    elements = read(turtle.replace(old, new))
    assert unplaced(elements) == entries(elements, "Property") == []
    assert len(changed(read(file), elements)) == 1
    return elements


@pytest.mark.parametrize(
    ("old", "new", "name", "expected"),
    [
        ("Speed 60", "Speed 80", "IPP_MaxSpeed", ["80"]),
        ("era:maximumPermittedSpeed 60 ;", "", "IPP_MaxSpeed", []),
        ('OfLine "10.0"', 'OfLine "11.5"', "SOLLength", ["11.5"]),
        ('opName "Station XTA"', 'opName "New"', "OPName", ["New", "Station XTB "]),
        ('Height "5.5"', 'Height "6.1"', "ECS_MaxWireHeight", ["6.1"]),
        ("regenerative-braking:10", "regenerative-braking:20", "ECS_RegenerativeBraking", ["20"]),
        ('organisationCode "0099"', 'organisationCode "0100"', "SOLIMCode", ["0100"]),
    ],
)
def test_an_edited_triple_wins_over_the_note(old, new, name, expected):
    assert values(edited(old, new), name) == expected


def test_an_edit_of_a_derived_node_moves_the_point():
    assert (
        entries(edited("POINT(14 50)", "POINT(14 50.5)"), "OPGeographicLocation")[0].attribute("Latitude")
        == "50.5"
    )
    assert (
        entries(edited('kilometer "10.0"', 'kilometer "9.5"'), "OPRailwayLocation")[1].attribute("Kilometer")
        == "9.5"
    )


def test_an_edit_of_an_interval_changes_the_validity():
    assert edited('"2030-12-31"', '"2029-06-30"')[1].valid_until == "2029-06-30"


@pytest.mark.long
def test_every_shared_file_comes_back(shared_data):
    topology = shared_data.parent / "reference" / "topology"
    files = [*sorted(shared_data.glob("*/*.zip")), *topology.glob("*.ttl")]
    assert files
    for file in files:
        elements = read(file.read_bytes())

        assert changed(elements, read(exported_3_1(elements))) == [], file.name


WHOLE_ELEMENTS = {
    "linear_elements": [{"id": "a", "length_m": 700}, {"id": "b", "length_m": 300}],
    "net_relations": [
        {"id": "r", "element_a": "a", "at_origin_of_a": True, "element_b": "b", "at_origin_of_b": True}
    ],
    "bridges": [{"id": "bridge", "references": [{"type": "linear", "elements": ["a", "b"]}]}],
    "operational_points": [{"id": "XTA", "name": "A"}],
}


def test_a_reference_that_covers_its_elements_whole_gets_derived_ends():
    file = json.dumps(WHOLE_ELEMENTS)
    query = """SELECT ?link ?element ?offset { VALUES ?link { era:startsAt era:endsAt } ?reference ?link ?end .
        ?end a rinf:Derived ; era:hasTopoCoordinate [ era:onLinearElement ?element ; era:offsetFromOrigin ?offset ] }"""
    assert rows(file, query) == [("endsAt", "b", "300"), ("startsAt", "a", "700")]
    assert changed(read(file), read(exported_3_1(read(file)))) == []


def test_an_edit_of_a_derived_end_is_taken():
    turtle = exported_3_1(read(json.dumps(WHOLE_ELEMENTS))).replace(b'Origin "700.0"', b'Origin "650.0"')
    (reference,) = values(read(turtle), "NetReference")
    assert json.loads(reference) == {
        "type": "linear",
        "elements": ["a", "b"],
        "start": {"element": "a", "offset_m": 650},
    }
