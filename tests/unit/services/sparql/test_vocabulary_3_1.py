"""A query in either vocabulary sees the triples of the export in that vocabulary, and in 3.1 derived references."""

import re
from itertools import filterfalse

import pytest
from pyoxigraph import RdfFormat, Store

from rinf_contracts.network import key_of
from rinf_query.api.datasets.exports.rinf_rdf import write_turtle
from rinf_rdf.to_3_1 import writing_order
from rinf_sparql.messages import QueryRejectedError
from rinf_sparql.triples.names import PREFIXES
from tests.harness.builders.branching_line import as_file, branching_line
from tests.harness.builders.sample_network import CLEAN
from tests.harness.in_memory.sparql import Endpoint, triples_in
from tests.harness.networks import dataset, parameter, point, railway_line, section, track

CONCEPTS = "http://data.europa.eu/949/concepts/"
REUSED = f"<{CONCEPTS}etcs-system-compatibilities/rinf/280>"
DERIVED_REFERENCE = re.compile("/(section|tunnel|portal)References/")
ALL = "CONSTRUCT WHERE { ?s ?p ?o }"
OWN_IRIS = """PREFIX era: <http://data.europa.eu/949/> PREFIX : <https://rail.example/>
:a a era:OperationalPoint ; era:uopid "XRA" ; era:opName "Aal"@lb ; era:hasPart :through .
:b a era:OperationalPoint ; era:uopid "XRB" ; era:opName "Bour"@lb ; era:hasPart :through .
:through a era:RunningTrack ; era:trackId "1" .
:line a era:LinearPositioningSystem ; era:lineId "7" .
:ab a era:SectionOfLine ; era:opStart :a ; era:opEnd :b ; era:nationalLine :line ; era:hasPart :up, :down .
:up a era:RunningTrack ; era:trackId "1" ; era:maximumPermittedSpeed 120 ; era:contactLineSystem :wire .
:down a era:RunningTrack ; era:trackId "2" ; era:maximumPermittedSpeed 80 ; era:contactLineSystem :wire .
:wire a era:ContactLineSystem ; era:maxTrainCurrent 300 ."""
FILES = {"Plain": CLEAN, "Tracks": as_file(branching_line("XB")), "Own": OWN_IRIS}
QUERIES = [
    "SELECT ?s ?t ?speed { ?s era:hasPart ?t . ?t a era:RunningTrack ; era:maximumPermittedSpeed ?speed }",
    "SELECT ?class (COUNT(*) AS ?n) { ?x a ?class ; era:isPartOf+/era:uopid ?id } GROUP BY ?class",
    "SELECT ?p (COUNT(*) AS ?n) { ?track a era:RunningTrack ; ?p ?value } GROUP BY ?p",
    "SELECT ?name ?line { ?s era:opStart/era:opName ?name ; era:nationalLine/era:lineId ?line }",
    "SELECT ?x ?type { ?x era:opType ?type ; era:netReference/geo:hasGeometry/geo:asWKT ?wkt }",
    "SELECT ?x ?km { ?x era:netReference/era:hasLrsCoordinate/era:kmPost/era:kilometer ?km }",
    "SELECT ?x ?code { ?x era:infrastructureManager/era:roleOf/era:organisationCode ?code }",
    "SELECT ?x ?day { ?x era:validity/time:hasBeginning/time:inXSDDate ?day }",
    "SELECT ?a ?b ?way { ?r a era:NetRelation ; era:elementA ?a ; era:elementB ?b ; era:navigability ?way }",
    "SELECT ?x ?on { ?x a era:Switch ; era:netReference/era:hasTopoCoordinate/era:onLinearElement ?on }",
    "SELECT ?t ?e { ?t era:netReference/era:hasSequence ?list . ?list rdf:rest*/rdf:first ?e }",
    "SELECT ?t { ?t a era:RunningTrack FILTER NOT EXISTS { ?t era:etcs ?e . ?e era:etcsLevelType ?level } }",
    "SELECT ?t ?max { ?t a era:RunningTrack OPTIONAL { ?t era:contactLineSystem [ era:maxTrainCurrent ?max ] } }",
    "SELECT (COUNT(?t) AS ?n) { { ?t a era:RunningTrack } UNION { ?t a era:Siding } MINUS { ?t era:trackId '2' } }",
    "SELECT ?id { ?t era:maximumPermittedSpeed ?v FILTER(?v<130&&(?v>0)) ?s era:hasPart ?t . ?p era:uopid ?id }",
    f"SELECT ?x {{ ?x era:opType <{CONCEPTS}op-types/10> }}",
]


