"""Asks a running register's SPARQL endpoint."""

import re

import httpx
from pyoxigraph import RdfFormat, Store

from tests.harness.waiting import wait_until


def ask(register, query, accept="*/*", **fields):
    form = {"query": query, **fields}
    return register.anonymous.post(f"{register.url}/sparql", data=form, headers={"Accept": accept})


def column(register, query, **fields):
    rows = ask(register, query, **fields).raise_for_status().json()["results"]["bindings"]
    return sorted(term["value"] for row in rows for term in row.values())


def await_versions(register, **versions):
    def arrived():
        try:
            held = register.anonymous.get("/sparql/status").json().get("datasets", [])
        except httpx.TransportError:
            return False
        return versions.items() <= {each["name"]: each["version"] for each in held}.items()

    wait_until(arrived, 300)


def assert_equals_export(register, name, vocabulary="3.0"):
    def triples(response):
        store = Store()  # It writes each number in one way.
        store.load(response.raise_for_status().content, RdfFormat.N_TRIPLES)
        return set(store)

    query = f"CONSTRUCT {{ ?s ?p ?o }} {{ GRAPH <urn:rinf:dataset:{name}> {{ ?s ?p ?o }} }}"
    params = {"format": "nt", "vocabulary": vocabulary}
    exported = triples(register.anonymous.get(f"/datasets/{name}/export", params=params))
    stored = triples(ask(register, query, "application/n-triples", vocabulary=vocabulary))
    derived = {
        each for each in stored - exported if re.search("/(section|tunnel|portal)References/", str(each))
    }
    assert exported and stored - derived == exported
