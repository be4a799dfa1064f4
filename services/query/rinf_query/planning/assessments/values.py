"""The values that an assessment rests on: what its row reads of a section or a point, and those of its vehicle."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from rinf_compatibility import CheckInputs, check_inputs_of
from rinf_compatibility.check_inputs import Excerpt
from rinf_compatibility.facts import parameters_on
from rinf_compatibility.rows import PARAMETERS, CheckRow
from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.network import Kind, Part
from rinf_contracts.values import Period, validity
from rinf_query.planning.network.elements import GraphPoint, GraphSection, PointOrSection
from rinf_query.planning.trains.models import ResolvedTrain

Stated = tuple[tuple[str, str], ...]
"""The title of each parameter that a part states, with its value in words."""


class Reading(NamedTuple):
    since: date | None
    """None for the first. A release that only renews its validity dates thus changes nothing."""
    stated: Stated


ElementValues = dict[str, list[Reading]]
"""By part, such as 'track 1'. The point itself has an empty name."""
VehicleValues = dict[str, object]
_Dated = tuple[str, Period, CheckInputs]


def element_values(row: CheckRow, descriptions: Iterable[PointOrSection]) -> ElementValues:
    """Return what the row reads of an element in all its periods. Empty if the row does not concern it."""
    found: dict[str, list[tuple[date, Stated]]] = defaultdict(list)
    for element in descriptions:
        if _is_checked_bare(row, element):
            found[""].append((date.min, ()))
        for name, days, inputs in _parts(row, element):
            if not days.is_empty and (stated := _stated(row, inputs)) is not None:
                found[name].append((days.first, stated))
    return {name: _readings(found[name]) for name in sorted(found)}


def _is_checked_bare(row: CheckRow, element: PointOrSection) -> bool:
    """A stop is checked even where the point describes no track or platform."""
    return isinstance(element, GraphPoint) and (Kind.POINT_TRACK in row.on or Kind.PLATFORM in row.on)


def later_starts(row: CheckRow, descriptions: Iterable[PointOrSection], day: date) -> dict[str, date]:
    """Return the first day of each part that the row reads only after `day`. Its readings leave that day out."""
    first: dict[str, date] = {}
    for element in descriptions:
        for name, days, inputs in _parts(row, element):
            is_read = (not name and _is_checked_bare(row, element)) or _stated(row, inputs) is not None
            if is_read and not days.is_empty:
                first[name] = min(days.first, first.get(name, date.max))
    return {name: start for name, start in first.items() if start > day}


def reads_more_at_stop(row: CheckRow, descriptions: Iterable[PointOrSection]) -> bool:
    """Return whether a stop at this point adds its platforms or its sidings to the row."""
    points = (each for each in descriptions if isinstance(each, GraphPoint))
    parts = (inputs for point in points for *_, inputs in _sidings_and_platforms(point))
    return Kind.PLATFORM in row.on or (Kind.SIDING in row.on and any(it.kind is Kind.SIDING for it in parts))


def _readings(dated: list[tuple[date, Stated]]) -> list[Reading]:
    dated.sort()
    readings: list[Reading] = []
    for day, stated in dated:
        if not readings or readings[-1].stated != stated:
            readings.append(Reading(None if day == dated[0][0] else day, stated))
    return readings


def _parts(row: CheckRow, element: PointOrSection) -> Iterator[_Dated]:
    if isinstance(element, GraphSection):
        for track in () if element.is_link else element.tracks:
            yield f"track {track.id.strip()}", track.valid, track.check_inputs
        return
    yield "", element.valid, element.check_inputs
    for each in element.tracks:
        name = f"{'siding' if each.is_siding else 'track'} {each.id}"
        if not (each.is_siding and Kind.SIDING in row.on):
            yield name, element.valid.within(each.valid), each.check_inputs
    if Kind.SIDING in row.on or Kind.PLATFORM in row.on:
        yield from (part for part in _sidings_and_platforms(element) if part[2].kind in row.on)


@lru_cache(maxsize=16384)
def _sidings_and_platforms(point: GraphPoint) -> tuple[_Dated, ...]:
    """Decode the parts that the graph does not keep."""
    found: list[_Dated] = []
    for part in point.decode().parts:
        days = point.valid.within(validity(part))
        if part.kind is Kind.SIDING:
            found.append((f"siding {_id(part)}", days, check_inputs_of(part)))
        found += [
            (f"platform {_id(each)} of track {_id(part)}", days.within(validity(each)), check_inputs_of(each))
            for each in part.parts
            if each.kind is Kind.PLATFORM
        ]
    return tuple(found)


def _id(part: Part) -> str:
    return part.identity()[0].strip()


def _stated(row: CheckRow, inputs: CheckInputs) -> Stated | None:
    return next((_in_words(row, each) for each in inputs.excerpts if row in each.topic.rows), None)


@lru_cache(maxsize=16384)
def _in_words(row: CheckRow, excerpt: Excerpt) -> Stated:
    """Words, unlike the submitted text, are the same in every format and in any order of the entries."""
    parameters, index = parameters_on(excerpt.topic.kind), excerpt.index()
    sets: dict[str | None, set[tuple[str, str]]] = defaultdict(set)
    for name in PARAMETERS[row]:
        for entry in index.get(name, ()):
            parameter = parameters[name]
            title = f"{parameter.name} ({parameter.number})"
            sets[entry.group].add((title, load_catalogue().in_words(parameter, entry)))
    # A Set ties values together, as a wire's height to its voltage. What it is called does not matter.
    loose, tied = sets.pop(None, set()), sorted(map(sorted, sets.values()))
    for number, members in enumerate(tied, 1):
        suffix = f" (set {number})" if len(tied) > 1 else ""
        loose.update((title, words + suffix) for title, words in members)
    by_title: dict[str, list[str]] = defaultdict(list)
    for title, words in sorted(loose):
        by_title[title].append(words)
    return tuple((title, ", ".join(words)) for title, words in by_title.items())


def vehicle_values(train: ResolvedTrain, name: str) -> VehicleValues:
    """Return the values of the train, or of its vehicle of that name. Names and the order of lists are left out."""
    if name in train.vehicle_names:
        vehicle = train.train.vehicles[train.vehicle_names.index(name)].vehicle
        return dict(_flat(vehicle.model_dump(mode="json", exclude_defaults=True, exclude={"name"})))
    own = train.train.model_dump(mode="json", exclude_defaults=True, exclude={"name", "vehicles"})
    for place, coupled in enumerate(train.train.vehicles, 1):
        values = coupled.vehicle.model_dump(mode="json", exclude_defaults=True, exclude={"name"})
        own[f"vehicle {place}"] = values | {"count": coupled.count}
    return dict(_flat(own))


def _flat(values: dict[str, object], prefix: str = "") -> Iterator[tuple[str, object]]:
    for key, value in values.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{prefix}{key}, ")
        else:
            yield prefix + key, sorted(value, key=repr) if isinstance(value, list) else value
