"""Tells from a dataset's present elements whether a value that was asked for has been given."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date
from enum import StrEnum

from rinf_compatibility.facts import TrackFacts, parameters_on
from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.differences.grouping import step_to
from rinf_contracts.network import ElementKey, Entry, Kind, Part
from rinf_contracts.values import validity
from rinf_query.planning.data_requests.values import MissingValue

Elements = Mapping[ElementKey, Sequence[Part]]
"""Each element's descriptions, one for each period of validity."""

_READ_ON = (Kind.SECTION_TRACK, Kind.POINT_TRACK, Kind.SIDING, Kind.PLATFORM, Kind.OPERATIONAL_POINT)


class ValueStatus(StrEnum):
    OPEN = "open"
    PROVIDED = "provided"
    """Published, or declared not applicable."""
    NOT_NEEDED = "not_needed"
    """The check does without it: through another answer, a presumption, or because its part is gone."""


def statuses(
    asked: Sequence[MissingValue],
    elements: Elements,
    day: date,
    missing: Sequence[MissingValue],
    on_route: Collection[tuple[str, tuple[str, ...]]],
) -> list[ValueStatus]:
    """Judge each value, given what a new check lacks and where it leads. A detour leaves a value open."""
    keys = {each.key for each in missing}
    parameters = {(each.element, each.parameter) for each in missing}

    def status(value: MissingValue) -> ValueStatus:
        part = part_on(elements.get(value.element, ()), value, day)
        is_checked = (value.dataset, value.element.identity) in on_route
        if part is None:
            return ValueStatus.NOT_NEEDED
        if value.lacks:
            is_open = not is_checked or (value.element, value.parameter) in parameters
            return ValueStatus.OPEN if is_open else ValueStatus.PROVIDED
        if _is_answered(part, value):
            return ValueStatus.PROVIDED
        return ValueStatus.NOT_NEEDED if is_checked and value.key not in keys else ValueStatus.OPEN

    return list(map(status, asked))


def part_on(descriptions: Sequence[Part], value: MissingValue, day: date) -> Part | None:
    """Return the part that should hold the value, as it is described for the day."""
    parts = [part for part in descriptions if validity(part).covers(day)]
    for step in value.path:
        inner = (part for holder in parts for part in holder.parts)
        parts = [part for part in inner if step_to(part) == step and validity(part).covers(day)]
    return parts[0] if parts else None


def entries_in(part: Part, number: str, group: str | None) -> list[Entry]:
    entries = load_catalogue().index(part).get(number, [])
    return [entry for entry in entries if group is None or entry.group in (group, None)]


def stated_on(part: Part, number: str, group: str | None) -> tuple[str, ...]:
    return tuple(sorted(f"{entry.applies} {entry.given or ''}" for entry in entries_in(part, number, group)))


def is_usable(number: str, entry: Entry) -> bool:
    """Return whether a check can read a value from the entry. A radius of 0 or the code 'unknown' gives none."""
    return any(
        TrackFacts(kind, {}).value_of(name, entry) is not None
        for kind in _READ_ON
        for name, parameter in parameters_on(kind).items()
        if parameter.number == number
    )


def _is_answered(part: Part, value: MissingValue) -> bool:
    entries = entries_in(part, value.parameter, value.set)
    return (
        bool(entries)
        and stated_on(part, value.parameter, value.set) != value.stated
        and all(entry.applies == "N" or is_usable(value.parameter, entry) for entry in entries)
    )
