"""The store that is written to. It is thrown away at each start, so no step in it need be atomic."""

import logging
import shutil
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

import msgspec
from msgspec import Struct
from pyoxigraph import Literal, NamedNode, Quad, Store

from rinf_contracts.network import ElementKey, Kind, Part
from rinf_contracts.records import compress, decode_parts, decompress
from rinf_rdf import Context, nodes_of
from rinf_rdf.writer import lines_of
from rinf_sparql.store import snapshots
from rinf_sparql.store.compaction import ChangeBatch, Chunks, Revision
from rinf_sparql.store.graphs import CountedGraph, Repeats
from rinf_sparql.store.snapshots import LoadedVersion, Manifest, Origin, StoreSnapshot
from rinf_sparql.triples.catalogue_graph import catalogue_lines
from rinf_sparql.triples.names import CATALOGUE_GRAPH, NEWER_GRAPH, PREFIXES, VERSIONS_GRAPH, dataset_graph
from rinf_sparql.triples.vocabulary_3_1 import newer_lines

logger = logging.getLogger(__name__)

_BATCH_LINES = 50_000


class Ledger(Struct):
    """What the next change of a dataset needs, beyond its triples."""

    header: Part = msgspec.field(default_factory=lambda: Part(Kind.HEADER))
    repeats: Repeats = {}
    newer_repeats: Repeats = {}
    chunks: Chunks = {}


class WorkingStore:
    def __init__(self, folder: Path, start: StoreSnapshot | Origin) -> None:
        self._folder, path = folder, folder / "working"
        shutil.rmtree(path, ignore_errors=True)
        self._ledgers: dict[str, Ledger] = {}
        if isinstance(start, StoreSnapshot):
            start.copy_store(path)
            self._store, self.manifest = Store(path), start.manifest
            ledgers = (start.path / snapshots.LEDGERS).read_bytes()
            self._ledgers = msgspec.msgpack.decode(ledgers, type=dict[str, Ledger])
        else:
            self._store, self.manifest = Store(path), Manifest(start)
            CountedGraph(self._store, CATALOGUE_GRAPH, {}).fill(catalogue_lines())

    def begin(self, dataset: str) -> ChangeBatch:
        ledger = self._ledgers.setdefault(dataset, Ledger())
        return ChangeBatch(self.manifest.datasets.get(dataset), ledger.chunks)

    def changes_every_element(self, dataset: str, batch: ChangeBatch) -> bool:
        """Return whether the header changed what all elements' triples hold, such as the country."""
        old, new = self._ledgers[dataset].header, self._header_after(dataset, batch)
        return dataset in self.manifest.datasets and Context.of(dataset, old) != Context.of(dataset, new)

    def apply(self, dataset: str, batch: ChangeBatch) -> None:
        if batch.held is None or batch.held == self.manifest.datasets.get(dataset):
            return
        ledger, header = self._ledgers[dataset], self._header_after(dataset, batch)
        graph = CountedGraph(self._store, dataset_graph(dataset), ledger.repeats)
        newer = CountedGraph(self._store, NEWER_GRAPH, ledger.newer_repeats)
        old, new = Context.of(dataset, ledger.header), Context.of(dataset, header)
        if dataset in self.manifest.datasets:
            _revise((graph, newer), batch.revisions, old, new)
        else:
            _fill(graph, newer, (_lines(after, new) for _, after in batch.revisions.values()))
        ledger.header = header
        self._record_version(dataset, batch.held)

    def publish(self) -> None:
        with snapshots.new_snapshot(self._folder) as draft:
            self._store.flush()
            self._store.backup(draft / snapshots.STORE)
            (draft / snapshots.LEDGERS).write_bytes(msgspec.msgpack.encode(self._ledgers))
            (draft / snapshots.MANIFEST).write_bytes(msgspec.json.encode(self.manifest))

    def _header_after(self, dataset: str, batch: ChangeBatch) -> Part:
        bodies = (after for key, (_, after) in batch.revisions.items() if key.kind is Kind.HEADER)
        headers = (part for body in bodies for part in decode_parts(decompress(body)))
        return next(headers, self._ledgers[dataset].header)

    def _record_version(self, dataset: str, held: LoadedVersion) -> None:
        self.manifest.datasets[dataset] = held
        subject, graph = NamedNode(dataset_graph(dataset)), NamedNode(VERSIONS_GRAPH)
        for quad in list(self._store.quads_for_pattern(subject, None, None, graph)):
            self._store.remove(quad)
        date_time = NamedNode(PREFIXES["xsd"] + "dateTime")
        facts = {
            PREFIXES["dct"] + "identifier": Literal(dataset),
            PREFIXES["owl"] + "versionInfo": Literal(held.version),
            PREFIXES["dct"] + "issued": Literal(held.published_at.isoformat(), datatype=date_time),
        }
        self._store.extend(Quad(subject, NamedNode(name), value, graph) for name, value in facts.items())


def _fill(graph: CountedGraph, newer: CountedGraph, elements: Iterable[tuple[set[str], set[str]]]) -> None:
    """Load a new dataset. The lines in 3.1 are buffered compressed, so that each element is converted only once."""
    waiting: list[bytes] = []

    def own_lines() -> Iterator[str]:
        for lines, in_3_1 in elements:
            waiting.append(compress(msgspec.json.encode(in_3_1)))
            yield from lines

    graph.fill(own_lines())
    newer.fill(line for each in waiting for line in msgspec.json.decode(decompress(each)))


def _revise(
    graphs: Sequence[CountedGraph], revisions: Mapping[ElementKey, Revision], old: Context, new: Context
) -> None:
    pending: dict[CountedGraph, Counter[str]] = {graph: Counter() for graph in graphs}
    for before, after in revisions.values():
        for graph, was, now in zip(graphs, _lines(before, old), _lines(after, new), strict=True):
            counts = pending[graph]
            counts.update(now - was)
            counts.subtract(was - now)
            if len(counts) > _BATCH_LINES:
                graph.change(counts)
                counts.clear()
    for graph, counts in pending.items():
        graph.change(counts)


def _lines(body: bytes, context: Context) -> tuple[set[str], set[str]]:
    """Return an element's lines in the export, and those that vocabulary 3.1 adds."""
    parts = decode_parts(decompress(body))
    try:
        nodes = nodes_of(parts, context)
        return set(lines_of(nodes)), newer_lines(nodes, context)
    except Exception:
        # It would fail again at every attempt, and hold up all datasets.
        logger.exception("An element is left out of the store: %s", parts[0].identity())
        return set(), set()
