"""A difference in plain words."""

from collections.abc import Sequence
from datetime import date

from rinf_contracts.catalogue import Parameter, load_catalogue
from rinf_contracts.differences.model import Difference, DifferenceKind
from rinf_contracts.network import Entry, describe
from rinf_contracts.values import Period

_LONGEST_VALUE = 200
_HAPPENED = {DifferenceKind.NOTATION: "written differently", DifferenceKind.VALUES: "described differently"}


def in_words(difference: Difference, element: str, *, today: date) -> str:
    """Such as 'Maximum permitted speed, track 1, A to B: 100 → 80 km/h from 1 March 2027'.

    `element` names the point or section. A start is mentioned only if it lies after `today`.
    """
    place = ", ".join(
        [*(describe(step.kind, [step.id] if step.id else []) for step in difference.path[::-1]), element]
    )
    if difference.kind is DifferenceKind.VALIDITY:
        return f"Validity, {place}: {_periods(difference.valid_before)} → {_periods(difference.valid_after)}"
    when = _when(difference.period, today)
    if difference.parameter is None:
        happened = _HAPPENED.get(difference.kind, difference.kind.value)
        return f"{place[0].upper()}{place[1:]}: {happened}{'' if happened == 'withdrawn' else when}"
    parameter = parameter_of(difference)
    before, after = _values(parameter, difference.before), _values(parameter, difference.after)
    if before == after and difference.kind is DifferenceKind.VALUES:
        before, after = before + _sets(difference.before), after + _sets(difference.after)
    if before == after:
        return f"{parameter.name if parameter else difference.parameter}, {place}: {after}, restated{when}"
    if parameter and parameter.unit and after.endswith(f" {parameter.unit}"):
        before = before.removesuffix(f" {parameter.unit}")
    return f"{parameter.name if parameter else difference.parameter}, {place}: {before} → {after}{when}"


def parameter_of(difference: Difference) -> Parameter | None:
    found = load_catalogue().find(difference.parameter) if difference.parameter else ()
    return next((parameter for parameter in found if parameter.number == difference.parameter), None)


def _values(parameter: Parameter | None, entries: Sequence[Entry]) -> str:
    words = (
        load_catalogue().in_words(parameter, entry) if parameter else entry.value or entry.applies
        for entry in entries
    )
    text = ", ".join(dict.fromkeys(words)) or "missing"
    return text if len(text) <= _LONGEST_VALUE else f"{text[:_LONGEST_VALUE]}…"


def _sets(entries: Sequence[Entry]) -> str:
    names = ", ".join(sorted({entry.group for entry in entries if entry.group}))
    return f" for {names}" if names else ""


def _when(period: Period, today: date) -> str:
    start = f" from {_day(period.first)}" if period.first > today else ""
    # Managers write a far day, such as the end of 2050, for "until further notice".
    ends_soon = period.last.year <= max(today, period.first).year + 5 and period.last != date.max
    return start + (f" until {_day(period.last)}" if ends_soon else "")


def _periods(periods: Sequence[Period]) -> str:
    return " and ".join(
        " ".join(
            f"{word} {_day(day)}"
            for word, day in (("from", first), ("until", last))
            if date.min < day < date.max
        )
        or "always"
        for first, last in periods
    )


def _day(day: date) -> str:
    return f"{day.day} {day:%B} {day.year}"
