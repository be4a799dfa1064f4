"""The entries of a part that the rows read, stored compactly enough to keep for a whole network.

Few tracks are alike in everything, but most are alike in their signalling, or in their energy supply. So the entries
are held by topic, each distinct set of them once, and a check need not decode or compare any.
"""

from bisect import bisect
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import groupby
from weakref import WeakValueDictionary

from msgspec import Struct

from rinf_compatibility.facts import EntryIndex, TrackFacts, index_of, parameters_on
from rinf_compatibility.rows import PARAMETERS, ROWS_ON, CheckRow
from rinf_compatibility.rules.brakes import steepest
from rinf_contracts.catalogue import GradientProfile, load_catalogue
from rinf_contracts.network import Entry, Kind, Part

# The number of each topic's first row. Any division gives the same results; this one shares the most.
_TOPIC_STARTS = (1, 4, 15, 17, 21, 32, 35)
_GRADIENTS = "ILL_GradProfile"

_Entries = tuple[Entry, ...] | None


@dataclass(frozen=True, eq=False)
class RowTopic:
    """Rows whose parameters tend to change together."""

    kind: Kind
    rows: tuple[CheckRow, ...]
    names: tuple[str, ...]


@dataclass(frozen=True, eq=False, slots=True, weakref_slot=True)
class Excerpt:
    """A part's entries on one topic. All parts with equal entries share one object."""

    topic: RowTopic
    entries: tuple[_Entries, ...]
    """One item for each of the topic's names."""

    def index(self) -> EntryIndex:
        return {name: found for name, found in zip(self.topic.names, self.entries, strict=True) if found}


class CheckInputs(Struct, frozen=True, gc=False):
    kind: Kind
    excerpts: tuple[Excerpt, ...]

    def facts_on(self, name: str) -> TrackFacts:
        return TrackFacts(self.kind, next(each.index() for each in self.excerpts if name in each.topic.names))


_excerpts: WeakValueDictionary[Hashable, Excerpt] = WeakValueDictionary()


def check_inputs_of(part: Part) -> CheckInputs:
    """Extract the entries that the rows read from a part and its tunnels."""
    index = index_of(part)
    if _GRADIENTS in index:
        index[_GRADIENTS] = tuple(_steepest_only(part.kind, entry) for entry in index[_GRADIENTS])
    return _intern_inputs(part.kind, tuple([_intern_excerpt(topic, index) for topic in _topics(part.kind)]))


@lru_cache(maxsize=4096)
def _intern_inputs(kind: Kind, excerpts: tuple[Excerpt, ...]) -> CheckInputs:
    return CheckInputs(kind, excerpts)


@cache
def _topics(kind: Kind) -> list[RowTopic]:
    groups = groupby(ROWS_ON[kind], lambda row: bisect(_TOPIC_STARTS, row.number))
    return [
        RowTopic(kind, rows, tuple(dict.fromkeys(name for row in rows for name in PARAMETERS[row])))
        for rows in (tuple(group) for _, group in groups)
    ]


def _intern_excerpt(topic: RowTopic, index: EntryIndex) -> Excerpt:
    entries = tuple(map(index.get, topic.names))
    if (excerpt := _excerpts.get((topic, entries))) is None:
        entries = tuple(map(_intern_entries, entries))
        excerpt = _excerpts[topic, entries] = Excerpt(topic, entries)
    return excerpt


@lru_cache(maxsize=8192)
def _intern_entries(entries: _Entries) -> _Entries:
    return entries


def _steepest_only(kind: Kind, entry: Entry) -> Entry:
    """Reduce a gradient profile to its steepest slope, which is all that the rows read, so tracks can share it."""
    reading = load_catalogue().read_entry(parameters_on(kind)[_GRADIENTS], entry)
    if not isinstance(reading, GradientProfile):
        return entry
    slope = steepest(reading)
    text = f"{slope:+f}"
    return Entry(_GRADIENTS, "Y", text) if float(text) == slope else entry
