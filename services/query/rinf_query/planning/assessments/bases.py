"""The digest of the values that a row reads within a scope, kept in step with the network at little cost.

A digest is the sum of its elements' hashes, so a new version costs only the elements that it changes.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256
from typing import NamedTuple, Self
from uuid import UUID
from weakref import WeakKeyDictionary, WeakValueDictionary

import msgspec

from rinf_chassis.admission import checkpoint
from rinf_compatibility.rows import CheckRow
from rinf_contracts.network import Kind
from rinf_contracts.successions import Lineage
from rinf_query.planning.assessments.models import AssessedScope
from rinf_query.planning.assessments.values import ElementValues, element_values
from rinf_query.planning.network.elements import GraphPoint, GraphSection, PointOrSection
from rinf_query.planning.network.snapshots import DatasetVersion, Elements, NetworkSnapshot

Identity = tuple[str, ...]
"""A section's line, start and end, or a point's ID."""

_MODULUS = 2**256


class Mark(NamedTuple):
    """A stored digest, and a version of the dataset that is known to have it."""

    digest: str
    version: int
    submission: UUID | None


class Selection(NamedTuple):
    """A scope in the form that caches can compare."""

    datasets: frozenset[str]
    lines: frozenset[str]
    places: frozenset[tuple[str, Identity]]

    @classmethod
    def of(cls, scope: AssessedScope) -> Self:
        places: set[tuple[str, Identity]] = {(each.dataset, (each.id,)) for each in scope.points}
        places.update((each.dataset, (each.line, each.start, each.end)) for each in scope.sections)
        return cls(frozenset(scope.datasets), frozenset(scope.lines), frozenset(places))


class DatasetIndex:
    """The sections and points of one version of a dataset, by identity."""

    def __init__(self, elements: Elements, lineage: Lineage) -> None:
        self._elements, self.lineage = elements, lineage
        self._changed = WeakKeyDictionary[DatasetIndex, frozenset[Identity]]()

    @cached_property
    def descriptions(self) -> dict[Identity, tuple[PointOrSection, ...]]:
        found: dict[Identity, tuple[PointOrSection, ...]] = {}
        for held in self._elements.values():
            for each in held:
                if isinstance(each, GraphPoint | GraphSection):
                    identity = each.identity if isinstance(each, GraphSection) else (each.id,)
                    found[identity] = (*found.get(identity, ()), each)
        return found

    @cached_property
    def unpadded(self) -> dict[Identity, list[Identity]]:
        """The identities as submitted, by the way in which a person writes them."""
        found = defaultdict(list)
        for identity in self.descriptions:
            found[tuple(map(str.strip, identity))].append(identity)
        return dict(found)

    @cached_property
    def lines(self) -> dict[str, set[Identity]]:
        """The sections of each line, and the points at their ends."""
        found: dict[str, set[Identity]] = defaultdict(set)
        for (line, *ends), sections in self.unpadded.items():
            if ends:
                found[line].update(sections, *(self.unpadded.get((end,), ()) for end in ends))
        return dict(found)

    def names_of(self, line: str) -> set[str]:
        """Return a line's name, with those that it had or has been given, unless another line has taken them."""
        known = set(self.lineage)

        def is_own(name: str) -> bool:
            return all(each in known for each in self.lines.get(name, ()) if len(each) > 1)

        return {line, *filter(is_own, self.lineage.line_names.get(line, ()) if is_own(line) else ())}

    def inner_points(self, row: CheckRow, sections: Iterable[Identity]) -> set[Identity]:
        """Return the points at which these sections were split. Nobody has judged a stop there."""
        points = (
            ()
            if Kind.PLATFORM in row.on
            else (it for each in sections for it in self.lineage.points_in(each))
        )
        return {name for point in points for name in (point, *self.lineage.relatives(point))}

    def changed_since(self, old: "DatasetIndex") -> frozenset[Identity]:
        if (changed := self._changed.get(old)) is None:
            pairs = self.descriptions.items() ^ old.descriptions.items()
            changed = self._changed[old] = frozenset(identity for identity, _ in pairs)
        return changed


