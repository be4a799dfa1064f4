"""Fills the SPARQL store from files and queries it, with no server."""

import csv
from collections import defaultdict
from datetime import UTC, datetime

from pyoxigraph import RdfFormat, Store

from rinf_contracts.network import key_of
from rinf_contracts.records import compress, encode_parts
from rinf_sparql.messages import QueryRequest
from rinf_sparql.queries.evaluator import evaluate
from rinf_sparql.store.snapshots import STORE, LoadedVersion, Origin, newest_snapshot
from rinf_sparql.store.working_store import WorkingStore
from tests.harness.in_memory.rdf import read

_NOTHING = compress(encode_parts([]))


class Endpoint:
    def __init__(self, folder, **files):
        self._folder, self._bodies, self.elements = folder, defaultdict(dict), {}
        self._working = WorkingStore(folder, Origin("cluster", "topic", "mapping", ""))
        self.publish(**files)

    def publish(self, **files):
        """Make each file the next version of the dataset with its name."""
        for name, file in files.items():
            self.elements[name], periods = read(file), defaultdict(list)
            for element in self.elements[name]:
                periods[key_of(element)].append(element)
            old, new = (
                self._bodies[name],
                {key: compress(encode_parts(each)) for key, each in periods.items()},
            )
            batch = self._working.begin(name)
            batch.held = LoadedVersion(batch.held.version + 1 if batch.held else 1, datetime.now(UTC))
            batch.revisions = {
                key: (old.get(key, _NOTHING), new.get(key, _NOTHING))
                for key in old | new
                if old.get(key) != new.get(key)
            }
            if self._working.needs_every_element(name, batch):
                batch.revisions = {key: (body, body) for key, body in old.items()} | batch.revisions
            self._working.apply(name, batch)
            self._bodies[name] = new
        self._working.publish()
        self.store = Store.read_only(str(newest_snapshot(self._folder).path / STORE))

    def restart(self):
        self._working = None  # It holds the folder's lock.
        self._working = WorkingStore(self._folder, newest_snapshot(self._folder))

    def rows(self, query, *, ordered=False, **options):
        """Return the rows as texts, and keep the column names in `columns` and the rest in `answer`."""
        self.columns, *rows = csv.reader(self._run(query, **options).decode().splitlines())
        return rows if ordered else sorted(rows)

    def column(self, query, **options):
        return [value for (value,) in self.rows(query, **options)]

    def triples(self, query, **options):
        return triples_in(self._run(query, **options))

    def _run(self, query, default=(), named=(), vocabulary=None):
        types, output = ("text/csv", "application/n-triples"), self._folder / "result"
        request = QueryRequest(query, "urn:base", list(default), list(named), *types, vocabulary)
        self.answer = evaluate(self.store, request, str(output))
        return output.read_bytes()


def triples_in(turtle):
    store = Store()  # It writes each number in one way.
    store.load(turtle, RdfFormat.TURTLE)
    return {quad.triple for quad in store}
