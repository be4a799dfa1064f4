"""Merges validity dates. Many managers stamp new ones on every part in each release, which changes no value."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import NamedTuple

from msgspec.structs import replace

from rinf_contracts.network import Part
from rinf_contracts.values import Period, joined, validity
from rinf_validation.updates.editing.periods import DAY
from rinf_validation.updates.three_way.arbiter import Theirs
from rinf_validation.updates.three_way.timelines import dated

Days = tuple[Period, ...]
"""In order, and neither touching nor overlapping."""


class Shift(NamedTuple):
    """How the validity moves of what holds a part, or of the element that it replaces."""

    old: Period = Period()
    new: Period = Period()


def days_of(parts: Iterable[Part]) -> Days:
    return joined(map(validity, parts))


def without(days: Sequence[Period], taken: Iterable[Period]) -> Days:
    left, gaps = [], list(reversed(joined(each for each in taken if not each.is_empty)))
    for first, last in days:
        while gaps and gaps[-1].last < last:
            if (gap := gaps.pop()).last >= first:
                left += [Period(first, gap.first - DAY)] if gap.first > first else []
                first = gap.last + DAY
        if not gaps or gaps[-1].first > first:
            left.append(Period(first, min(last, gaps[-1].first - DAY) if gaps else last))
    return tuple(left)


def merge_days(base: Days, ours: Days, theirs: Days, reach: Period) -> tuple[Days, Theirs]:
    """Return their days without those that we took away and with those that we added, and how they stand to that."""
    old, own, new = (Period(each[0].first, each[-1].last) for each in (base, ours, theirs))
    taken, added = list(without(base, ours)), list(without(ours, base))
    if own.last < old.last:
        taken.append(Period(old.last, max(reach.last, old.last)))
    if own.first > old.first:
        taken.append(Period(min(reach.first, old.first), old.first))
    if own.first < old.first <= ours[0].last:
        added.append(Period(old.first, new.first))
    elif own.first >= old.first:  # A release drops the days before it, ours as well as its own.
        added = [each.within(Period(new.first)) for each in added]
    moved = [(was, mine, now) for was, mine, now in zip(old, own, new, strict=True) if was != mine]
    # A stamp only moves on, so an earlier end is their own decision.
    cut_short = own.last not in (old.last, new.last) and new.last < old.last
    if cut_short:
        added.append(Period(new.last, own.last))
    days = joined([*without(theirs, taken), *(each for each in added if not each.is_empty)])
    if days == theirs:
        return days, Theirs.CAUGHT_UP if all(mine == now for _, mine, now in moved) else Theirs.OVERTAKEN
    if cut_short:
        return days, Theirs.CHANGED
    return days, Theirs.NEW_DATES if any(was != now for was, _, now in moved) else Theirs.BEHIND


def restamp(parts: Sequence[Part], shift: Shift, until: date = date.max) -> list[Part]:
    """Move the dates that parts took from their surroundings, at most to `until`. Drop those that are now past."""
    if shift.old == shift.new or shift.new.is_empty:
        return list(parts)
    (old, new), moved = shift, []
    for part in parts:
        own = first, last = validity(part)
        if part.valid_until and last == old.last and new.last >= first:
            last = min(new.last, max(until, last))
        if part.valid_from and (first == old.first or old.first < first < new.first):
            first = new.first
        if first <= last or own.is_empty:
            days = own if own.is_empty else Period(first, last)
            moved.append(dated(replace(part, parts=restamp(part.parts, shift)), days))
    return moved
