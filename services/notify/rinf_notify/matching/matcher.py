"""Applies one filter to changes."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple

import shapely

from rinf_contracts.differences import Difference, DifferenceKind
from rinf_contracts.values import Position
from rinf_notify.changes.model import ChangeSet, MatchableChange, normalise_id, normalise_manager
from rinf_notify.matching.areas import cells
from rinf_notify.matching.filters import DEFAULT_KINDS, Filter
from rinf_notify.matching.parameters import in_group, numbers_for

Key = tuple[str, Hashable]
"""A field of a filter with one value."""
EVERYTHING: Key = ("everything", None)
_ANY_CELL: Key = ("cell", None)


class Match(NamedTuple):
    change: MatchableChange
    positions: list[int]
    """The positions of the differences that match."""

    @property
    def kind(self) -> DifferenceKind:
        kinds = {self.change.marks[position].kind for position in self.positions}
        return next(kind for kind in DifferenceKind if kind in kinds)

    def differences(self) -> list[Difference]:
        differences = self.change.differences()
        return [differences[position] for position in self.positions]


class Matcher:
    def __init__(self, filter: Filter) -> None:
        self.filter = filter
        self._datasets = frozenset(filter.datasets or ())
        self._countries = frozenset(filter.countries or ())
        self._managers = frozenset(map(normalise_manager, filter.managers or ()))
        self._lines = frozenset(map(normalise_id, filter.lines or ()))
        self._points = frozenset(map(normalise_id, filter.points or ()))
        self._sections = {
            (
                section.line and normalise_id(section.line),
                frozenset(map(normalise_id, (section.start, section.end))),
            )
            for section in filter.sections or ()
        }
        self._saved_routes = frozenset(map(str, filter.saved_routes or ()))
        self._area = filter.area.shape() if filter.area else None
        self._parameters = frozenset[str]().union(
            *map(numbers_for, filter.parameters or ()), *map(in_group, filter.groups or ())
        )
        self._elements = frozenset(filter.elements or ())
        self._kinds = frozenset(filter.kinds or DEFAULT_KINDS)

    def index_keys(self) -> list[Key]:
        """Return the keys of the filter's most selective field. Every change that it matches has one of them."""
        area = cells(*self._area.bounds) if self._area else None
        fields: dict[str, Iterable[Hashable]] = {
            "saved_route": self._saved_routes,
            "section": {ends for _, ends in self._sections},
            "point": self._points,
            "line": self._lines,
            "cell": [*area, None] if area else (),
            "dataset": self._datasets,
            "manager": self._managers,
            "country": self._countries,
            "parameter": self._parameters,
        }
        return next(([(name, v) for v in values] for name, values in fields.items() if values), [EVERYTHING])

    def covers(self, dataset: str) -> bool:
        return not self._datasets or dataset in self._datasets

    def matches(self, change_set: ChangeSet, among: Iterable[MatchableChange] | None = None) -> list[Match]:
        if not self.covers(change_set.dataset) or (
            self._countries and change_set.country not in self._countries
        ):
            return []
        return [
            Match(change, positions)
            for change in (change_set.changes if among is None else among)
            if self._matches_element(change) and (positions := self._positions(change))
        ]

    def _matches_element(self, change: MatchableChange) -> bool:
        return (
            (not self._elements or change.kind in self._elements)
            and (not self._lines or not self._lines.isdisjoint(change.lines))
            and (not self._managers or not self._managers.isdisjoint(change.managers))
            and (not self._points or not self._points.isdisjoint(change.points))
            and (not self._saved_routes or not self._saved_routes.isdisjoint(change.saved_routes))
            and (not self._sections or self._matches_section(change))
            and (self._area is None or any(self._area.intersects(_shape(each)) for each in change.places))
        )

    def _matches_section(self, change: MatchableChange) -> bool:
        return any((line, ends) in self._sections for own, ends in change.sections for line in (None, own))

    def _positions(self, change: MatchableChange) -> list[int]:
        return [
            position
            for position, mark in enumerate(change.marks)
            if mark.kind in self._kinds
            and (not self._parameters or not self._parameters.isdisjoint(mark.parameters))
        ]


def keys_of(change_set: ChangeSet, change: MatchableChange) -> Iterator[Key]:
    yield from (EVERYTHING, ("dataset", change_set.dataset), ("country", change_set.country))
    yield from (("section", ends) for _, ends in change.sections)
    yield from (("point", id) for id in change.points)
    yield from (("saved_route", id) for id in change.saved_routes)
    yield from (("line", line) for line in change.lines)
    yield from (("manager", code) for code in change.managers)
    yield from (("parameter", number) for mark in change.marks for number in mark.parameters)
    for place in change.places:
        latitudes, longitudes = zip(*place, strict=True)
        touched = cells(min(longitudes), min(latitudes), max(longitudes), max(latitudes))
        yield from (("cell", cell) for cell in touched) if touched else [_ANY_CELL]


def _shape(place: Sequence[Position]) -> shapely.Geometry:
    corners = [(position.longitude, position.latitude) for position in place]
    if corners[0] == corners[-1]:  # A point, or the outline of an area.
        return shapely.MultiPoint(corners).convex_hull if len(corners) > 1 else shapely.Point(corners[0])
    return shapely.LineString(corners)
