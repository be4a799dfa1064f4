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
from rinf_compatibility.rows import OPTIONAL_ROWS, PARAMETERS, ROWS_ON, CheckRow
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
    is_tunnel: bool = False
    """Whether they are those of one tunnel, without its track."""

    def facts_on(self, name: str) -> TrackFacts:
        return TrackFacts(self.kind, next(each.index() for each in self.excerpts if name in each.topic.names))


_excerpts: WeakValueDictionary[Hashable, Excerpt] = WeakValueDictionary()


def check_inputs_of(part: Part) -> CheckInputs:
    """Extract the entries that the rows read from a part and its tunnels."""
    index = index_of(part)
    if _GRADIENTS in index:
        index[_GRADIENTS] = tuple(_steepest_only(part.kind, entry) for entry in index[_GRADIENTS])
    topics = _topics(part.kind, ROWS_ON[part.kind])
    if part.kind in OPTIONAL_ROWS:
        topics += _optional_topics(part.kind, _stated(index))
    return _intern_inputs(part.kind, tuple([_intern_excerpt(topic, index) for topic in topics]))


def tunnel_inputs_of(track: Part, tunnel: Part) -> CheckInputs:
    """Extract what the rows read from one tunnel of a track, for a tunnel that has a place of its own."""
    whole = check_inputs_of(Part(track.kind, parts=[tunnel]))
    rows = tuple(row for row in ROWS_ON[track.kind] if row.id == "tunnel_fire")
    index = {name: found for excerpt in whole.excerpts for name, found in excerpt.index().items()}
    return CheckInputs(track.kind, (_intern_excerpt(_topic(track.kind, rows), index),), is_tunnel=True)


def _stated(index: EntryIndex) -> frozenset[str]:
    return frozenset(name for name, entries in index.items() if any(each.applies != "N" for each in entries))


@lru_cache(maxsize=1024)
def _optional_topics(kind: Kind, stated: frozenset[str]) -> tuple[RowTopic, ...]:
    return _topics(kind, tuple(row for row in OPTIONAL_ROWS[kind] if not stated.isdisjoint(row.reads)))


@lru_cache(maxsize=4096)
def _intern_inputs(kind: Kind, excerpts: tuple[Excerpt, ...]) -> CheckInputs:
    return CheckInputs(kind, excerpts)


@lru_cache(maxsize=1024)
def _topics(kind: Kind, rows: tuple[CheckRow, ...]) -> tuple[RowTopic, ...]:
    groups = groupby(rows, lambda row: bisect(_TOPIC_STARTS, row.number))
    return tuple(_topic(kind, tuple(group)) for _, group in groups)


@cache
def _topic(kind: Kind, rows: tuple[CheckRow, ...]) -> RowTopic:
    return RowTopic(kind, rows, tuple(dict.fromkeys(name for row in rows for name in PARAMETERS[row])))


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
