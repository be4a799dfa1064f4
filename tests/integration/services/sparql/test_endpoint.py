"""`/sparql` on a running register."""

import os
import shutil
import signal

import psutil
import pytest
from pyoxigraph import RdfFormat, parse

from tests.harness.builders.branching_line import as_file, branching_line
from tests.harness.commands import rebuild
from tests.harness.networks import dataset, point, railway_line
from tests.harness.paths import ROOT
from tests.harness.register import Register
from tests.harness.submitting import new_name, publish, speed_change, update
from tests.integration.services.sparql.client import ask, assert_equals_export, await_versions, column

EXAMPLES = sorted((ROOT / "web/src/pages/query/examples").glob("*.rq"))


@pytest.fixture(scope="module")
def neighbours(register):
    """Two datasets that share a border point."""
    west, east, a, border, c = (new_name() for _ in range(5))
    publish(register.admin, west, dataset(*railway_line(a, border)))
    publish(register.admin, east, dataset(*railway_line(border, c)))
    await_versions(register, **{west: 1, east: 1})
    return west, east, border


def test_the_default_graph_is_the_union_of_the_datasets(register, neighbours):
    west, east, border = neighbours
    named = column(register, f"SELECT DISTINCT ?s {{ GRAPH ?g {{ ?s era:uopid '{border}' }} }}")
    assert column(register, f"SELECT ?s {{ ?s era:uopid '{border}' }}") == named
    ends = f"SELECT (COUNT(*) AS ?n) {{ ?point era:uopid '{border}' ; era:canonicalURI/^era:opEnd ?section }}"
    assert column(register, ends) == ["1"]
    graphs = f"SELECT DISTINCT ?g {{ GRAPH ?g {{ ?s era:uopid '{border}' }} }}"
    assert column(register, graphs) == sorted(f"urn:rinf:dataset:{name}" for name in (west, east))


def test_every_form_of_the_protocol_gives_the_same_answer(register, neighbours):
    url, graph = f"{register.url}/sparql", f"urn:rinf:dataset:{neighbours[0]}"
    query = "SELECT ?speed { ?track era:maximumPermittedSpeed ?speed }"
    fields, headers = {"default-graph-uri": graph}, {"Accept": "text/csv", "Origin": "https://example.org"}
    direct = headers | {"Content-Type": "application/sparql-query"}
    for answer in (
        register.anonymous.get(url, params={"query": query, **fields}, headers=headers),
        register.anonymous.post(url, data={"query": query, **fields}, headers=headers),
        register.anonymous.post(url, params=fields, content=query, headers=direct),
    ):
        assert (answer.text.split(), answer.headers["Access-Control-Allow-Origin"]) == (["speed", "100"], "*")
        assert f"{neighbours[0]}=1" in answer.headers["RINF-Versions"].split(", ")
    assert column(register, "SELECT DISTINCT ?g { GRAPH ?g { ?s ?p ?o } }", **{"named-graph-uri": graph}) == [
        graph
    ]
    assert graph in {
        each.object.value for each in parse(register.anonymous.get(url).content, RdfFormat.TURTLE)
    }


def test_a_bad_request_is_told_its_cause(register, neighbours):
    url = f"{register.url}/sparql"
    answers = {
        "invalid-query": ask(register, "SELECT nothing"),
        "not-acceptable": ask(register, "ASK {}", "image/png"),
        "read-only": register.anonymous.post(url, data={"update": "DROP ALL"}),
        "invalid-request": ask(register, "ASK {}", **{"default-graph-uri": "no IRI"}),
        "unsupported-media-type": register.anonymous.post(url, json={"query": "ASK {}"}),
    }
    for kind, answer in answers.items():
        assert (answer.is_client_error, answer.json()["type"]) == (True, f"urn:rinf:problem:{kind}")


def test_the_graph_equals_the_export_after_changes_and_a_kill(register):
    name, a, b, c = (new_name() for _ in range(4))
    publish(register.admin, name, dataset(*railway_line(a, b, c)))
    await_versions(register, **{name: 1})
    update(register.admin, name, speed_change(a, b, 120))
    for child in psutil.Process(register.pid_of("sparql")).children():
        if "spawn_main" in " ".join(child.cmdline()):
            child.kill()
    publish(register.admin, name, dataset(*railway_line(a, b, speed=80), point(c)), allow_withdrawals=True)
    await_versions(register, **{name: 3})
    assert_equals_export(register, name)
    assert column(register, f"SELECT ?s {{ ?s era:opEnd/era:uopid '{c}' }}") == []


