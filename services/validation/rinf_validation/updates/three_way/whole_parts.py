"""Merges changes to a part as a whole: its existence and its validity."""

from datetime import date

from msgspec.structs import replace

from rinf_contracts.differences import Difference, DifferenceKind, compare
from rinf_contracts.network import same_content
from rinf_contracts.standing_updates.traces import standing_changes
from rinf_contracts.values import Period, validity
from rinf_validation.updates.editing.periods import clip, withdraw
from rinf_validation.updates.three_way.arbiter import SETTLED, Arbiter, Theirs
from rinf_validation.updates.three_way.dates import Days, days_of, merge_days, restamp, without
from rinf_validation.updates.three_way.place import Place
from rinf_validation.updates.three_way.timelines import Timeline, hull

_NO_VALUE = (DifferenceKind.VALIDITY, DifferenceKind.NOTATION)


def withdrawn(base: Timeline, theirs: Timeline, place: Place, arbiter: Arbiter) -> Timeline:
    """We withdrew the part."""
    change, old = place.change(DifferenceKind.WITHDRAWN, hull(theirs or base)), hull(base)
    reach = arbiter.reach(change, Theirs.BEHIND)
    days = Period(min(reach.first, old.first), max(reach.last, old.last))
    left = withdraw(theirs, days)
    state = Theirs.CAUGHT_UP if not theirs else Theirs.OVERTAKEN if left == theirs else Theirs.BEHIND
    for each in compare(base, theirs) if not state else ():
        state |= Theirs.NEW_DATES if each.kind in _NO_VALUE else Theirs.NEW_VALUES
    return left if arbiter.keeps(change, state) else theirs


def lacking(base: Timeline, ours: Timeline, place: Place, arbiter: Arbiter) -> Timeline:
    """They lack the part, which we added or changed."""
    if not base:
        added = place.change(DifferenceKind.ADDED, hull(ours))
        moved = restamp(ours, place.shift, arbiter.reach(added, Theirs.BEHIND).last)
        state = Theirs.OVERTAKEN if not moved else Theirs.ADDED if place.both_added else Theirs.BEHIND
        return moved if arbiter.keeps(place.change(DifferenceKind.ADDED, hull(moved or ours)), state) else []
    is_ended = hull(ours).last < hull(base).last  # Then they have only gone further than we did.
    verdicts = []
    for each in standing_changes(base, ours):
        change = replace(each, path=(*place.path, *each.path), before=(), valid_before=())
        if each.kind is DifferenceKind.WITHDRAWN or (is_ended and each.kind is DifferenceKind.VALIDITY):
            arbiter.keeps(change, Theirs.CAUGHT_UP)
        else:
            verdicts.append(arbiter.keeps(change, Theirs.WITHDRAWN, place.path))
    return restamp(ours, place.shift) if any(verdicts) else []


def added_by_both(ours: Timeline, theirs: Timeline, place: Place, arbiter: Arbiter, today: date) -> Timeline:
    """Return their descriptions, within the days that we planned for the part if those win."""
    added, first = place.change(DifferenceKind.ADDED, hull(theirs)), hull(ours).first
    arbiter.keeps(added, Theirs.CAUGHT_UP)
    planned = arbiter.reach(added, Theirs.BEHIND).within(Period(first if first > today else date.min))
    coming = hull(theirs).within(Period(today))
    if coming.is_empty or coming.within(planned) == coming:
        return theirs
    clipped = [clip(part, planned) for part in theirs if validity(part).overlaps(planned)]
    change = _validity(place, days_of(theirs), days_of(clipped or ours))
    return clipped if arbiter.keeps(change, Theirs.ADDED) else theirs


def replaced(base: Timeline, ours: Timeline, theirs: Timeline, place: Place, arbiter: Arbiter) -> Timeline:
    """One side's part ends before it starts, so it cannot be merged day by day."""
    state = Theirs.BEHIND if same_content(base, theirs) else Theirs.CHANGED
    state = Theirs.CAUGHT_UP if same_content(ours, theirs) else state
    return ours if arbiter.keeps(Difference(DifferenceKind.VALUES, place.path, Period()), state) else theirs


def redated(
    base: Timeline, ours: Timeline, theirs: Timeline, place: Place, arbiter: Arbiter
) -> tuple[Days, bool | None]:
    """We changed the part's validity. Return the days that it has now, and whether ours won."""
    old, own, new = map(days_of, (base, ours, theirs))
    days, state = merge_days(old, own, new, arbiter.reach(_validity(place, new, own), Theirs.BEHIND))
    if place.keeps_dates is not None and not state & SETTLED:
        return days if place.keeps_dates else new, place.keeps_dates
    if taken := without(new, days):
        for each in compare(base, theirs):
            if each.kind not in _NO_VALUE:
                is_for_those_days = not without([each.period], taken) and days
                state |= Theirs.CHANGED if is_for_those_days else Theirs.NEW_VALUES
    if state & SETTLED:
        if not place.path:
            arbiter.keeps(_validity(place, new, own), state)
        return new, place.keeps_dates
    kept = arbiter.keeps(_validity(place, new, days), state)
    return days if kept else new, kept


def _validity(place: Place, theirs: Days, ours: Days) -> Difference:
    return Difference(DifferenceKind.VALIDITY, place.path, Period(), valid_before=theirs, valid_after=ours)
