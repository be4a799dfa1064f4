"""The parameter values of one track, platform or siding, in the form that the rules read."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import Any

from rinf_compatibility.rows import LIMITS, OPTIONAL_ROWS, PARAMETERS, ROWS_ON
from rinf_contracts.catalogue import Code, Parameter, Reading, Varying, load_catalogue
from rinf_contracts.network import Entry, Kind, Part
from rinf_contracts.values import read_number

EntryIndex = dict[str, tuple[Entry, ...]]
"""Entries by the XML ID of their parameter."""

_TUNNEL_OF = {
    Kind.SECTION_TRACK: Kind.SECTION_TUNNEL,
    Kind.POINT_TRACK: Kind.POINT_TUNNEL,
    Kind.SIDING: Kind.SIDING_TUNNEL,
}
_FIRE = "ITU_FireCatReq"
_FIRE_CATEGORY_MIN_TUNNEL_M = 1000
_UNINFORMATIVE_LABELS = frozenset({"Unknown", "Not Defined", "yes, system not named"})


@cache
def parameters_on(kind: Kind) -> dict[str, Parameter]:
    """Return the parameters that the rows read on this kind of part and on its tunnels."""
    catalogue = load_catalogue()
    lent = parameters_on(Kind.SECTION_TRACK) if kind in OPTIONAL_ROWS else {}
    return {
        name: parameter
        for name, of_section in lent.items()
        if (parameter := catalogue.of_entry(kind, Entry(id=of_section.number)))
    } | {
        name: parameter
        for row in (*ROWS_ON[kind], *OPTIONAL_ROWS.get(kind, ()))
        for name in PARAMETERS[row]
        for holder in (_TUNNEL_OF.get(kind, kind), kind)
        if (parameter := catalogue.of_entry(holder, Entry(id=name)))
    }


@cache
def _names_on(kind: Kind) -> dict[Parameter | None, str]:
    return {parameter: name for name, parameter in parameters_on(kind).items()}


def index_of(part: Part) -> EntryIndex:
    """Index the entries that some row reads, including those of the part's tunnels."""
    index = _index(part, _names_on(part.kind))
    for tunnel in part.parts:
        if tunnel.kind is _TUNNEL_OF.get(part.kind):
            found = _index(tunnel, _names_on(part.kind))
            if _FIRE not in found and not _is_short(tunnel):
                found[_FIRE] = (Entry(id=_FIRE, applicability="NYA"),)
            for name, entries in found.items():
                index[name] = tuple(dict.fromkeys(index.get(name, ()) + entries))
    return index


def _index(part: Part, names: dict[Parameter | None, str]) -> EntryIndex:
    index: EntryIndex = {}
    for name, entry in zip(map(names.get, load_catalogue().of_entries(part)), part.entries, strict=True):
        if name:
            index[name] = (*index[name], entry) if name in index else (entry,)
    return index


def _is_short(tunnel: Part) -> bool:
    lengths = [read_number(entry.given) for entry in tunnel.entries if entry.name == "ITU_Length"]
    return any(length is not None and length < _FIRE_CATEGORY_MIN_TUNNEL_M for length in lengths)


@dataclass(slots=True)
class TrackFacts:
    kind: Kind
    index: EntryIndex
    country: str | None = None
    step: int = 0
    """The index of the value to read, for a parameter that changes along the track."""
    may_omit: bool = False
    """Whether a comparison is left out if the track has no entry for it. The rest of its row still counts."""

    def entries(self, *names: str) -> list[Entry]:
        return [entry for name in names for entry in self.index.get(name, ())]

    def values(self, *names: str) -> list[Any]:
        """Return the usable values, typed as in the catalogue, but with a code as its label."""
        found = (self.value_of(name, entry) for name in names for entry in self.index.get(name, ()))
        return [value for value in found if value is not None]

    def value_of(self, name: str, entry: Entry) -> Any:
        readings = _readings(self.kind, name, entry)
        reading = readings[min(self.step, len(readings) - 1)] if readings else None
        if isinstance(reading, Code):
            return None if reading.label in _UNINFORMATIVE_LABELS else reading.label
        if name in LIMITS.never_zero and reading == 0:
            return None
        return None if isinstance(reading, str) and not reading.strip("-") else reading

    def does_not_apply(self, *names: str) -> bool:
        entries = self.entries(*names)
        return bool(entries) and all(entry.applies == "N" for entry in entries)

    def has_gaps(self, *names: str) -> bool:
        """Return whether an entry that applies has a missing or unreadable value."""
        return any(
            entry.applies != "N" and self.value_of(name, entry) is None
            for name in names
            for entry in self.index.get(name, ())
        )

    def parameter(self, name: str) -> Parameter:
        return parameters_on(self.kind).get(name) or parameters_on(Kind.SECTION_TRACK)[name]

    def title(self, name: str) -> str:
        parameter = self.parameter(name)
        return f"'{parameter.name}' ({parameter.number})"

    def without_sets(self, sets: Iterable[str | None]) -> "TrackFacts":
        others = set(sets) - {None}
        if not others:
            return self
        kept = {name: tuple(e for e in found if e.group not in others) for name, found in self.index.items()}
        return replace(self, index=kept)

    def variants(self) -> "list[TrackFacts]":
        """Return itself, or one copy for each value where location points change values along the track."""
        counts = [
            len(_readings(self.kind, name, entry))
            for name, entries in self.index.items()
            for entry in entries
            if entry.children
        ]
        return [self, *(replace(self, step=step) for step in range(1, max(counts, default=1)))]


@lru_cache(maxsize=16384)
def _readings(kind: Kind, name: str, entry: Entry) -> tuple[Reading, ...]:
    reading = load_catalogue().read_entry(parameters_on(kind)[name], entry)
    if not isinstance(reading, Varying):
        return () if reading is None else (reading,)
    values = (reading.value, *(change.value for change in reading.changes))
    return tuple(value for value in dict.fromkeys(values) if value is not None)
