"""What will change in an element by the calendar alone.

It is worked out from the element as it stands, so a value that was reverted or overwritten never falls due.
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
from rinf_notify.changes.facts import change_of
from rinf_notify.changes.model import Change

_DAY = timedelta(days=1)
_DATES = re.compile(rb'"valid_(from|until)":"([^"]*)"')
# Managers write a far day for "until further notice".
_FURTHEST_END = timedelta(days=10 * 366)


class Upcoming(NamedTuple):
    kind: str
    identity: str
    day: date
    parts: bytes
    earlier: bytes


def next_turn(encoded: bytes, today: date) -> date | None:
    """The next day on which a part starts or has ended. It is found without decoding the parts."""
    turns = []
    for bound, text in set(_DATES.findall(encoded)):
        day = read_date(text.decode())
        if day and bound == b"from":
            turns.append(day)
        elif day and day - today < _FURTHEST_END:
            turns.append(day + _DAY)
    return min((day for day in turns if day > today), default=None)


def falling_due(elements: Sequence[Upcoming]) -> tuple[list[Change], list[date | None]]:
    """What changes on the elements' day, and the next such day of each."""
    changes, turns = [], []
    for element in elements:
        encoded = decompress(element.parts)
        parts, earlier = decode_parts(encoded), decode_parts(decompress(element.earlier))
        if differences := differences_on(element.day, parts, earlier):
            key = ElementKey(Kind(element.kind), decode_identity(element.identity))
            changes.append(change_of(key, [*earlier, *parts], differences))
        turns.append(next_turn(encoded, element.day))
    return changes, turns


def differences_on(day: date, parts: Sequence[Part], earlier: Sequence[Part]) -> list[Difference]:
    """An element that starts on the day is compared with what the register last said of it."""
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
