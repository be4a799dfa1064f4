"""All that the rows read of a part, small enough to keep for a whole network.

Few tracks are alike in everything, but most are alike in their signalling, or in their energy supply. So the
entries are held by topic, each distinct set of them once, and a check need not decode or compare any.
"""

from bisect import bisect
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import groupby
from weakref import WeakValueDictionary

from msgspec import Struct

from rinf_compatibility.facts import Facts, Index, index_of, parameters_on
from rinf_compatibility.rows import ROWS_ON, Row
from rinf_compatibility.rules.brakes import steepest
from rinf_contracts.catalogue import GradientProfile, load_catalogue
from rinf_contracts.network import Entry, Kind, Part

# The number of each topic's first row. Any division gives the same answers; this one shares the most.
_TOPIC_STARTS = (1, 4, 15, 17, 21, 32, 35)
_GRADIENTS = "ILL_GradProfile"

_Entries = tuple[Entry, ...] | None


@dataclass(frozen=True, eq=False)
class Topic:
    """Rows whose parameters tend to change together."""

    kind: Kind
    rows: tuple[Row, ...]
    names: tuple[str, ...]


@dataclass(frozen=True, eq=False, slots=True, weakref_slot=True)
class Excerpt:
    """What a part says on one topic. The same object for all parts that say the same."""

    topic: Topic
    entries: tuple[_Entries, ...]
    """For each of the topic's names."""

    def index(self) -> Index:
        return {name: found for name, found in zip(self.topic.names, self.entries, strict=True) if found}


class Evidence(Struct, frozen=True, gc=False):
    kind: Kind
    excerpts: tuple[Excerpt, ...]

    def facts_on(self, name: str) -> Facts:
        return Facts(self.kind, next(each.index() for each in self.excerpts if name in each.topic.names))


_excerpts: WeakValueDictionary[Hashable, Excerpt] = WeakValueDictionary()


def evidence_of(part: Part) -> Evidence:
    """Its tunnels count as part of it."""
    index = index_of(part)
    if _GRADIENTS in index:
        index[_GRADIENTS] = tuple(_steepest_only(part.kind, entry) for entry in index[_GRADIENTS])
    return _evidence(part.kind, tuple([_excerpt(topic, index) for topic in _topics(part.kind)]))


@lru_cache(maxsize=4096)
def _evidence(kind: Kind, excerpts: tuple[Excerpt, ...]) -> Evidence:
    return Evidence(kind, excerpts)


@cache
def _topics(kind: Kind) -> list[Topic]:
    groups = (
        tuple(rows) for _, rows in groupby(ROWS_ON[kind], lambda row: bisect(_TOPIC_STARTS, row.number))
    )
    return [
        Topic(kind, rows, tuple(dict.fromkeys(name for row in rows for name in (*row.reads, *row.context))))
        for rows in groups
    ]


def _excerpt(topic: Topic, index: Index) -> Excerpt:
    entries = tuple(map(index.get, topic.names))
    if (excerpt := _excerpts.get((topic, entries))) is None:
        entries = tuple(map(_shared, entries))
        excerpt = _excerpts[topic, entries] = Excerpt(topic, entries)
    return excerpt


@lru_cache(maxsize=8192)
def _shared(entries: _Entries) -> _Entries:
    return entries


def _steepest_only(kind: Kind, entry: Entry) -> Entry:
    """No two tracks have the same gradients, but the rows read and show only the steepest."""
    reading = load_catalogue().read_entry(parameters_on(kind)[_GRADIENTS], entry)
    if not isinstance(reading, GradientProfile):
        return entry
    slope = steepest(reading)
    text = f"{slope:+f}"
    return Entry(_GRADIENTS, "Y", text) if float(text) == slope else entry
