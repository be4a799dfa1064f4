"""ERA's names for its graphs and code lists, and the dialect of its servers."""

import pytest
from pyoxigraph import NamedNode, RdfFormat, parse

from rinf_contracts.catalogue import load_catalogue
from rinf_sparql.endpoint.description import notice_header
from rinf_sparql.messages import QueryRejectedError
from rinf_sparql.triples.concept_schemes import former_schemes
from tests.harness.in_memory.sparql import Endpoint
from tests.harness.networks import dataset, point, railway_line, section

GRAPH = "http://data.europa.eu/949/graph/"
CONCEPTS = "http://data.europa.eu/949/concepts/"
COUNTRIES = "<http://publications.europa.eu/webapi/rdf/sparql>"
POINTS = "{ ?point a era:OperationalPoint ; era:uopid ?id }"
IN_COUNTRY = "{ ?point a era:OperationalPoint ; era:inCountry/dc:identifier ?country }"


@pytest.fixture(scope="module")
def endpoint(tmp_path_factory):
    dated = [
        point("BE3", valid=(None, "2001-01-01")),
        section("BE2", "BE3", valid=("2999-01-01",)),
    ]
    return Endpoint(
        tmp_path_factory.mktemp("store"),
        North=dataset(*railway_line("LU1", "LU2"), country="LU"),
        South=dataset(*railway_line("LU3", "LU4"), country="LU"),
        West=dataset(*railway_line("BE1", "BE2"), *dated, country="BE").replace(b'"0099"', b'"0088"'),
    )


@pytest.mark.parametrize(
    "name",
    [
        f"{GRAPH}rinf",
        f"{GRAPH}prod/rinf",
        f"{GRAPH}uat/rinf".replace("http:", "https:"),
        "http://era.europa.eu/knowledge-graph",
        "${{NAMED_KG_RINF}}",
    ],
)
@pytest.mark.parametrize("form", ["FROM <NAME> PATTERN", "{ GRAPH <NAME> PATTERN }"])
def test_each_name_for_all_data_means_all_datasets(endpoint, name, form):
    query = "SELECT (COUNT(*) AS ?n) " + form.replace("PATTERN", POINTS).replace("NAME", name)
    assert (endpoint.column(query), endpoint.answer.notices) == (["7"], [])


@pytest.mark.parametrize(
    "name", [f"{GRAPH}skos", f"{GRAPH}rinf/skos", f"{GRAPH}prod/ontology", "${{NAMED_KG_ERA_VOCABULARY}}"]
)
def test_each_name_for_a_vocabulary_means_the_catalogue(endpoint, name):
    query = f"SELECT ?n {{ GRAPH <{name}> {{ era:maximumPermittedSpeed era:rinfIndex ?n }} }}"
    assert endpoint.column(query, default=[f"{GRAPH}prod/rinf"]) == ["1.1.1.1.2.5"]


@pytest.mark.parametrize("vocabulary", ["3.0", "3.1"])
@pytest.mark.parametrize("form", ["FROM <NAME> PATTERN", "{ GRAPH <NAME> PATTERN }"])
def test_a_managers_graph_is_that_managers_datasets(endpoint, form, vocabulary):
    def ids(code):
        query = "SELECT ?id " + form.replace("PATTERN", POINTS).replace("NAME", GRAPH + code)
        return endpoint.column(query, vocabulary=vocabulary)

    assert ids("0088") == ["BE1", "BE2", "BE3"]
    assert ids("0099") == ["LU1", "LU2", "LU3", "LU4"]
    assert endpoint.answer.notices[0].endswith("North, South.")


@pytest.mark.parametrize(
    "name", [f"{GRAPH}eratv", f"{GRAPH}0076", "urn:rinf:dataset:Nord", "${{NAMED_KG_ERATV}}"]
)
@pytest.mark.parametrize("form", ["FROM <NAME> PATTERN", "{ GRAPH <NAME> PATTERN }"])
def test_a_graph_that_the_register_lacks_is_named_in_a_notice(endpoint, name, form):
    assert endpoint.column("SELECT ?id " + form.replace("PATTERN", POINTS).replace("NAME", name)) == []
    assert f"has no graph <{name}>" in endpoint.answer.notices[0]


def test_a_graph_that_from_named_leaves_out_is_named_in_a_notice(endpoint):
    query = f"SELECT ?id FROM <urn:rinf:dataset:West> {{ GRAPH <urn:rinf:dataset:North> {POINTS} }}"
    assert endpoint.column(query) == []
    assert "FROM NAMED" in endpoint.answer.notices[0]


def test_a_notice_is_short_ascii_whatever_the_query_names():
    header = notice_header(["<urn:žst\r\n\ud800>", "x" * 5000])
    assert header.startswith("<urn:%C5%BEst%0D%0A?> x") and len(header) < 1100


@pytest.mark.parametrize(("vocabulary", "station"), [("3.0", "op-types/rinf/10"), ("3.1", "op-types/10")])
@pytest.mark.parametrize(
    "scheme", [f"{CONCEPTS}op-types/OperationalPointTypes", "urn:rinf:code-list:op-types"]
)
def test_a_scheme_has_each_code_once_with_its_label(endpoint, scheme, vocabulary, station):
    query = f"SELECT ?type ?label {{ ?type skos:inScheme <{scheme}> ; skos:prefLabel ?label }}"
    labels = endpoint.rows(query, vocabulary=vocabulary)
    assert len(labels) == len(load_catalogue().code_lists["op-types"].codes)
    assert dict(labels)[CONCEPTS + station].casefold() == "station"


