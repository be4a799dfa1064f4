"""Applies changes for a period, by splitting a part into consecutive descriptions as RINF XML allows."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date, timedelta

from msgspec.structs import replace

from rinf_contracts.network import Part, same_content
from rinf_contracts.values import Period, validity

ALWAYS = Period()
DAY = timedelta(days=1)


def applies_in(part: Part, window: Period) -> bool:
    return window == ALWAYS or validity(part).overlaps(window)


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
    return [left for part in descriptions for left in _outside(part, window)]


def inner_window(holder: Part, window: Period) -> Period:
    """Return the window without the bounds that the holder's own validity already sets."""
    own = validity(holder)
    return Period(
        window.first if window.first > own.first else date.min,
        window.last if window.last < own.last else date.max,
    )


def edit_during(descriptions: Sequence[Part], window: Period, edit: Callable[[Part], Part]) -> list[Part]:
    """Apply the edit inside the window, and keep the old state outside it."""
    result: list[Part] = []
    for part in descriptions:
        if applies_in(part, window) and (new := edit(part)) != part:
            result += [*_outside(part, window), clip(new, window)]
        else:
            result.append(part)
    return result if result == descriptions else coalesce(result)


def coalesce(descriptions: Iterable[Part]) -> list[Part]:
    """Sort descriptions by time, and merge adjacent ones that have the same content."""
    result: list[Part] = []
    for part in sorted(descriptions, key=validity):
        follows = result and (validity(part).first - validity(result[-1]).last).days == 1
        if follows and same_content([undated(result[-1])], [undated(part)]):
            result[-1] = replace(result[-1], valid_until=part.valid_until)
        else:
            result.append(part)
    return result


def undated(part: Part) -> Part:
    return replace(part, valid_from=None, valid_until=None)
