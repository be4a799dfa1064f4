"""The store that is written to. It is thrown away at each start, so no step in it need be atomic."""

import shutil
from collections.abc import Iterator
from pathlib import Path

import msgspec
from msgspec import Struct
from pyoxigraph import Literal, NamedNode, Quad, Store

from rinf_contracts.network import ElementKey, Kind, Part
from rinf_contracts.records import decode_parts, decompress
from rinf_rdf import Context
from rinf_sparql.store import snapshots
from rinf_sparql.store.compaction import ChangeBatch, Chunks
from rinf_sparql.store.dataset_graphs import DatasetGraphs
from rinf_sparql.store.graphs import CountedGraph, Repeats
from rinf_sparql.store.linked_dataset import LinkedDataset
from rinf_sparql.store.snapshots import LoadedVersion, Manifest, Origin, StoreSnapshot
from rinf_sparql.store.vocabulary_graphs import ElementLines, VocabularyGraphs
from rinf_sparql.triples.catalogue_graph import catalogue_lines
from rinf_sparql.triples.elements import NewerWriter, affects_others, older_lines
from rinf_sparql.triples.names import (
    CATALOGUE_GRAPH,
    NEWER_CATALOGUE_GRAPH,
    PREFIXES,
    STRUCTURE_GRAPH,
    SUBJECTS_GRAPH,
    VERSIONS_GRAPH,
    dataset_graph,
)


class Ledger(Struct):
    """What the next change of a dataset needs, beyond its triples."""

    header: Part = msgspec.field(default_factory=lambda: Part(Kind.HEADER))
    repeats: Repeats = {}
    subject_repeats: Repeats = {}
    chunks: Chunks = {}
    bodies: list[tuple[ElementKey, bytes]] | None = None
    """All elements, once the dataset is a `LinkedDataset`."""


class Ledgers(Struct):
    datasets: dict[str, Ledger] = {}
    repeats: tuple[Repeats, Repeats, Repeats] = msgspec.field(default_factory=lambda: ({}, {}, {}))
    """Across all datasets, for `VocabularyGraphs`."""


class WorkingStore:
    def __init__(self, folder: Path, start: StoreSnapshot | Origin) -> None:
        self._folder, path = folder, folder / "working"
        shutil.rmtree(path, ignore_errors=True)
        self._ledgers = Ledgers()
        self._linked: dict[str, LinkedDataset] = {}
        if isinstance(start, StoreSnapshot):
            start.copy_store(path)
            self._store, self.manifest = Store(path), start.manifest
            ledgers = (start.path / snapshots.LEDGERS).read_bytes()
            self._ledgers = msgspec.msgpack.decode(ledgers, type=Ledgers)
        else:
            self._store, self.manifest = Store(path), Manifest(start)
            catalogue = ElementLines(catalogue_lines("3.0"), set(), catalogue_lines("3.1"))
            self._graphs(CATALOGUE_GRAPH, Ledger()).fill([catalogue])
            CountedGraph(self._store, NEWER_CATALOGUE_GRAPH, {}).fill(catalogue.newer)
            self._store.add_graph(NamedNode(STRUCTURE_GRAPH))

    def begin(self, dataset: str) -> ChangeBatch:
        ledger = self._ledgers.datasets.setdefault(dataset, Ledger())
        return ChangeBatch(self.manifest.datasets.get(dataset), ledger.chunks)

    def needs_every_element(self, dataset: str, batch: ChangeBatch) -> bool:
        """Return whether the batch changes the triples of elements that it does not have, as a new country does."""
        ledger = self._ledgers.datasets[dataset]
        if dataset not in self.manifest.datasets or ledger.bodies is not None:
            return False
        old, new = (
            Context.of(dataset, header) for header in (ledger.header, self._header_after(dataset, batch))
        )
        return old != new or _becomes_linked(batch)

    def apply(self, dataset: str, batch: ChangeBatch) -> None:
        if batch.held is None or batch.held == self.manifest.datasets.get(dataset):
            return
        ledger, header = self._ledgers.datasets[dataset], self._header_after(dataset, batch)
        old, new = Context.of(dataset, ledger.header), Context.of(dataset, header)
        if ledger.bodies is None and not _becomes_linked(batch):
            changes: Iterator[tuple[ElementLines, ElementLines]] = (
                (_lines(before, old), _lines(after, new)) for before, after in batch.revisions.values()
            )
        else:
            changes = self._linked_changes(dataset, batch, old, new)
        graphs = self._graphs(dataset_graph(dataset), ledger)
        if dataset in self.manifest.datasets:
            graphs.revise(changes)
        else:
            graphs.fill(after for _, after in changes)
        ledger.header = header
        self._record_version(dataset, batch.held)

    def publish(self) -> None:
        with snapshots.new_snapshot(self._folder) as draft:
            self._store.flush()
            self._store.backup(draft / snapshots.STORE)
            (draft / snapshots.LEDGERS).write_bytes(msgspec.msgpack.encode(self._ledgers))
            (draft / snapshots.MANIFEST).write_bytes(msgspec.json.encode(self.manifest))

    def _linked_changes(
        self, dataset: str, batch: ChangeBatch, old: Context, new: Context
    ) -> Iterator[tuple[ElementLines, ElementLines]]:
        ledger = self._ledgers.datasets[dataset]
        if dataset not in self._linked:
            # A dataset that is not linked yet comes with every element.
            before = {key: body for key, (body, _) in batch.revisions.items()}
            bodies = before if ledger.bodies is None else dict(ledger.bodies)
            self._linked[dataset] = LinkedDataset(bodies, old, was_linked=ledger.bodies is not None)
        yield from self._linked[dataset].revise(batch.revisions, new)
        ledger.bodies = list(self._linked[dataset].bodies.items())

    def _graphs(self, name: str, ledger: Ledger) -> DatasetGraphs:
        return DatasetGraphs(
            name,
            own=CountedGraph(self._store, name, ledger.repeats),
            subjects=CountedGraph(self._store, SUBJECTS_GRAPH, ledger.subject_repeats),
            vocabularies=VocabularyGraphs(self._store, self._ledgers.repeats),
        )

    def _header_after(self, dataset: str, batch: ChangeBatch) -> Part:
        bodies = (after for key, (_, after) in batch.revisions.items() if key.kind is Kind.HEADER)
        headers = (part for body in bodies for part in decode_parts(decompress(body)))
        return next(headers, self._ledgers.datasets[dataset].header)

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
        link = NamedNode(SUBJECTS_GRAPH)
        self._store.add(Quad(subject, link, graph, link))


def _lines(body: bytes, context: Context) -> ElementLines:
    return ElementLines(*older_lines(body, context), NewerWriter(context).lines(body))


def _becomes_linked(batch: ChangeBatch) -> bool:
    return any(affects_others(key, after) for key, (_, after) in batch.revisions.items())
