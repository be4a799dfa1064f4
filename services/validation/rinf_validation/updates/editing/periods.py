"""Applies changes for a period, by splitting a part into consecutive descriptions as RINF XML allows."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Sequence
from datetime import date, timedelta
from itertools import pairwise

from msgspec.structs import replace

from rinf_contracts.differences.grouping import step_to
from rinf_contracts.network import Part, same_content
from rinf_contracts.values import Period, validity

ALWAYS = Period()
DAY = timedelta(days=1)


class Coalesced(list[Part]):
    """Descriptions of one part that are known to be in order of time, with no overlap and nothing to merge.

    A change finds those of its period by bisection, so the many changes of one update do not each visit them all.
    """


def applies_in(part: Part, window: Period) -> bool:
    return window == ALWAYS or validity(part).overlaps(window)


def valid_in(descriptions: Sequence[Part], window: Period) -> list[Part]:
    return [part for part in descriptions[_near(descriptions, window)] if applies_in(part, window)]


def edit_near(
    descriptions: list[Part], window: Period, edit: Callable[[list[Part]], list[Part]]
) -> list[Part]:
    """Apply an edit that changes no day outside the window. It may be given only the descriptions near that."""
    near = _near(descriptions, window)
    old = descriptions[near]
    new = edit(old)
    if new == old:
        return descriptions
    result = Coalesced(descriptions) if _is_coalesced(new) else list(descriptions)
    result[near] = new
    return result


def _near(descriptions: Sequence[Part], window: Period) -> slice:
    """Return the descriptions in the window and one on either side, or all if their order is not known."""
    if not isinstance(descriptions, Coalesced) or window.is_empty:
        return slice(None)
    start = bisect_left(descriptions, window.first, key=lambda part: validity(part).last)
    stop = bisect_right(descriptions, window.last, key=lambda part: validity(part).first)
    return slice(max(start - 1, 0), stop + 1)


def _is_coalesced(descriptions: Sequence[Part]) -> bool:
    return not any(validity(part).is_empty for part in descriptions) and all(
        validity(first).last < validity(second).first
        and step_to(first) == step_to(second)
        and not _can_merge(first, second)
        for first, second in pairwise(descriptions)
    )


def clip(part: Part, window: Period) -> Part:
    """Limit a part's validity to the window. A date that need not move keeps its spelling."""
    own = validity(part)
    return replace(
        part,
        valid_from=window.first.isoformat() if window.first > own.first else part.valid_from,
        valid_until=window.last.isoformat() if window.last < own.last else part.valid_until,
    )


def _outside(part: Part, window: Period) -> list[Part]:
    """Return what is left of a part before the window and after it."""
    if not applies_in(part, window):
        return [part]
    own, left = validity(part), []
    if own.first < window.first:
        left.append(clip(part, Period(last=window.first - DAY)))
    if own.last > window.last:
        left.append(clip(part, Period(first=window.last + DAY)))
    return left


def withdraw(descriptions: list[Part], window: Period) -> list[Part]:
    return edit_near(
        descriptions, window, lambda near: [left for part in near for left in _outside(part, window)]
    )


def insert(descriptions: list[Part], new: Part) -> list[Part]:
    return edit_near(descriptions, validity(new), lambda near: coalesce([*near, new]))


def inner_window(holder: Part, window: Period) -> Period:
    """Return the window without the bounds that the holder's own validity already sets."""
    own = validity(holder)
    return Period(
        window.first if window.first > own.first else date.min,
        window.last if window.last < own.last else date.max,
    )


def edit_during(descriptions: list[Part], window: Period, edit: Callable[[Part], Part]) -> list[Part]:
    """Apply the edit, which keeps a part's dates, inside the window, and keep the old state outside it."""

    def split(near: list[Part]) -> list[Part]:
        result: list[Part] = []
        for part in near:
            if applies_in(part, window) and (new := edit(part)) != part:
                result += [*_outside(part, window), clip(new, window)]
            else:
                result.append(part)
        return result if result == near else coalesce(result)

    return edit_near(descriptions, window, split)


def coalesce(descriptions: Iterable[Part]) -> list[Part]:
    """Sort descriptions by time, and merge adjacent ones that have the same content."""
    result: list[Part] = []
    for part in sorted(descriptions, key=validity):
        if result and _can_merge(result[-1], part):
            result[-1] = replace(result[-1], valid_until=part.valid_until)
        else:
            result.append(part)
    return result


def _can_merge(first: Part, second: Part) -> bool:
    follows = (validity(second).first - validity(first).last).days == 1
    return follows and same_content([undated(first)], [undated(second)])


def undated(part: Part) -> Part:
    return replace(part, valid_from=None, valid_until=None)
