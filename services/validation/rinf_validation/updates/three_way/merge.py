"""Brings our changes of an element, made to a base, into their state of it."""

from collections.abc import Sequence
from datetime import UTC, datetime

from msgspec.structs import replace

from rinf_contracts.differences import Difference, DifferenceKind, compare
from rinf_contracts.differences.grouping import by_step
from rinf_contracts.network import Part, same_content
from rinf_contracts.values import Period, validity
from rinf_validation.updates.editing.lists import with_entries
from rinf_validation.updates.editing.paths import with_parts
from rinf_validation.updates.editing.periods import coalesce
from rinf_validation.updates.three_way import whole_parts
from rinf_validation.updates.three_way.arbiter import Arbiter, Theirs
from rinf_validation.updates.three_way.dates import Days, Shift, days_of
from rinf_validation.updates.three_way.entries import changed_values
from rinf_validation.updates.three_way.place import Place
from rinf_validation.updates.three_way.timelines import (
    Timeline,
    dated,
    hull,
    match,
    nearest,
    split,
    stretches,
    timelines,
)


def merge(
    base: list[Part], ours: list[Part], theirs: list[Part], arbiter: Arbiter, shift: Shift | None = None
) -> list[Part]:
    """Return their descriptions with those of our changes that the arbiter keeps.

    Every change is put to the arbiter, also one that has no place any more. `shift` moves an element that we added.
    """
    walk = _Walk(arbiter)
    merged = walk.namesakes(base, ours, theirs, Place(shift=shift or Shift()))
    for change in walk.out_of_reach:
        walk.note_unplaced(change, arbiter.reach(change, Theirs.BEHIND).first <= change.period.last)
    return merged


