"""The records that tell what a full file does to the standing updates."""

from collections.abc import Sequence
from datetime import date
from functools import lru_cache
from typing import Literal, Self
from uuid import UUID

from msgspec import Raw, Struct
from msgspec.structs import replace

from rinf_contracts.differences import Difference, DifferenceKind
from rinf_contracts.differences.views import DifferenceView, StatedValue
from rinf_contracts.network import TOPOLOGY_KINDS, ElementKey, Kind, describe
from rinf_contracts.standing_updates.traces import Trace
from rinf_contracts.topology.readings import short_id
from rinf_contracts.values import Period

Outcome = Literal["undone", "kept", "caught_up", "overtaken"]
"""`overtaken`: the file's own validity dates start after the update's days, or go further than its dates."""

_MAX_LENGTH = 200
_MAX_WHOLE_LIST = 3
_WHOLE_PARTS = {
    DifferenceKind.ADDED: ("missing", "added"),
    DifferenceKind.WITHDRAWN: ("present", "withdrawn"),
    DifferenceKind.VALUES: ("as in the file", "described differently"),
}


class StandingValue(Struct, kw_only=True, omit_defaults=True):
    """A value that partial updates have set, beside that of a full file. Both are in words."""

    kind: Kind
    identity: tuple[str, ...]
    element: str
    part: str | None = None
    parameter: str | None = None
    name: str
    """The parameter's name, or else `Validity`, `Existence` or `Description`."""
    valid_from: date | None = None
    valid_until: date | None = None
    update_value: str
    file_value: str
    updates: list[UUID]
    """The update that answers for the value, then others that have a share in it."""

    @classmethod
    def of(cls, key: ElementKey, change: Difference, traces: Sequence[Trace]) -> Self:
        """Describe a change from the file's value to the update's. `traces` are its origins."""
        element = describe(
            key.kind, [short_id(key.identity[0].strip())] if key.kind in TOPOLOGY_KINDS else key.identity
        )
        name, file_value, update_value = _in_words(key.kind, change)
        first, last = change.period
        return cls(
            kind=key.kind,
            identity=key.identity,
            element=element,
            part=", ".join(describe(kind, [id] if id else []) for kind, id in change.path) or None,
            parameter=change.parameter,
            name=name,
            valid_from=None if first == date.min else first,
            valid_until=None if last == date.max else last,
            update_value=update_value,
            file_value=file_value,
            updates=list(dict.fromkeys(each.update for each in traces)),
        )

    @property
    def in_words(self) -> str:
        place = ", ".join(filter(None, (self.name, self.part, self.element)))
        return f"{place}: {self.update_value} in the update, {self.file_value} in the file"


class MergedValue(Struct, omit_defaults=True):
    """What a full file does to one standing value."""

    id: str
    """Names it in `keep` and `take_file`. Values that can only be settled together share it."""
    outcome: Outcome
    value: StandingValue
    conflict: str | None = None
    """How the file has itself changed what the update changed."""


class KeptElement(Struct):
    """An element in which updates still stand after a full file. The next file is merged against it."""

    kind: Kind
    identity: tuple[str, ...]
    filed: Raw
    """Its parts as the file has them."""
    traces: list[Trace]


def _in_words(kind: Kind, change: Difference) -> tuple[str, str, str]:
    if change.kind is DifferenceKind.VALIDITY:
        return "Validity", _days(change.valid_before), _days(change.valid_after)
    if change.parameter is None:
        return "Description" if change.kind is DifferenceKind.VALUES else "Existence", *_WHOLE_PARTS[
            change.kind
        ]
    kind = change.path[-1].kind if change.path else kind
    return _entries_in_words(kind, replace(change, path=(), period=Period()))


@lru_cache(maxsize=256)  # An update tends to make the same change all along a line.
def _entries_in_words(kind: Kind, change: Difference) -> tuple[str, str, str]:
    view = DifferenceView.of(change, "it", today=date.min, kind=kind)
    lists = [view.before, view.after]
    with_sets = len({each.set for each in view.before + view.after}) > 1
    texts = [_listed(each, with_sets) for each in lists]
    if view.before and view.after and max(map(len, lists)) > _MAX_WHOLE_LIST:
        texts = [
            f"{_listed([each[number - 1] for number in numbers], with_sets)} (of {len(each)} entries)"
            for each, numbers in zip(lists, (view.changed_before, view.changed_after), strict=True)
        ]
    return view.name or change.parameter or "", texts[0], texts[1]


def _listed(values: Sequence[StatedValue], with_sets: bool) -> str:
    text = ", ".join(
        (each.in_words or each.value or each.applicability)
        + (f" for {each.set}" if with_sets and each.set else "")
        for each in values
    )
    return (text if len(text) <= _MAX_LENGTH else f"{text[:_MAX_LENGTH]}…") or "missing"


def _days(periods: Sequence[Period]) -> str:
    def bounds(days: Period) -> str:
        named = zip(("from", "until"), days, strict=True)
        return " ".join(f"{word} {day}" for word, day in named if date.min < day < date.max) or "always"

    return " and ".join(map(bounds, periods[:10])) + ("…" if periods[10:] else "") or "on no day"
