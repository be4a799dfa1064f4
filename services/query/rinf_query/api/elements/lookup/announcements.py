"""Finds the values of an element that give way to others on later days."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date

from msgspec.structs import replace

from rinf_contracts.differences import Difference, DifferenceKind, Step, compare
from rinf_contracts.differences.grouping import by_step, step_to
from rinf_contracts.differences.views import ChangedElement, DifferenceView
from rinf_contracts.network import Part, key_of
from rinf_contracts.values import Period, joined, validity

Dated = tuple[Part, Period]
"""A description, and the days on which both it and its holders are valid."""


def announced_values(shown: Part, descriptions: Sequence[Dated], day: date) -> list[DifferenceView]:
    """Return how later descriptions differ from `shown`, the element as on the day. The earliest come first."""
    found = sorted(_differences(shown, descriptions, day, ()), key=lambda each: each.period)
    return ChangedElement.of(key_of(shown), found, today=day).differences if found else []


def _differences(
    shown: Part, descriptions: Sequence[Dated], day: date, path: tuple[Step, ...]
) -> Iterator[Difference]:
    periods: dict[Difference, list[Period]] = defaultdict(list)
    inner: dict[Step, list[Dated]] = defaultdict(list)
    for part, days in descriptions:
        if days.is_empty or days.last <= day:
            continue
        if days.first > day:
            for each in compare([_own_entries(shown)], [_own_entries(part)]):
                if each.kind is DifferenceKind.VALUES:
                    periods[each].append(days)
        for child in part.parts:
            inner[step_to(child)].append((child, days.within(validity(child))))
    for each, all_days in periods.items():
        yield from (replace(each, path=path, period=days) for days in joined(all_days))
    for step, (child, *namesakes) in by_step(shown.parts).items():
        if not namesakes:  # Nothing tells which of two parts with one ID a later description continues.
            yield from _differences(child, inner[step], day, (*path, step))


def _own_entries(part: Part) -> Part:
    return Part(part.kind, entries=part.entries)