@pytest.fixture(scope="module")
def endpoint(tmp_path_factory):
    return Endpoint(tmp_path_factory.mktemp("store"), **FILES)


def export(endpoint, vocabulary, *names):
    def written(name):
        header, *rest = sorted(
            endpoint.elements[name], key=lambda each: (writing_order(each.kind), key_of(each))
        )
        return b"".join(write_turtle(name, header, rest, vocabulary))

    return b"".join(map(written, names or endpoint.elements))


def rows_in(turtle, query):
    store = Store()
    store.load(turtle, RdfFormat.TURTLE)
    return sorted(
        [term.value if term else "" for term in row] for row in store.query(query, prefixes=PREFIXES)
    )


def is_derived_reference(triple):
    return any(DERIVED_REFERENCE.search(str(term)) for term in (triple.subject, triple.object))


def assert_equals_exports(endpoint):
    for vocabulary in ("3.0", "3.1"):
        catalogue = endpoint.triples(ALL, default=["urn:rinf:catalogue"], vocabulary=vocabulary)
        found = endpoint.triples(ALL, vocabulary=vocabulary)
        derived = set(filter(is_derived_reference, found)) if vocabulary == "3.1" else set()
        assert found - derived == triples_in(export(endpoint, vocabulary)) | catalogue
        count = "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }"
        assert endpoint.column(count, vocabulary=vocabulary) == [str(len(found))]
    for name in endpoint.elements:
        query = f"SELECT DISTINCT ?s FROM <urn:rinf:dataset:{name}> {{ ?s ?p ?o }}"
        subjects = set(filterfalse(DERIVED_REFERENCE.search, endpoint.column(query, vocabulary="3.1")))
        assert subjects == {triple.subject.value for triple in triples_in(export(endpoint, "3.1", name))}


def test_each_vocabulary_has_the_triples_of_its_exports_once(endpoint):
    assert_equals_exports(endpoint)


def test_real_files_give_the_triples_of_their_exports(tmp_path, shared_data):
    national = (shared_data / "national/IT-3379.zip").read_bytes()
    topology = (shared_data.parent / "reference/topology/era-graph-enriched.ttl").read_bytes()
    assert_equals_exports(Endpoint(tmp_path, Topology=topology, National=national))


@pytest.mark.parametrize("query", QUERIES)
def test_a_query_in_3_1_gives_the_rows_that_it_gives_on_the_export(endpoint, query):
    assert endpoint.rows(query) == rows_in(export(endpoint, "3.1"), query) != []
    assert (endpoint.answer.vocabulary, endpoint.answer.notices) == ("3.1", [])


@pytest.mark.parametrize("name", FILES)
def test_a_query_in_3_1_can_be_confined_to_a_dataset(endpoint, name):
    graph, turtle = f"urn:rinf:dataset:{name}", export(endpoint, "3.1", name)
    for query in QUERIES:
        head, _, rest = query.partition("{")
        pattern, _, tail = rest.rpartition("}")
        expected = rows_in(turtle, query)
        assert endpoint.rows(query, default=[graph]) == expected, query
        assert endpoint.rows(query, default=[graph, "urn:rinf:catalogue"]) == expected, query
        assert endpoint.rows(f"{head} {{ GRAPH <{graph}> {{ {pattern} }} }} {tail}") == expected, query
        assert endpoint.rows(f"{head} {{ GRAPH ?g {{ {pattern} }} }} {tail}", named=[graph]) == expected, (
            query
        )


def test_a_variable_names_the_graph_of_the_dataset(endpoint):
    assert endpoint.column("SELECT DISTINCT ?g { GRAPH ?g { ?x a era:Switch } }") == [
        "urn:rinf:dataset:Tracks"
    ]
    graphs = endpoint.column("SELECT DISTINCT ?g { GRAPH ?g { ?x a ?class } }")
    assert graphs == ["urn:rinf:catalogue", *sorted(f"urn:rinf:dataset:{name}" for name in FILES)]