class _Walk:
    def __init__(self, arbiter: Arbiter) -> None:
        self._arbiter = arbiter
        self._placed: set[object] = set()
        self.out_of_reach: list[Difference] = []

    def namesakes(self, base: list[Part], ours: list[Part], theirs: list[Part], place: Place) -> list[Part]:
        """Merge all parts with one ID: the periods of one part, and any duplicates of it."""
        if base == ours:
            return theirs
        old = timelines(base)
        (own, we_added), (new, they_added) = match(old, timelines(ours)), match(old, timelines(theirs))
        alike, others = match(we_added, they_added)
        sides = list(zip(old, own, new, strict=True))
        sides += [([], mine, other) for mine, other in zip(we_added, alike, strict=True)]
        merged = [self._timeline(*each, place) for each in sides]
        if all(result == each[2] for result, each in zip(merged, sides, strict=True)):
            return theirs
        return [part for timeline in (*merged, *others) for part in timeline]

    def _timeline(self, base: Timeline, ours: Timeline, theirs: Timeline, place: Place) -> Timeline:
        arbiter = self._arbiter
        if base == ours or (place.both_added and not ours):
            return theirs
        if not ours:
            return whole_parts.withdrawn(base, theirs, place, arbiter)
        if not theirs:
            return whole_parts.lacking(base, ours, place, arbiter)
        if any(validity(each[0]).is_empty for each in (base, ours, theirs) if each):
            if len(base) == len(ours) == len(theirs) == 1 and validity(base[0]) == validity(ours[0]):
                return [self._description(base[0], ours[0], theirs[0], place)]
            return whole_parts.replaced(base, ours, theirs, place, arbiter)
        if not base:
            today = datetime.now(UTC).date()
            theirs = whole_parts.added_by_both(ours, theirs, place, arbiter, today)
            if not theirs:
                return ours
            base, place = theirs, place._replace(both_added=True)
        days = days_of(theirs)
        if not place.both_added and days_of(base) != days_of(ours):
            days, kept = whole_parts.redated(base, ours, theirs, place, arbiter)
            place = place._replace(keeps_dates=kept)
        return self._days(base, ours, theirs, days, place) if days else []

    def _days(self, base: Timeline, ours: Timeline, theirs: Timeline, days: Days, place: Place) -> Timeline:
        """Merge the descriptions of each stretch of days. A side that has none there lends its nearest."""
        known, span = place.known.within(hull(ours)), Period(days[0].first, days[-1].last)
        inner = place._replace(known=known, shift=Shift(hull(ours), span))
        edges = [day for day in self._arbiter.bounds(place.path) if not known.first < day <= known.last]
        pieces, used, is_changed = [], set(), days != days_of(theirs)
        for stretch, (was, mine, now) in stretches(days, base, ours, theirs):
            for each in split(stretch, edges):
                merged = now
                # Days before the holder's first are past, unless the part has no others.
                if each.last >= place.days.first or each == span:
                    used.add(id(mine))
                    merged = self._description(was, mine, now, inner._replace(days=each.within(place.days)))
                is_changed |= merged is not now
                pieces.append(dated(merged, each, mine))
        for mine in ours:
            if id(mine) not in used and self._keeps_unused(base, mine, span, place):
                pieces, is_changed = [*pieces, mine], True
        return coalesce(pieces) if is_changed else theirs

    def _description(self, base: Part, ours: Part, theirs: Part, place: Place) -> Part:
        """Return `theirs` itself if nothing of ours comes into it."""
        merged, days, known = theirs, place.days, place.known
        if not (days.is_empty or days.overlaps(known)):
            ours = self._arbiter.beyond(ours, place.path, min(max(days.first, known.first), known.last), days)
        for value in changed_values(base, ours, theirs) if base.entries != ours.entries else ():
            if place.both_added and not value.ours:
                continue
            change = Difference(
                value.kind, place.path, place.days, value.parameter, tuple(value.theirs), tuple(value.ours)
            )
            if self._keeps_value(change, Theirs.ADDED if place.both_added else value.state, place):
                merged = with_entries(merged, value.theirs, value.ours)
        if base.subsets != ours.subsets != theirs.subsets and not place.both_added:
            state = Theirs.BEHIND if theirs.subsets == base.subsets else Theirs.CHANGED
            if self._arbiter.keeps(place.change(DifferenceKind.NOTATION, place.days), state):
                merged = replace(merged, subsets=ours.subsets)
        if base.parts != ours.parts:
            old, own, new = (by_step(part.parts) for part in (base, ours, theirs))
            groups = {
                step: self.namesakes(
                    old.get(step, []),
                    own.get(step, []),
                    new.get(step, []),
                    place._replace(path=(*place.path, step)),
                )
                for step in {**new, **own, **old}
            }
            if any(parts != new.get(step, []) for step, parts in groups.items()):
                merged = with_parts(merged, groups.values())
        return merged

    def _keeps_value(self, change: Difference, state: Theirs, place: Place) -> bool:
        days = change.period
        if (
            days.is_empty
        ):  # Outside its holder's validity, where it has no effect: it follows the part's other days.
            change = replace(change, period=Period())
        elif not days.overlaps(place.known) and not self._arbiter.reach(change, state).overlaps(days):
            self.out_of_reach.append(change)
            return False
        self._placed.add(_subject(change))
        return self._arbiter.keeps(change, state)

    def _keeps_unused(self, base: Timeline, ours: Part, span: Period, place: Place) -> bool:
        """Report our changes in a description for which their validity has no room. Return whether it stays."""
        days = validity(ours)
        is_past = days.last < max(span.first, place.days.first)
        was = dated(nearest(base, days.first), days)
        changes: Sequence[Difference] = [] if same_content([was], [ours]) else compare([was], [ours])
        verdicts = [
            self.note_unplaced(replace(each, path=(*place.path, *each.path), before=()), is_past, place)
            for each in changes
            if each.kind not in (DifferenceKind.NOTATION, DifferenceKind.VALIDITY)
        ]
        return any(verdicts)

    def note_unplaced(self, change: Difference, is_past: bool, whole: Place | None = None) -> bool:
        if _subject(change) in self._placed or change.kind is DifferenceKind.NOTATION:
            return False
        if is_past:
            return self._arbiter.keeps(change, Theirs.OVERTAKEN)
        return self._arbiter.keeps(change, Theirs.ENDED, whole.path if whole else None)


def _subject(change: Difference) -> object:
    return change.path, change.parameter, change.after
