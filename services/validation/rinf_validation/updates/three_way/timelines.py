"""Lines up the descriptions of a part in time, and parts that share an ID with one another."""

from bisect import bisect_right
from collections.abc import Hashable, Iterable, Iterator, Sequence
from datetime import date
from itertools import groupby

from msgspec.structs import replace

from rinf_contracts.network import Part
from rinf_contracts.values import Period, validity
from rinf_validation.updates.editing.periods import DAY

Timeline = list[Part]
"""The descriptions of one part, in order of time and without overlap."""

_MAX_MATCHED_BY_CONTENT = 100


def timelines(namesakes: Sequence[Part]) -> list[Timeline]:
    """Chain the parts with one ID. Those that overlap, or are valid on no day, are different parts."""
    if len(namesakes) == 1:
        return [list(namesakes)]
    found: list[Timeline] = []
    for part in sorted(namesakes, key=validity):
        days = validity(part)
        ended = (each for each in found if validity(each[-1]).first <= validity(each[-1]).last < days.first)
        if not days.is_empty and (free := next(ended, None)):
            free.append(part)
        else:
            found.append([part])
    return found


def match(known: Sequence[Timeline], others: Sequence[Timeline]) -> tuple[list[Timeline], list[Timeline]]:
    """Return for each known timeline the most alike of the others, or none, and then the others that are left."""
    pairs = [(at, at) for at in range(min(len(known), len(others)))]
    if 1 < max(len(known), len(others)) <= _MAX_MATCHED_BY_CONTENT:
        ones, twos = list(map(_features, known)), list(map(_features, others))
        pairs = [(one, two) for one in range(len(ones)) for two in range(len(twos))]
        pairs.sort(key=lambda pair: (len(ones[pair[0]] ^ twos[pair[1]]), abs(pair[0] - pair[1])))
    matched: list[Timeline] = [[] for _ in known]
    left = dict(enumerate(others))
    for one, two in pairs:
        if not matched[one] and two in left:
            matched[one] = left.pop(two)
    return matched, list(left.values())


def _features(timeline: Timeline) -> set[Hashable]:
    return {entry for description in timeline for part in description.walk() for entry in part.entries}


def hull(timeline: Timeline) -> Period:
    return Period(validity(timeline[0]).first, validity(timeline[-1]).last)


def nearest(timeline: Timeline, day: date) -> Part:
    """Return the description of that day, or else the last before it, or else the first."""
    return timeline[max(bisect_right(timeline, day, key=lambda part: validity(part).first) - 1, 0)]


def bounds_of(periods: Iterable[Period]) -> set[date]:
    """Return the days on which the periods start, and those after they end."""
    return {day for first, last in periods for day in (first, last + DAY if last < date.max else first)}


def split(days: Period, bounds: Iterable[date]) -> list[Period]:
    starts = sorted({days.first, *filter(days.covers, bounds)})
    return list(map(Period, starts, [*(day - DAY for day in starts[1:]), days.last]))


def stretches(days: Iterable[Period], *sides: Timeline) -> Iterator[tuple[Period, list[Part]]]:
    """Yield the longest stretches of these days that have one nearest description on each side, with those."""
    bounds = bounds_of(validity(part) for side in sides for part in side)
    for whole in days:
        pieces = ((each, [nearest(side, each.first) for side in sides]) for each in split(whole, bounds))
        for _, group in groupby(pieces, key=lambda piece: list(map(id, piece[1]))):
            alike = list(group)
            yield Period(alike[0][0].first, alike[-1][0].last), alike[0][1]


def dated(part: Part, days: Period, *spellings: Part) -> Part:
    """Return the part with this validity. A date is spelt as in the first of the parts that has it."""
    first = None if days.first == date.min else days.first.isoformat()
    last = None if days.last == date.max else days.last.isoformat()
    for each in reversed((part, *spellings)):
        own = validity(each)
        first = each.valid_from if own.first == days.first else first
        last = each.valid_until if own.last == days.last else last
    return replace(part, valid_from=first, valid_until=last)
