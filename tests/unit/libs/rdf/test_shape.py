"""The export as queries written for ERA's graph see it."""

from pyoxigraph import RdfFormat, Store, parse

from rinf_contracts.network import TOPOLOGY_KINDS, Kind
from rinf_rdf.properties import properties_of
from rinf_rdf.terms import ERA
from rinf_rdf.values.net_references.terms import NET_REFERENCE
from tests.harness.builders.sample_network import CLEAN
from tests.harness.in_memory.rdf import exported, read
from tests.harness.networks import dataset, parameter, point, section, track


def answers(file, pattern):
    store = Store()
    store.load(exported(read(file)), RdfFormat.TURTLE)
    rows = store.query(f"SELECT ?a ?b {{ {pattern} }}", prefixes={"era": ERA})
    return sorted(tuple(term.value.rpartition("/")[2] for term in row) for row in rows)


def test_each_set_is_a_node_of_its_own():
    systems = [
        parameter(id, value, set=name)
        for name, kind, current in (("wire", 10, 300), ("rail", 20, 4000))
        for id, value in (("ECS_SystemType", kind), ("ECS_MaxTrainCurrent", current))
    ]
    pattern = "[] era:contactLineSystem [ era:contactLineSystemType ?a; era:maxTrainCurrent ?b ]"

    assert answers(dataset(section("A", "B", track("1", *systems))), pattern) == [
        ("10", "300"),
        ("20", "4000"),
    ]


def test_a_section_ends_at_a_dated_point_whose_periods_share_a_canonical_uri():
    periods = point("LUA", valid=("2020-01-01", "2026-12-31")), point("LUA", valid=("2027-01-01",))
    pattern = (
        "[] era:opStart/era:canonicalURI/^era:canonicalURI [ era:validityStartDate ?a; era:inCountry ?b ]"
    )

    assert answers(dataset(*periods, section("LUA", "B"), country="LU"), pattern) == [
        ("2020-01-01", "LUX"),
        ("2027-01-01", "LUX"),
    ]


def test_a_length_is_given_in_kilometres_and_in_metres():
    pattern = "[] era:lengthOfSectionOfLine ?a; era:length ?b"

    assert answers(dataset(section("A", "B", length="1,005")), pattern) == [("1.005", "1005")]


def test_every_property_class_and_concept_is_one_of_vocabulary_3_0(shared_data):
    files = (shared_data.parent / "reference" / "era-vocabulary-3.0").glob("**/*.ttl")
    defined = {str(quad.subject) for file in files for quad in parse(path=file, lenient=True)}
    # The track-level network, which 3.0 lacks, is written in the terms of 3.1.
    kinds = set(Kind) - set(TOPOLOGY_KINDS)
    used = {predicate for kind in kinds for predicate in properties_of(kind).by_predicate} - {NET_REFERENCE}
    used |= {str(term) for quad in parse(exported(read(CLEAN)), RdfFormat.TURTLE) for term in quad.triple}

    assert {
        term for term in used - defined if ERA in term and "functionalInfrastructure" not in term
    } == set()
