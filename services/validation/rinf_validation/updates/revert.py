"""Undoes an update and keeps what later ones changed: a three-way merge, day by day."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Sequence
from datetime import date
from typing import TypeVar

from msgspec.structs import replace

from rinf_contracts.differences.grouping import by_parameter, by_step
from rinf_contracts.network import Part, describe, same_content
from rinf_contracts.values import Period, validity
from rinf_validation.rules.update import InvalidChangeError, UpdateError
from rinf_validation.updates.editing.lists import with_entries
from rinf_validation.updates.editing.paths import with_parts
from rinf_validation.updates.editing.periods import DAY, clip, coalesce, undated

Value = TypeVar("Value")


def revert(before: list[Part], after: list[Part], now: list[Part], holders: Sequence[str] = ()) -> list[Part]:
    """Undo in `now` the change of an element's descriptions from `before` to `after`. Raises `UpdateError`."""
    if same_content(now, after):
        return before
    if same_content(before, after) or same_content(before, now):
        return now
    some = (now or after)[0]
    path = [*holders, describe(some.kind, some.identity())]
    if not (before and after and now):
        raise _conflict(path, "it")
    if len(before) == len(after) == len(now) == 1:
        return [_revert_part(before[0], after[0], now[0], path)]
    pieces = []
    periods = _split_periods([*before, *after, *now])
    states = (_by_period(parts, periods) for parts in (before, after, now))
    for days, was, became, is_now in zip(periods, *states, strict=True):
        if max(map(len, (was, became, is_now))) > 1:
            raise _conflict(path, "it")
        pieces += [clip(part, days) for part in revert(was, became, is_now, holders)]
    return coalesce(pieces)


def _revert_part(before: Part, after: Part, now: Part, path: Sequence[str]) -> Part:
    def merge(what: str, was: Value, became: Value, is_now: Value) -> Value:
        if was != became and is_now not in (was, became):
            raise _conflict(path, what)
        return is_now if was == became else was

    result = replace(
        now,
        valid_from=merge("its validity", before.valid_from, after.valid_from, now.valid_from),
        valid_until=merge("its validity", before.valid_until, after.valid_until, now.valid_until),
        subsets=merge("its subsets", before.subsets, after.subsets, now.subsets),
    )
    entries = [by_parameter(part) for part in (before, after, now)]
    for name in {**entries[0], **entries[1]}:
        was, became, is_now = (Counter(each.get(name, ())) for each in entries)
        if merge(name, was, became, is_now) != is_now:
            result = with_entries(result, entries[2].get(name, ()), entries[0].get(name, ()))
    old, new, present = (by_step(part.parts) for part in (before, after, now))
    steps = {**present, **old}
    return with_parts(
        result, (revert(old.get(s, []), new.get(s, []), present.get(s, []), path) for s in steps)
    )


def _split_periods(parts: Sequence[Part]) -> list[Period]:
    """Split time into periods within which no part starts or ends."""
    periods = [validity(part) for part in parts]
    starts = sorted({first for first, _ in periods} | {last + DAY for _, last in periods if last < date.max})
    return list(map(Period, starts, [*(day - DAY for day in starts[1:]), date.max]))


def _by_period(parts: Sequence[Part], periods: Sequence[Period]) -> list[list[Part]]:
    """Return the parts that are valid in each of the periods, without their dates."""
    valid: list[list[Part]] = [[] for _ in periods]
    starts = [days.first for days in periods]
    for part in parts:
        first, last = validity(part)
        for index in range(bisect_left(starts, first), bisect_right(starts, last)):
            valid[index].append(undated(part))
    return valid


def _conflict(path: Sequence[str], what: str) -> UpdateError:
    return InvalidChangeError(
        f"The update cannot be reverted: on {', '.join(path)}, {what} has changed again since. "
        "Revert the later update first, or set the value that you want."
    )
