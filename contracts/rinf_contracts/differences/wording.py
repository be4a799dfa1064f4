"""Formats a difference as a sentence."""

from collections.abc import Iterable, Sequence
from datetime import date

from rinf_contracts.catalogue import Parameter, ValueType, load_catalogue
from rinf_contracts.differences._lists import changed_entries
from rinf_contracts.differences.model import Difference, DifferenceKind
from rinf_contracts.differences.topology import entry_in_words, entry_label
from rinf_contracts.network import Entry, Kind, describe
from rinf_contracts.values import Period

_MAX_VALUE_LENGTH = 200
_LABELS = {DifferenceKind.NOTATION: "written differently", DifferenceKind.VALUES: "described differently"}


def in_words(difference: Difference, element: str, *, today: date, kind: Kind = Kind.HEADER) -> str:
    """Format a difference, as in 'Maximum permitted speed, track 1, A to B: 100 → 80 km/h from 1 March 2027'.

    `element` names the element, and `kind` gives its fields. A start date is mentioned only if it is after `today`.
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
    if name := label_of(difference, kind):
        return f"{name}, {place}: {_labelled_change(difference, kind_at(difference, kind))}{when}"
    parameter = parameter_of(difference)
    name = parameter.name if parameter else difference.parameter
    before, after = _format_values(parameter, difference.before), _format_values(parameter, difference.after)
    if _hides_the_change(parameter, difference, before, after):
        return f"{name}, {place}: {_format_entries(parameter, difference)}{when}"
    if before == after and difference.kind is DifferenceKind.VALUES:
        before, after = before + _format_sets(difference.before), after + _format_sets(difference.after)
    if before == after:
        is_course = parameter and parameter.type is ValueType.GEOMETRY
        verb = "changed in detail" if is_course and difference.kind is DifferenceKind.VALUES else "restated"
        return f"{name}, {place}: {after}, {verb}{when}"
    if parameter and parameter.unit and after.endswith(f" {parameter.unit}"):
        before = before.removesuffix(f" {parameter.unit}")
    return f"{name}, {place}: {before} → {after}{when}"


def parameter_of(difference: Difference) -> Parameter | None:
    found = load_catalogue().find(difference.parameter) if difference.parameter else ()
    return next((parameter for parameter in found if parameter.number == difference.parameter), None)


def kind_at(difference: Difference, element: Kind) -> Kind:
    """Return the kind of the part that differs."""
    return difference.path[-1].kind if difference.path else element


def label_of(difference: Difference, element: Kind) -> str | None:
    """Return the name of the field, reference or further property that differs, if it is one."""
    labels = {
        entry_label(kind_at(difference, element), each) for each in difference.before + difference.after
    }
    return labels.pop() if len(labels) == 1 else None


def _labelled_change(difference: Difference, kind: Kind) -> str:
    before, after = (
        _joined((entry_in_words(kind, entry) for entry in entries), "; ")
        for entries in (difference.before, difference.after)
    )
    if difference.kind is DifferenceKind.NOTATION:
        return f"{after}, restated"
    # The words leave out detail, such as the points of a line.
    return f"{after}, changed in detail" if before == after else f"{before} → {after}"


def _hides_the_change(parameter: Parameter | None, difference: Difference, *lists: str) -> bool:
    """Return whether the whole lists would not show what changed: they are a profile, or are cut short."""
    is_list = difference.before and difference.after and len(difference.before + difference.after) > 2
    is_profile = parameter is not None and parameter.type is ValueType.GRADIENT_PROFILE
    is_long = any(len(text) > _MAX_VALUE_LENGTH for text in lists)
    return bool(is_list) and difference.kind is DifferenceKind.VALUES and (is_profile or is_long)


def _format_entries(parameter: Parameter | None, difference: Difference) -> str:
    """Format only the entries that differ, as in 'entry 2 of 5, +3 ‰ → +4 ‰'."""
    gone, come = changed_entries(difference.before, difference.after)
    old = _format_values(parameter, [difference.before[number - 1] for number in gone])
    new = _format_values(parameter, [difference.after[number - 1] for number in come])
    numbers, entries = (gone, difference.before) if gone else (come, difference.after)
    which = f"entry {numbers[0]}" if len(numbers) == 1 else f"{len(numbers)} entries"
    change = f"{old} → {new}" if gone and come else f"{old} removed" if gone else f"{new} added"
    return f"{which} of {len(entries)}, {change}"


def _format_values(parameter: Parameter | None, entries: Sequence[Entry]) -> str:
    words = (
        load_catalogue().in_words(parameter, entry) if parameter else entry.value or entry.applies
        for entry in entries
    )
    return _joined(words, ", ")


def _joined(words: Iterable[str], separator: str) -> str:
    text = separator.join(dict.fromkeys(words)) or "missing"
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
