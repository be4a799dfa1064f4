"""Changes, with every attribute that a filter can test."""

from collections.abc import Hashable, Iterable
from datetime import date, datetime
from functools import lru_cache
from typing import TypeVar, cast
from uuid import UUID

import msgspec

from rinf_contracts.differences import Difference, DifferenceKind
from rinf_contracts.network import TOPOLOGY_KINDS, ElementKey, Kind
from rinf_contracts.values import Position

Value = TypeVar("Value", bound=Hashable)

_DIFFERENCES = msgspec.json.Decoder(list[Difference])


class Mark(msgspec.Struct, frozen=True, gc=False):
    """The attributes of one difference that a filter tests."""

    kind: DifferenceKind
    parameters: tuple[str, ...]
    """The parameter that changed, or all those of a part that was added, withdrawn or given other dates."""


class MatchableChange(msgspec.Struct, omit_defaults=True, gc=False):
    """A change of one element. Lines, managers and places are those before and after together."""

    kind: Kind
    identity: tuple[str, ...]
    lines: frozenset[str]
    managers: frozenset[str]
    marks: tuple[Mark, ...]
    encoded: msgspec.Raw
    """The differences as JSON, one for each mark. Decoded on demand, since few are ever shown."""
    title: str = ""
    places: tuple[tuple[Position, ...], ...] = ()
    """Each is a position, the ends of a section, or the course of a track."""
    saved_routes: frozenset[str] = frozenset()
    """The ids of the saved routes that it lies on. Filled only while a subscription follows one."""
    holders: tuple[tuple[str, ...], ...] = ()
    """On the track-level network: the identities of the points and sections that share a linear element with it."""
    track_names: tuple[str, ...] = ()
    """The linear elements and positioning systems that it names, until the gazetteer has looked them up."""
    unlocated: bytes = b""
    """Its encoded parts that have no geometry of their own, until the gazetteer has located them."""
    relatives: tuple[tuple[str, ...], ...] = ()
    """The identities that it had or will have, by a split, a join or a renaming."""
    succession: str = ""
    """If it comes or goes by one of those: the `SuccessionView` as JSON."""

    @property
    def key(self) -> ElementKey:
        return ElementKey(self.kind, self.identity)

    @property
    def concerns(self) -> tuple[tuple[str, ...], ...]:
        """The identities of the points and sections that filters take it for."""
        return (self.holders if self.kind in TOPOLOGY_KINDS else (self.identity,)) + self.relatives

    @property
    def points(self) -> list[str]:
        """The IDs of those points, and of those sections' ends."""
        return [normalise_id(id) for identity in self.concerns for id in identity[-2:]]

    @property
    def sections(self) -> list[tuple[str, frozenset[str]]]:
        """The line and the ends of each of those sections."""
        names = (list(map(normalise_id, identity)) for identity in self.concerns if len(identity) == 3)
        return [(line, frozenset(ends)) for line, *ends in names]

    def differences(self) -> list[Difference]:
        return _DIFFERENCES.decode(self.encoded)


class ChangeSet(msgspec.Struct, kw_only=True):
    """What one version changed, or what took effect on one day."""

    id: UUID
    dataset: str
    country: str | None
    version: int
    takes_effect: bool
    day: date
    created_at: datetime
    changes: list[MatchableChange]


def implied_change(
    kind: Kind, identity: tuple[str, ...], parameters: tuple[str, ...], lines: Iterable[str]
) -> MatchableChange:
    """Build a change that filters see as new values of the parameters, though the element itself is unchanged."""
    marks = (Mark(DifferenceKind.VALUES, parameters),)
    return MatchableChange(
        kind, identity, frozenset(map(normalise_id, lines)), frozenset(), marks, msgspec.Raw(b"[]")
    )


def shared(value: Value) -> Value:
    """Return an equal value that was seen lately. A national network has half a million changes, much alike."""
    return cast(Value, _recent(value))


@lru_cache(maxsize=8192)
def _recent(value: Hashable) -> Hashable:
    return value


def normalise_id(id: str) -> str:
    """Normalise an ID for comparison, which ignores padding and letter case."""
    return id.strip().upper()


def normalise_manager(code: str) -> str:
    return normalise_id(code).lstrip("0")
