"""Changes, with all that a filter may ask of them."""

from datetime import date, datetime
from uuid import UUID

import msgspec

from rinf_contracts.differences import Difference, DifferenceKind
from rinf_contracts.network import ElementKey, Kind
from rinf_contracts.values import Position

_DIFFERENCES = msgspec.json.Decoder(list[Difference])


class Mark(msgspec.Struct, gc=False):
    """What a filter asks of one difference."""

    kind: DifferenceKind
    parameters: tuple[str, ...]
    """The one that changed, or all those of a part that came, went or has other dates."""


class Change(msgspec.Struct, gc=False):
    """One point or section. Lines, managers and places are those before and after together."""

    kind: Kind
    identity: tuple[str, ...]
    lines: set[str]
    managers: set[str]
    marks: list[Mark]
    encoded: msgspec.Raw
    """A difference for each mark. Few are ever put into words."""
    title: str = ""
    places: list[tuple[Position, ...]] = []
    """Each is a point's position, or the ends of a section."""
    saved_routes: set[str] = set()
    """The ids of those that it lies on. Filled only while a subscription asks."""

    @property
    def key(self) -> ElementKey:
        return ElementKey(self.kind, self.identity)

    @property
    def points(self) -> list[str]:
        """The point itself, or the section's ends."""
        return [plain(id) for id in self.identity[-2:]]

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
    changes: list[Change]


def plain(id: str) -> str:
    """Padding and letter case tell no two IDs apart."""
    return id.strip().upper()


def plain_manager(code: str) -> str:
    return plain(code).lstrip("0")