@dataclass(frozen=True, eq=False)
class Basis:
    """What one row reads within a scope, in one version of one dataset."""

    row: CheckRow
    index: DatasetIndex
    identities: frozenset[Identity] | None
    """None for the whole dataset."""
    total: int

    @property
    def digest(self) -> str:
        return f"{self.total:x}"

    def covers(self, identity: Identity) -> bool:
        return self.identities is None or identity in self.identities

    @cached_property
    def touched(self) -> frozenset[Identity] | None:
        """The identities, with the sections that were joined from one of them and another."""
        if self.identities is None or not self.index.lineage:
            return self.identities
        return self.identities | self.index.lineage.covered_by(self.identities)[1]

    def touches(self, identity: Identity) -> bool:
        return self.touched is None or identity in self.touched

    def values(self, among: Iterable[Identity] | None = None) -> Iterator[tuple[Identity, ElementValues]]:
        descriptions = self.index.descriptions
        if among is None:
            among = descriptions if self.identities is None else self.identities
        for identity in filter(self.covers, among):
            checkpoint()
            if values := element_values(self.row, descriptions.get(identity, ())):
                yield identity, values

    def sum_of(self, among: Iterable[Identity] | None = None) -> int:
        hashes = (sha256(msgspec.json.encode((self.row.id, each))).digest() for each in self.values(among))
        return sum(map(int.from_bytes, hashes)) % _MODULUS


class BasisCache:
    """Keeps the latest basis of each row, scope and dataset. Any thread may use it."""

    def __init__(self) -> None:
        self._indexes = WeakValueDictionary[int, DatasetIndex]()
        self._bases: dict[tuple[CheckRow, Selection], dict[str, Basis]] = {}

    def index(self, snapshot: NetworkSnapshot, dataset: str) -> DatasetIndex:
        # An index holds its elements, which keeps their id from being given to others.
        elements = snapshot.elements[dataset]
        return self._indexes.setdefault(id(elements), DatasetIndex(elements, snapshot.lineage(dataset)))

    def bases(
        self,
        snapshot: NetworkSnapshot,
        row: CheckRow,
        selection: Selection,
        marks: Mapping[str, Mark] | None = None,
    ) -> dict[str, Basis]:
        """Return a basis for each dataset of the scope. `marks` spare a process that has just started the work."""
        known, found = self._bases.get((row, selection), {}), {}
        for dataset in sorted(snapshot.versions.keys() & (selection.datasets or snapshot.versions.keys())):
            index, old = self.index(snapshot, dataset), known.get(dataset)
            if old and old.index is index:
                found[dataset] = old
                continue
            new = Basis(row, index, _identities(row, index, dataset, selection), 0)
            mark = (marks or {}).get(dataset)
            if old:
                total = _moved_total(old, new)
            elif mark and snapshot.versions[dataset] == DatasetVersion(mark.version, mark.submission):
                total = int(mark.digest, 16)
            else:
                total = new.sum_of()
            found[dataset] = Basis(row, index, new.identities, total)
        self._bases[row, selection] = known | found
        return found

    def keep_only(self, wanted: Collection[tuple[CheckRow, Selection]]) -> None:
        self._bases = {key: bases for key, bases in self._bases.copy().items() if key in wanted}


def _identities(
    row: CheckRow, index: DatasetIndex, dataset: str, selection: Selection
) -> frozenset[Identity] | None:
    if not (selection.lines or selection.places):
        return None
    named = frozenset(identity for own, identity in selection.places if own == dataset)
    named = named.union(
        *(index.lines.get(name, ()) for line in selection.lines for name in index.names_of(line))
    )
    if not index.lineage:
        return named
    named |= index.lineage.covered_by(named)[0]
    return named | index.inner_points(row, named)


def _moved_total(old: Basis, new: Basis) -> int:
    changed = new.index.changed_since(old.index)
    if old.identities is not None and new.identities is not None:
        changed = (changed & new.identities) | (old.identities ^ new.identities)
    return (old.total - old.sum_of(changed) + new.sum_of(changed)) % _MODULUS


def differing_datasets(marks: Mapping[str, Mark], bases: Mapping[str, Basis]) -> list[str]:
    """Return the datasets whose values are not the stored ones. A dataset that is absent has no values."""
    before = {dataset: mark.digest for dataset, mark in marks.items()}
    after = {dataset: basis.digest for dataset, basis in bases.items()}
    return sorted(name for name in before | after if before.get(name, "0") != after.get(name, "0"))


def marks_of(snapshot: NetworkSnapshot, bases: Mapping[str, Basis]) -> dict[str, Mark]:
    return {dataset: Mark(basis.digest, *snapshot.versions[dataset]) for dataset, basis in bases.items()}