def test_a_query_in_vocabulary_3_1_follows_changes_and_one_in_3_0_sees_none_of_its_terms(register):
    name, a, b, c = (new_name() for _ in range(4))
    sections = f"""SELECT ?km ?speed ?manager ?post {{
        ?section era:nationalLine/era:lineId '{name}' ; era:lengthOfSectionOfLine ?km ; era:hasPart ?track ;
            era:infrastructureManager/era:roleOf/era:organisationCode ?manager ;
            era:netReference/era:endsAt/era:hasLrsCoordinate/era:kmPost/era:kilometer ?post .
        ?track a era:RunningTrack ; era:maximumPermittedSpeed ?speed }} ORDER BY ?post"""
    publish(register.admin, name, dataset(*railway_line(a, b, c, line=name)))
    await_versions(register, **{name: 1})
    assert ask(register, sections, "text/csv").text.split()[1:] == ["10,100,0099,10", "10,100,0099,20"]
    classes = f"SELECT DISTINCT ?class {{ ?point era:uopid '{a}' . ?point ^era:opStart/era:track/a ?class }}"
    assert column(register, classes) == ["http://data.europa.eu/949/Track"]

    publish(register.admin, name, dataset(*railway_line(a, b, line=name, speed=80)), allow_withdrawals=True)
    await_versions(register, **{name: 2})
    assert ask(register, sections, "text/csv").text.split()[1:] == ["10,80,0099,10"]
    left = f"SELECT ?s {{ GRAPH <urn:rinf:vocabulary-3.1> {{ ?s ?p ?o }} FILTER CONTAINS(STR(?s), '{c}') }}"
    assert column(register, left) == []


def test_the_store_follows_a_track_level_network_that_comes_changes_and_goes(register):
    name = new_name()
    network = branching_line(name)
    switches = f"SELECT ?name FROM <urn:rinf:dataset:{name}> {{ ?x a era:Switch ; rdfs:label ?name }}"
    renamed = network | {"switches": [network["switches"][0] | {"name": "W1"}]}
    versions = [dataset(*railway_line(f"{name}A", f"{name}B")), as_file(network), as_file(renamed)]
    for version, (file, names) in enumerate(zip(versions, ([], ["Weiche 1", "s2"], ["W1"]), strict=True), 1):
        publish(register.admin, name, file, allow_withdrawals=True)
        await_versions(register, **{name: version})
        assert column(register, switches) == names
    assert_equals_export(register, name)
    publish(register.admin, name, versions[0], allow_withdrawals=True)
    await_versions(register, **{name: 4})
    assert column(register, switches) == []


def test_an_answer_names_its_vocabulary_and_a_graph_that_the_register_lacks(register, neighbours):
    headers = ask(register, "ASK FROM <urn:žádný> { ?track a era:RunningTrack }").headers
    assert headers["RINF-Vocabulary"] == "3.1"
    assert headers["RINF-Notice"].startswith("The register has no graph <urn:%C5%BE%C3%A1dn%C3%BD>")
    assert "RINF-Notice" not in ask(register, "ASK {}").headers
    assert ask(register, "ASK {}", vocabulary="3").json()["type"] == "urn:rinf:problem:invalid-request"


@pytest.mark.long
def test_the_store_outlives_kills_and_is_rebuilt(servers, tmp_path, shared_data):
    with Register(servers, tmp_path / "own", env={"RINF_SPARQL_GIVES_WAY": "false"}) as own:
        assert column(own, "SELECT ?n { era:maximumPermittedSpeed era:rinfIndex ?n }") == ["1.1.1.1.2.5"]
        publish(own.admin, "LU", (shared_data / "national/LU-0082.zip").read_bytes())
        publish(own.admin, "XS", dataset(*railway_line("XTA", "XTB", "XTC")))
        os.kill(own.pid_of("sparql"), signal.SIGKILL)
        await_versions(own, LU=1, XS=1)
        for example in EXAMPLES:
            answer = ask(own, example.read_text(), "text/csv, text/turtle").raise_for_status()
            assert len(answer.text.splitlines()) > 1, example
        publish(own.admin, "XS", dataset(*railway_line("XTA", "XTB", "XTC"), country="XU"))
        await_versions(own, XS=2)
        assert_equals_export(own, "XS")
        assert_equals_export(own, "XS", "3.1")
        assert rebuild(own, "sparql").startswith("Rebuilt sparql")
        assert_equals_export(own, "LU")
    with Register(servers, tmp_path / "other", env={"RINF_SPARQL_GIVES_WAY": "false"}) as other:
        publish(other.admin, "XO", dataset(*railway_line("XTA", "XTB")))
        other.stop()
        shutil.rmtree(other.data_dir / "sparql")
        shutil.copytree(own.data_dir / "sparql", other.data_dir / "sparql")
        other.start()
        await_versions(other, XO=1)
        assert ask(other, "ASK {}").headers["RINF-Versions"] == "XO=1"
