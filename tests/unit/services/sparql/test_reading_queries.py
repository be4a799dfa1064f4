"""What is refused, and what ERA's queries take for granted. No server is needed."""

import json
import socket
import subprocess
import sys

import pytest
from pyoxigraph import RdfFormat, Store

from rinf_sparql.endpoint.protocol import negotiate_media_type
from rinf_sparql.messages import TABLE_TYPES, QueryRejectedError, QueryRequest
from rinf_sparql.queries.evaluator import evaluate
from rinf_sparql.rewriting.vocabularies import newer_terms

UNION = "<http://data.europa.eu/949/graph/rinf>"
DATA = """
@prefix era: <http://data.europa.eu/949/> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
<urn:a> era:inCountry <urn:x> ; era:validityEndDate "2001-01-01"^^xsd:date .
<urn:b> era:inCountry <urn:x> ; era:validityEndDate "2999-01-01"^^xsd:date .
<urn:rinf:catalogue> { era:length era:rinfIndex "1.1" }
"""


@pytest.fixture
def ask(tmp_path):
    store = Store()
    store.load(DATA, RdfFormat.TRIG)

    def answer(query):
        evaluate(
            store, QueryRequest(query, "urn:base", [], [], "application/json", None), str(tmp_path / "out")
        )
        result = json.loads((tmp_path / "out").read_text())
        rows = [
            [row[name]["value"] for name in result["head"]["vars"]] for row in result["results"]["bindings"]
        ]
        return sorted(rows)

    return answer


@pytest.fixture
def listener():
    """Fails the test if anything connects to it."""
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.setblocking(False)
        yield f"http://127.0.0.1:{server.getsockname()[1]}/"
        with pytest.raises(BlockingIOError):
            server.accept()


@pytest.mark.parametrize(
    "query",
    [
        "SELECT * { SERVICE <URL> { ?s ?p ?o } }",
        "ASK { sErViCe # why\n SILENT <URL> { ?s ?p ?o } }",
        "PREFIX : <URL> ASK { SERVICE:x { ?s ?p ?o } }",
        "PREFIX service: <URL> PREFIX servicf: <URL> ASK { SERVICE service:x { ?s ?p ?o } }",
        "ASK { ?s ?p 1SERVICESILENT<URL>{ ?s ?p ?o } }",
        "ASK { BIND(<URL> AS ?x) FILTER(1<2)SERVICE?x#>\n{ ?s ?p ?o } }",
        "ASK { BIND('#' AS ?x) FILTER EXISTS { SERVICE <URL> { ?s ?p ?o } } }",
        r"ASK { \u0053ERVICE <URL> { ?s ?p ?o } }",
    ],
)
def test_a_service_clause_is_refused_however_it_is_written(ask, listener, query):
    with pytest.raises(QueryRejectedError, match="service-refused"):
        ask(query.replace("URL", listener))


def test_a_query_that_only_mentions_the_words_is_answered(ask):
    query = """# DELETE this SERVICE <urn:x> {}
        PREFIX service: <urn:service:> SELECT ?service ?Service ?insert {
        VALUES (?service ?Service ?insert) { (service:service "SERVICE <urn:x> { }" '''DROP ALL'''@service) } }"""
    assert ask(query) == [["urn:service:service", "SERVICE <urn:x> { }", "DROP ALL"]]


@pytest.mark.parametrize(
    "update", ["# SELECT\nDROP ALL", "PREFIX select: <urn:> insert data { select:a a 1 }"]
)
def test_an_update_is_refused_as_one(ask, update):
    with pytest.raises(QueryRejectedError, match="read-only"):
        ask(update)


@pytest.mark.parametrize(
    ("query", "rows"),
    [
        (
            f"SELECT ?c (COUNT(?s) AS ?n) {{ GRAPH {UNION} {{ ?s era:inCountry ?c }} }} ORDER BY ?c",
            [["urn:x", "2"]],
        ),
        (
            f"SELECT ?n FROM {UNION} FROM <urn:other> "
            f"{{ SELECT ?c (COUNT(*) AS ?n) FROM {UNION} WHERE {{ ?s era:inCountry ?c }} }}",
            [["2"]],
        ),
        ("SELECT ?s { ?s era:validityEndDate ?end FILTER (?end>= NOW()) }", [["urn:b"]]),
        ("SELECT ?s { ?s era:validityEndDate ?end FILTER (true && now() > ?end) }", [["urn:a"]]),
        ("SELECT ?n { GRAPH <http://data.europa.eu/949/graph/ontology> { ?p era:rinfIndex ?n } }", [["1.1"]]),
        (
            "PREFIX g: <http://data.europa.eu/949/graph/> SELECT ?n { GRAPH g:ontology { ?p ?q ?n } }",
            [["1.1"]],
        ),
        (
            "SELECT ?n { { SELECT (COUNT(?s) AS ?n) { ?s era:inCountry ?c } } BIND(COALESCE(?n, 0) AS ?n) }",
            [["2"]],
        ),
        (f"SELECT ?text {{ BIND('GRAPH {UNION}' AS ?text) }}", [[f"GRAPH {UNION}"]]),
    ],
)
def test_the_habits_of_the_agencys_queries_are_understood(ask, query, rows):
    assert ask(query) == rows


def test_a_store_of_an_earlier_release_gives_no_answer_in_3_1(ask):
    with pytest.raises(QueryRejectedError, match="store-not-ready"):
        ask("SELECT ?s { ?s a era:RunningTrack }")


def test_the_terms_of_3_1_are_those_of_the_agencys_ontology(shared_data):
    store = Store()
    for name in ("ontology.ttl", "ERA-RINF-shapes.ttl"):  # The shapes are newer, and alone have era:kmPost.
        store.load(path=shared_data.parent / "reference/era-vocabulary-3.1" / name, lenient=True)
    assert newer_terms() - {str(term) for quad in store for term in (quad.subject, quad.object)} == set()


@pytest.mark.parametrize(
    ("accept", "chosen"),
    [
        ("*/*", "application/sparql-results+json"),
        ("text/csv, */*", "text/csv"),
        ("text/*;q=0.9, text/csv;q=0, */*;q=0.1", "text/tab-separated-values"),
        ("image/png", None),
    ],
)
def test_the_format_is_the_one_that_the_caller_prefers(accept, chosen):
    assert negotiate_media_type(accept, TABLE_TYPES) == chosen


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux has seccomp")
def test_a_process_that_runs_queries_can_open_no_socket():
    program = (
        "import socket; from rinf_sparql.queries.confinement import confine;"
        "confine(memory_bytes=2**30, result_bytes=2**20); socket.socket()"
    )
    assert (
        "PermissionError"
        in subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stderr
    )
