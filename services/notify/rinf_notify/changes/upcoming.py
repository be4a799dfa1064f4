"""Finds the changes that an element's validity dates will bring about.

They are derived from the element as it stands, so a value that was reverted or overwritten never falls due.
"""

import re
from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

from msgspec.structs import replace

from rinf_contracts.differences import Difference, DifferenceKind, compare
from rinf_contracts.network import ElementKey, Kind, Part
from rinf_contracts.records import decode_identity, decode_parts, decompress
from rinf_contracts.values import Period, joined, read_date, validity
from rinf_notify.changes.facts import build_change
from rinf_notify.changes.model import MatchableChange

_DAY = timedelta(days=1)
_DATES = re.compile(rb'"valid_(from|until)":"([^"]*)"')
# Managers write a distant date for "until further notice".
_MAX_HORIZON = timedelta(days=10 * 366)


class Upcoming(NamedTuple):
    kind: str
    identity: str
    day: date
    parts: bytes
    earlier: bytes


def next_change_day(encoded: bytes, today: date) -> date | None:
    """Return the next day on which a part starts or has ended, without decoding the parts."""
    next_days = []
    for bound, text in set(_DATES.findall(encoded)):
        day = read_date(text.decode())
        if day and bound == b"from":
            next_days.append(day)
        elif day and day - today < _MAX_HORIZON:
            next_days.append(day + _DAY)
    return min((day for day in next_days if day > today), default=None)


def due_changes(
    dataset: str, elements: Sequence[Upcoming]
) -> tuple[list[MatchableChange], list[date | None]]:
    """Return the changes that take effect on the elements' day, and the next such day of each element."""
    changes, next_days = [], []
    for element in elements:
        encoded = decompress(element.parts)
        parts, earlier = decode_parts(encoded), decode_parts(decompress(element.earlier))
        if differences := differences_on(element.day, parts, earlier):
            key = ElementKey(Kind(element.kind), decode_identity(element.identity))
            changes.append(build_change(dataset, key, [*earlier, *parts], differences))
        next_days.append(next_change_day(encoded, element.day))
    return changes, next_days


def differences_on(day: date, parts: Sequence[Part], earlier: Sequence[Part]) -> list[Difference]:
    """Compare the day with the day before. An element that starts that day is compared with its last known state."""
    old, new = _as_on(parts, day - _DAY), _as_on(parts, day)
    if bool(old) == bool(new):
        return compare(old, new)
    if new and (differences := compare(_last_state(parts, day) or _last_state(earlier, day), new)):
        return differences
    periods = joined(map(validity, parts))
    return [Difference(DifferenceKind.VALIDITY, (), Period(day), valid_before=periods, valid_after=periods)]


def _last_state(parts: Sequence[Part], day: date) -> list[Part]:
    past = [min(days.last, day - _DAY) for days in map(validity, parts) if days.first < day]
    return _as_on(parts, max(past)) if past else []


def _as_on(parts: Sequence[Part], day: date) -> list[Part]:
    return [
        replace(part, valid_from=None, valid_until=None, parts=_as_on(part.parts, day))
        for part in parts
        if validity(part).covers(day)
    ]
