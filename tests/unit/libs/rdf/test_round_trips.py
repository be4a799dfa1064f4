import json

import pytest
from pyoxigraph import RdfFormat, Store, parse

from rinf_query.api.datasets.exports.rinf_rdf import write_ntriples
from tests.harness.builders.awkward_files import BEYOND_XML, ODD, with_any_texts
from tests.harness.builders.sample_network import CLEAN
from tests.harness.in_memory.rdf import changed, entries, exported, read, unplaced, values
from tests.harness.networks import dataset, parameter, point, section, track


@pytest.mark.parametrize("file", [CLEAN, ODD, json.dumps(BEYOND_XML), dataset()], ids=range(4))
def test_export_followed_by_import_changes_nothing(file):
    elements = read(file)

    assert changed(elements, read(exported(elements))) == []


def test_turtle_and_ntriples_hold_the_same_triples_once_each():
    elements = read(ODD)
    lines = exported(elements, write_ntriples)

    assert set(parse(exported(elements), RdfFormat.TURTLE)) == set(parse(lines, RdfFormat.N_TRIPLES))
    assert len(set(lines.splitlines())) == len(lines.splitlines())


@pytest.mark.parametrize("syntax", ["ttl", "nq", "trig", "rdf", "jsonld"])
def test_a_trip_through_a_store_which_respells_numbers_changes_nothing(syntax):
    elements, store = read(ODD), Store()
    store.load(exported(elements), RdfFormat.TURTLE)
    format = RdfFormat.from_extension(syntax)
    graph = None if format.supports_datasets else next(iter(store)).graph_name

    assert changed(elements, read(store.dump(format=format, from_graph=graph))) == []


@pytest.mark.parametrize("seed", range(6))
def test_any_texts_of_any_parameters_come_back(seed):
    elements = with_any_texts(seed)

    assert changed(elements, read(exported(elements))) == []


def edited(old, new, *parameters):
    file = dataset(
        point("XTA"), point("XTB", at=(51, 15)), section("XTA", "XTB", track("1", *parameters, speed="060"))
    )
    turtle = exported(read(file)).decode()
    assert turtle.count(old) == 1
    elements = read(turtle.replace(old, new))
    assert unplaced(elements) == []
    assert len(changed(read(file), elements)) == 1
    return elements


@pytest.mark.parametrize(
    ("old", "new", "name", "expected"),
    [
        ("Speed 60", "Speed 80", "IPP_MaxSpeed", ["80"]),
        ("era:maximumPermittedSpeed 60 ;", "", "IPP_MaxSpeed", []),
        ('OfLine "10.0"', 'OfLine "11.5"', "SOLLength", ["11.5"]),
        ('length "10000.0"', 'length "9100"', "SOLLength", ["9.1"]),
        ('opName "Station XTA"', 'opName "New"', "OPName", ["New", "Station XTB"]),
    ],
)
def test_an_edited_triple_wins_over_the_note(old, new, name, expected):
    assert values(edited(old, new), name) == expected


@pytest.mark.parametrize(("old", "new"), [("POINT(14 50)", "POINT(14 50.5)"), ('lat "50.0"', 'lat "50.5"')])
def test_a_point_moves_when_either_form_of_its_position_is_edited(old, new):
    assert entries(edited(old, new), "OPGeographicLocation")[0].attribute("Latitude") == "50.5"


def test_a_value_given_where_the_file_had_none_replaces_the_empty_entry():
    elements = edited("Speed 60", "Speed 60; era:cantDeficiency 130", parameter("ITP_CantDeficiency"))

    assert values(elements, "ITP_CantDeficiency") == ["130"]


def test_an_edit_of_a_subset_reaches_its_tracks():
    turtle = exported(read(json.dumps(BEYOND_XML))).replace(b"Speed 120", b"Speed 90", 1)

    assert values(read(turtle), "IPP_MaxSpeed") == ["90", "90"]


@pytest.mark.long
def test_every_national_file_comes_back_from_its_turtle(shared_data):
    files = sorted((shared_data / "national").glob("*.zip"))
    assert files
    for file in files:
        elements = read(file.read_bytes())

        assert changed(elements, read(exported(elements))) == [], file.name