@pytest.mark.parametrize("vocabulary", ["3.0", "3.1"])
def test_no_concept_has_two_preferred_labels(endpoint, vocabulary):
    query = "SELECT ?c { ?c skos:prefLabel ?label } GROUP BY ?c HAVING (COUNT(*) > 1)"
    assert endpoint.column(query, vocabulary=vocabulary) == []


@pytest.mark.parametrize("vocabulary", ["3.0", "3.1"])
def test_every_concept_is_in_the_scheme_that_era_puts_it_in(endpoint, shared_data, vocabulary):
    in_scheme, eras = NamedNode("http://www.w3.org/2004/02/skos/core#inScheme"), set()
    for file in (shared_data.parent / f"reference/era-vocabulary-{vocabulary}/era-skos").glob("*.ttl"):
        if file.stem.endswith(("TransmittedTrackConditions", "ATOGradesAutomation")):
            continue  # These are not valid Turtle.
        triples = parse(path=file, format=RdfFormat.TURTLE, lenient=True)
        eras |= {(each.subject.value, each.object.value) for each in triples if each.predicate == in_scheme}
    ours = set(map(tuple, endpoint.rows("SELECT ?c ?s { ?c skos:inScheme ?s }", vocabulary=vocabulary)))
    known = {concept for concept, _ in ours}
    # Some of ERA's files misspell their own scheme.
    declared = {scheme[1:-1] for scheme in former_schemes().values()}
    expected = {(concept, scheme) for concept, scheme in eras if concept in known and scheme in declared}
    assert len(expected) > 700 and expected - ours == set()
    assert len({scheme for concept, scheme in eras if concept in known} - declared) <= 1


@pytest.mark.parametrize(
    ("select", "modifiers", "columns", "rows"),
    [
        ("COUNT(?point) AS ?n", "", ["n"], [["7"]]),
        ("(SUM(IF(STRLEN(?country)<9,1,0))>6 AS ?b)", "", ["b"], [["true"]]),
        ("count(*)", "", ["callret_0"], [["7"]]),
        ("(COUNT(*)) AS ?n (COUNT(DISTINCT ?country))", "", ["n", "callret_1"], [["7", "2"]]),
        ("COUNT(*) * 2 - 1 AS ?n, 'a, b'@en AS ?text", "", ["n", "text"], [["13", "a, b"]]),
        ("DISTINCT(?country)", "ORDER BY 1", ["country"], [["BEL"], ["LUX"]]),
        ("?country, COUNT(*)", "ORDER BY DESC 2", ["country", "callret_1"], [["LUX", "4"], ["BEL", "3"]]),
        ("?country AS ?c COUNT(*) AS ?n", "ORDER BY DESC(2) LIMIT 1", ["c", "n"], [["LUX", "4"]]),
        (
            "LCASE(?country) AS ?c # why\n COUNT(*) AS ?n",
            "ORDER BY ASC ?n LIMIT 1",
            ["c", "n"],
            [["bel", "3"]],
        ),
        ("(STRLEN(?country) AS ?c) (COUNT(*) AS ?n)", "GROUP BY ?c", ["c", "n"], [["3", "7"]]),
        ("STRLEN(?country) AS ?c COUNT(*) AS ?n", "GROUP BY STRLEN(?country)", ["c", "n"], [["3", "7"]]),
        ("?country xsd:integer(COUNT(*)) AS ?n", "HAVING (?n > 3)", ["country", "n"], [["LUX", "4"]]),
        ("(COUNT(*) AS ?n) (?n + 1 AS ?m)", "", ["n", "m"], [["7", "8"]]),
        ("DISTINCT ?country NOT IN ('LUX') AS ?b", "ORDER BY ?b", ["b"], [["false"], ["true"]]),
    ],
)
def test_the_select_clauses_of_virtuoso_are_answered(endpoint, select, modifiers, columns, rows):
    assert endpoint.rows(f"SELECT {select} WHERE {IN_COUNTRY} {modifiers}", ordered=True) == rows
    assert endpoint.columns == columns


def test_a_bare_aggregate_is_answered_in_a_subquery(endpoint):
    assert endpoint.column(f"SELECT MAX(?n) {{ {{ SELECT ?country COUNT(*) AS ?n {IN_COUNTRY} }} }}") == ["4"]


def test_the_catalogue_answers_for_the_publications_office_only_what_it_knows(endpoint):
    query = (
        f"SELECT DISTINCT ?name {{ ?s era:inCountry ?c SERVICE SILENT {COUNTRIES} {{ ?c PROPERTY ?name }} }}"
    )
    assert endpoint.column(query.replace("PROPERTY", "dc:identifier")) == ["BEL", "LUX"]
    assert "was not called" in endpoint.answer.notices[0]
    with pytest.raises(QueryRejectedError, match="service-refused"):
        endpoint.column(query.replace("PROPERTY", "skos:altLabel"))


@pytest.mark.parametrize(("of_class", "valid"), [("OperationalPoint", "6"), ("SectionOfLine", "3")])
def test_an_element_that_is_its_own_canonical_uri_is_one_that_is_valid_today(endpoint, of_class, valid):
    query = (
        f"SELECT (COUNT(*) AS ?n) {{ ?x a era:{of_class} . ?x era:canonicalURI ?x . ?x era:inCountry ?c }}"
    )
    assert endpoint.column(query) == [valid]


def test_the_general_length_has_the_numbers_of_the_lengths(endpoint):
    assert "1.1.0.0.0.5" in endpoint.column("SELECT ?n { era:length era:rinfIndex ?n }")