@pytest.mark.parametrize("pattern", ["[] a era:Switch", "{ SELECT ?x { ?x a era:Switch } }"])
def test_a_pattern_that_cannot_be_confined_is_refused(endpoint, pattern):
    with pytest.raises(QueryRejectedError, match=r"In vocabulary 3\.1"):
        endpoint.rows(f"SELECT * {{ GRAPH ?g {{ {pattern} }} }}")


def test_a_term_of_the_other_vocabulary_is_named_in_a_notice(endpoint):
    assert endpoint.rows("SELECT ?t { ?s era:track ?t . ?t a era:RunningTrack }", vocabulary="3.1") == []
    assert endpoint.answer.notices[0].endswith("terms of 3.0: era:track.")


@pytest.mark.parametrize("link", ["era:track", "era:hasPart"])
def test_a_code_is_found_by_its_concept_in_either_vocabulary(endpoint, link):
    query = f"SELECT ?x {{ ?x {link} ?track ; era:opType <{CONCEPTS}op-types/FOLDER10> }}"
    assert endpoint.rows(query.replace("FOLDER", "")) == endpoint.rows(query.replace("FOLDER", "rinf/")) != []


def test_a_reused_concept_has_the_meaning_of_the_querys_vocabulary(tmp_path):
    endpoint = Endpoint(tmp_path)
    codes = {
        vocabulary: endpoint.rows(
            f"SELECT ?code ?label {{ {REUSED} skos:notation ?code ; skos:prefLabel ?label }}",
            vocabulary=vocabulary,
        )[0]
        for vocabulary in ("3.0", "3.1")
    }
    assert "-CH-" in codes["3.0"][1] and "-IT-" in codes["3.1"][1]
    tracks = [track(name, parameter("CPE_SystemCompatibility", code)) for name, (code, _) in codes.items()]
    endpoint.publish(XT=dataset(section("XTA", "XTB", *tracks)))
    for path, vocabulary in (("", "3.0"), ("era:etcs?/", "3.1")):
        query = f"SELECT ?id {{ ?t era:trackId ?id ; {path}era:etcsSystemCompatibility {REUSED} }}"
        assert endpoint.column(query) == [vocabulary]
        assert codes[vocabulary][1] in endpoint.answer.notices[-1]


def test_the_store_follows_the_track_level_network_through_changes_and_a_restart(tmp_path):
    network = branching_line("XB")
    without = {key: network[key] for key in ("country", "operational_points", "sections")}
    endpoint = Endpoint(tmp_path, Tracks=as_file(without), Twin=as_file(network))
    switches = "SELECT ?name FROM <urn:rinf:dataset:Tracks> { ?x a era:Switch ; rdfs:label ?name }"
    assert endpoint.column(switches) == []

    endpoint.publish(Tracks=as_file(network))
    assert endpoint.column(switches) == ["Weiche 1", "s2"]
    assert_equals_exports(endpoint)

    endpoint.restart()
    network["switches"] = [network["switches"][0] | {"name": "W1"}]
    network["positioning_systems"][0]["line"] = "XB2"
    endpoint.publish(Tracks=as_file(network | {"country": "BE"}))
    assert endpoint.column(switches) == ["W1"]
    assert_equals_exports(endpoint)

    endpoint.publish(Tracks=as_file(without))
    assert endpoint.column(switches) == []
    assert_equals_exports(endpoint)


def test_the_store_follows_changes_of_what_other_elements_refer_to(tmp_path):
    line = railway_line("XTA", "XTB", "XTC")
    endpoint = Endpoint(tmp_path, Own=OWN_IRIS, Twin=OWN_IRIS, Plain=dataset(*line))
    endpoint.publish(Own=OWN_IRIS.replace(":b ", ":bour "), Plain=dataset(*line[:2], line[3], country="LU"))
    assert_equals_exports(endpoint)
    endpoint.publish(Twin=dataset(), Plain=dataset(point("XTA"), point("XTB "), section("XTA", "XTB")))
    assert_equals_exports(endpoint)
