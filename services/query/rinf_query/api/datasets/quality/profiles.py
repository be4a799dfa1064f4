"""Reduces a part to its profile: what the report needs of it. Most parts of a network have equal profiles."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from enum import IntEnum
from functools import cache

from rinf_contracts.catalogue import Catalogue
from rinf_contracts.network import Entry, Kind, Part

_MAX_CACHED_ENTRIES = 20_000


class State(IntEnum):
    """How far a parameter is stated. Where it repeats, the highest state counts."""

    MISSING = 0
    NOT_APPLICABLE = 1
    NOT_YET_AVAILABLE = 2
    GIVEN = 3


@dataclass(frozen=True, slots=True, eq=False)
class ParameterState:
    """One entry of a profile. Equal ones are interned, which makes sets of them fast."""

    number: str
    state: State
    value: str | None
    """Kept only for the parameters whose value matters."""


Profile = frozenset[ParameterState]


class ProfileReader:
    def __init__(self, catalogue: Catalogue, valued: Collection[str]) -> None:
        self._readers = {kind: _EntryCache(catalogue, kind, valued) for kind in Kind}

    def of(self, part: Part) -> Profile:
        return frozenset(map(self._readers[part.kind].__getitem__, part.entries))


def states(profile: Iterable[ParameterState]) -> dict[str, State]:
    found: dict[str, State] = {}
    for statement in profile:
        if statement.state >= found.get(statement.number, State.MISSING):
            found[statement.number] = statement.state
    return found


class _EntryCache(dict[Entry, ParameterState]):
    def __init__(self, catalogue: Catalogue, kind: Kind, valued: Collection[str]) -> None:
        self._catalogue, self._kind, self._valued = catalogue, kind, valued
        self._statement = cache(ParameterState)

    def __missing__(self, entry: Entry) -> ParameterState:
        if len(self) > _MAX_CACHED_ENTRIES:
            self.clear()
        parameter = self._catalogue.of_entry(self._kind, entry)
        number = parameter.number if parameter else ""
        self[entry] = self._statement(number, _state(entry), entry.given if number in self._valued else None)
        return self[entry]


def _state(entry: Entry) -> State:
    match entry.applies:
        case "N":
            return State.NOT_APPLICABLE
        case "NYA":
            return State.NOT_YET_AVAILABLE
        # Positions and kilometres are written as attributes.
        case "Y" if entry.given or (entry.tag and (entry.attributes or entry.children)):
            return State.GIVEN
    return State.MISSING
