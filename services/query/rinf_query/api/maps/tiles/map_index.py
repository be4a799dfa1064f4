"""Projects the network to Web Mercator, leaving out implausible positions."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from statistics import median
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from rinf_contracts.catalogue.geometry import read_geometry
from rinf_query.api.maps.tiles.dataset_geometry import DatasetGeometry, LonLat, MapPoint, MapSection

_TYPE_WEIGHTS = {"10": 12, "30": 14, "20": 6, "40": 4, "70": 3, "90": 3}
"""Importance by type of point: stations and terminals are labelled before junctions and sidings."""
_MAX_KM = 2500
"""The greatest distance from a dataset's median position. Swapped latitude and longitude land further off."""
_ALWAYS_PLAUSIBLE_KM, _UNMEASURED_KM = 30, 300


class Polyline(NamedTuple):
    section: MapSection
    name: str
    path: Sequence[LonLat]
    is_traced: bool = False
    """Whether the layer `tracks` draws the section's tracks, in place of this line."""


class MapShapes(NamedTuple):
    """The lines and points of one dataset that can be drawn."""

    strokes: list[Polyline]
    points: list[tuple[int, MapPoint]]
    """Each with its importance."""


def build_shapes(geometry: DatasetGeometry, foreign_ends: Mapping[str, MapPoint]) -> MapShapes:
    own = _plausible(geometry.points)
    ends = {
        **foreign_ends,
        **{point.id.strip(): point for point in own},
        **{point.id: point for point in own},
    }
    strokes = []
    reached: Counter[str] = Counter()
    overstretched: Counter[str] = Counter()
    for section in geometry.sections:
        named = (section.start, section.end)
        known = [point for id in named if (point := ends.get(id) or ends.get(id.strip()))]
        straight = [(point.longitude, point.latitude) for point in known]
        paths = _track_paths(geometry.courses.get(section.identity), section, straight)
        if not paths and len(straight) == 2:
            paths = [straight] if _fits(section, straight) else []
            (reached if paths else overstretched).update(point.identity for point in known)
        name = " \N{EN DASH} ".join([point.name for point in known] if len(known) == 2 else named)
        traces = geometry.traces.get(section.identity, ())
        is_traced = any(_fits(section, [path[0], place]) for path in paths[:1] for place in traces)
        strokes += [Polyline(section, name, path, is_traced) for path in paths]
    # One section that is too long does not tell which of its ends is wrong.
    kept = [point for point in own if reached[point.identity] or overstretched[point.identity] < 2]
    return MapShapes(
        strokes, [(_importance(point, geometry, reached[point.identity]), point) for point in kept]
    )


def _importance(point: MapPoint, geometry: DatasetGeometry, sections: int) -> int:
    return _TYPE_WEIGHTS.get(point.type or "", 0) + 2 * sections + geometry.sizes.get(point.identity, 0)


def _plausible(points: Sequence[MapPoint]) -> list[MapPoint]:
    placed = [point for point in points if _on_the_map((point.longitude, point.latitude))]
    if len(placed) < 3:
        return placed
    middle = median(point.longitude for point in placed), median(point.latitude for point in placed)
    return [point for point in placed if _distance_km(middle, (point.longitude, point.latitude)) < _MAX_KM]


def _on_the_map(place: LonLat) -> bool:
    """Return whether a position is on the map and not near 0, 0, which files write for an unknown one."""
    return abs(place[0]) <= 180 and abs(place[1]) < 85 and max(map(abs, place)) > 1


def _track_paths(text: str | None, section: MapSection, ends: list[LonLat]) -> list[Sequence[LonLat]]:
    shape = read_geometry(text) if text else None
    if shape is None or not shape.type.endswith("LINESTRING"):
        return []
    places = [place for path in shape.paths for place in path]
    beside_an_end = not ends or any(_fits(section, [end, places[0]]) for end in ends)
    return list(shape.paths) if beside_an_end and _fits(section, places) else []


def _fits(section: MapSection, places: Sequence[LonLat]) -> bool:
    reach = _UNMEASURED_KM if section.length_km is None else _ALWAYS_PLAUSIBLE_KM + 3 * section.length_km
    return all(_on_the_map(place) and _distance_km(places[0], place) <= reach for place in places)


def _distance_km(one: LonLat, other: LonLat) -> float:
    """Return the approximate distance, by an equirectangular projection."""
    return 111.2 * math.hypot((one[0] - other[0]) * math.cos(math.radians(one[1])), one[1] - other[1])


def to_mercator(places: NDArray[np.float64]) -> NDArray[np.float64]:
    north = np.arcsinh(np.tan(np.radians(places[:, 1])))
    return np.column_stack([places[:, 0] / 360 + 0.5, 0.5 - north / math.tau])


class MapIndex:
    """The projected network, indexed. `lines` parallels `strokes`, and `places` parallels `points` (by importance)."""

    def __init__(self, plots: Sequence[MapShapes]) -> None:
        self.strokes = [stroke for each in plots for stroke in each.strokes]
        self.sections = len({stroke.section for stroke in self.strokes})
        ranked = sorted((pair for each in plots for pair in each.points), key=lambda pair: -pair[0])
        self.importances = [importance for importance, _ in ranked]
        self.points = [point for _, point in ranked]
        corners = np.array([place for stroke in self.strokes for place in stroke.path]).reshape(-1, 2)
        places = np.array([(point.longitude, point.latitude) for point in self.points]).reshape(-1, 2)
        owners = np.repeat(np.arange(len(self.strokes)), [len(stroke.path) for stroke in self.strokes])
        self.lines = np.asarray(
            shapely.linestrings(to_mercator(corners), indices=owners) if len(owners) else []
        )
        self.index = shapely.STRtree(self.lines.tolist())
        self.places = to_mercator(places)
        shown = corners if len(corners) else places
        self.bounds: list[float] | None = (
            [*shown.min(0).tolist(), *shown.max(0).tolist()] if len(shown) else None
        )
