"""Formats a difference as a sentence."""

from collections.abc import Sequence
from datetime import date

from rinf_contracts.catalogue import Parameter, load_catalogue
from rinf_contracts.differences.model import Difference, DifferenceKind
from rinf_contracts.network import Entry, describe
from rinf_contracts.values import Period

_MAX_VALUE_LENGTH = 200
_LABELS = {DifferenceKind.NOTATION: "written differently", DifferenceKind.VALUES: "described differently"}


def in_words(difference: Difference, element: str, *, today: date) -> str:
    """Format a difference, as in 'Maximum permitted speed, track 1, A to B: 100 → 80 km/h from 1 March 2027'.

    `element` names the point or section. A start date is mentioned only if it is after `today`.
    """
    place = ", ".join(
        [*(describe(step.kind, [step.id] if step.id else []) for step in difference.path[::-1]), element]
    )
    if difference.kind is DifferenceKind.VALIDITY:
        return f"Validity, {place}: {_periods(difference.valid_before)} → {_periods(difference.valid_after)}"
    when = _format_when(difference.period, today)
    if difference.parameter is None:
        label = _LABELS.get(difference.kind, difference.kind.value)
        return f"{place[0].upper()}{place[1:]}: {label}{'' if label == 'withdrawn' else when}"
    parameter = parameter_of(difference)
    name = parameter.name if parameter else difference.parameter
    before, after = _format_values(parameter, difference.before), _format_values(parameter, difference.after)
    if before == after and difference.kind is DifferenceKind.VALUES:
        before, after = before + _format_sets(difference.before), after + _format_sets(difference.after)
    if before == after:
        return f"{name}, {place}: {after}, restated{when}"
    if parameter and parameter.unit and after.endswith(f" {parameter.unit}"):
        before = before.removesuffix(f" {parameter.unit}")
    return f"{name}, {place}: {before} → {after}{when}"


def parameter_of(difference: Difference) -> Parameter | None:
    found = load_catalogue().find(difference.parameter) if difference.parameter else ()
    return next((parameter for parameter in found if parameter.number == difference.parameter), None)


def _format_values(parameter: Parameter | None, entries: Sequence[Entry]) -> str:
    words = (
        load_catalogue().in_words(parameter, entry) if parameter else entry.value or entry.applies
        for entry in entries
    )
    text = ", ".join(dict.fromkeys(words)) or "missing"
    return text if len(text) <= _MAX_VALUE_LENGTH else f"{text[:_MAX_VALUE_LENGTH]}…"


def _format_sets(entries: Sequence[Entry]) -> str:
    names = ", ".join(sorted({entry.group for entry in entries if entry.group}))
    return f" for {names}" if names else ""


def _format_when(period: Period, today: date) -> str:
    start = f" from {_format_date(period.first)}" if period.first > today else ""
    # Managers write a distant date, such as the end of 2050, for "until further notice".
    ends_soon = period.last.year <= max(today, period.first).year + 5 and period.last != date.max
    return start + (f" until {_format_date(period.last)}" if ends_soon else "")


def _periods(periods: Sequence[Period]) -> str:
    return " and ".join(
        " ".join(
            f"{word} {_format_date(day)}"
            for word, day in (("from", first), ("until", last))
            if date.min < day < date.max
        )
        or "always"
        for first, last in periods
    )


def _format_date(day: date) -> str:
    return f"{day.day} {day:%B} {day.year}"
