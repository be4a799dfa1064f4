"""A part as the rules see it: with its parameters, its parents, and its lines in the file."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from operator import attrgetter

from rinf_contracts import limits
from rinf_contracts.catalogue import Catalogue
from rinf_contracts.findings import Occurrence
from rinf_contracts.network import REFERENCE_TAG, TOPOLOGY_KINDS, ElementKey, Entry, Kind, Part, describe
from rinf_contracts.topology.fields import field_of
from rinf_contracts.topology.readings import short_id
from rinf_contracts.values import Period, joined, validity
from rinf_validation.formats.source import LocatedElement

REFERENCES = "references"
"""What a finding about a net reference gives as its parameter."""
_MAX_VALUE_LENGTH = 200
_TAG = attrgetter("tag")


def label_of(kind: Kind, identity: Sequence[str]) -> str:
    """Name a part in words. An ID that is an IRI is shortened to its last segment."""
    return describe(kind, [short_id(id.strip()) for id in identity] if kind in TOPOLOGY_KINDS else identity)


def entry_name(kind: Kind, entry: Entry) -> str:
    """Name an entry that is no parameter. A field of the track-level network goes by its key, as in an update."""
    if field := field_of(kind, entry.tag):
        return field.key
    return REFERENCES if entry.tag == REFERENCE_TAG else entry.name[:_MAX_VALUE_LENGTH]


def finding_identity(key: ElementKey) -> tuple[str, ...]:
    """Return an element's `Occurrence.identity`. An ID may recur across kinds, so topology has its kind first."""
    return (key.kind.value, *key.identity) if key.kind in TOPOLOGY_KINDS else key.identity


class PartContext:
    def __init__(
        self, catalogue: Catalogue, located: LocatedElement, part: Part, parent: "PartContext | None" = None
    ) -> None:
        self.catalogue = catalogue
        self.located = located
        self.part = part
        self.parent = parent

    @cached_property
    def entries(self) -> dict[str, list[Entry]]:
        """The part's own entries, by parameter number."""
        return self.catalogue.index(self.part)

    @property
    def has_references(self) -> bool:
        return REFERENCE_TAG in map(_TAG, self.part.entries)

    @cached_property
    def label(self) -> str:
        own = label_of(self.part.kind, self._own_identity())
        return f"{self.parent.label}, {own}" if self.parent else own

    @cached_property
    def identity(self) -> tuple[str, ...]:
        """The identity of the element that contains the part."""
        if self.parent:
            return self.parent.identity
        return finding_identity(ElementKey(self.part.kind, self._own_identity()))

    def _own_identity(self) -> tuple[str, ...]:
        """Cut off an ID that is over the limit, since every finding in the part repeats it."""
        return tuple([id[: limits.IDENTITY_BYTES] for id in self.part.identity()])

    @cached_property
    def inner_periods(self) -> dict[tuple[Kind, tuple[str, ...]], tuple[Period, ...]]:
        """The periods of all descriptions of each part that it holds, by kind and identity."""
        periods = defaultdict(list)
        for part in self.part.parts:
            periods[part.kind, part.identity()].append(validity(part))
        return {name: joined(days) for name, days in periods.items()}

    def walk(self) -> Iterator["PartContext"]:
        yield self
        for part in self.part.parts:
            yield from PartContext(self.catalogue, self.located, part, self).walk()

    def child(self, part: Part) -> "PartContext":
        return PartContext(self.catalogue, self.located, part, self)

    def occurrence(
        self, *, parameter: str | None = None, value: str | None = None, detail: str | None = None
    ) -> Occurrence:
        """Locate a finding about the part itself, or about a parameter that it lacks."""
        return Occurrence(self.label, parameter, value, self.located.line(self.part), detail, self.identity)

    def occurrence_at(self, entry: Entry, index: int | None = None, detail: str | None = None) -> Occurrence:
        """Locate a finding about one entry. Equal entries are one object, so give the `index` if known."""
        if index is None:
            index = next(at for at, other in enumerate(self.part.entries) if other is entry)
        parameter = self.catalogue.of_entry(self.part.kind, entry)
        value = None if entry.tag == REFERENCE_TAG else entry.value if entry.value is not None else entry.text
        return Occurrence(
            self.label,
            parameter.number if parameter else entry_name(self.part.kind, entry),
            value and value[:_MAX_VALUE_LENGTH],
            self.located.line(self.part, index),
            detail,
            self.identity,
        )
