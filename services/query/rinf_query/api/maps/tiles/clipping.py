"""Clips the network to one tile."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from rinf_query.api.maps.tiles.encoding import EXTENT, Feature, encode_layer
from rinf_query.api.maps.tiles.legend import Colouring
from rinf_query.api.maps.tiles.map_index import MapIndex

FULL_DETAIL_ZOOM = 12
_PIXEL = EXTENT // 512
_MARGIN = 16 * _PIXEL
_MAX_SECTIONS = 2500
"""A tile with more sections merges those of each class into one feature."""
_POINT_SPACING = {8: 32 * _PIXEL, 9: 16 * _PIXEL, 10: 8 * _PIXEL, 11: 4 * _PIXEL}
_MAX_SPACING, _COLOURED_SPACING = 64 * _PIXEL, 8 * _PIXEL


def tile_window(z: int, x: int, y: int) -> tuple[float, float, float, float]:
    """Return the left, top, right and bottom of a tile with its margin, as fractions of the world."""
    left, top = ((index * EXTENT - _MARGIN) / (EXTENT << z) for index in (x, y))
    size = (EXTENT + 2 * _MARGIN) / (EXTENT << z)
    return left, top, left + size, top + size


def cut_tile(drawing: MapIndex, colouring: Colouring, z: int, x: int, y: int) -> bytes:
    scale, corner = EXTENT << z, np.array([x, y]) * EXTENT
    found = np.sort(drawing.index.query(shapely.box(*tile_window(z, x, y))))
    if len(found) > _MAX_SECTIONS and z < FULL_DETAIL_ZOOM:
        places, owners = shapely.get_coordinates(drawing.lines[found], return_index=True)
        sections = _merged(colouring, found[owners], places * scale - corner)
    else:
        lines = shapely.transform(drawing.lines[found], lambda places: places * scale - corner)
        sections = _separate(drawing, colouring, found, lines)
    points = _points(drawing, colouring, z, np.floor(drawing.places * scale - corner).astype(int))
    return encode_layer("sections", sections) + encode_layer("points", points)


def clipped_paths(lines: NDArray[Any]) -> Iterator[tuple[int, list[list[int]]]]:
    """Yield each piece of the lines in the tile, in integer units, with the index of its line."""
    clipped = shapely.clip_by_rect(lines, -_MARGIN, -_MARGIN, EXTENT + _MARGIN, EXTENT + _MARGIN)
    simplified = shapely.simplify(clipped, _PIXEL / 2, preserve_topology=False)
    pieces, owners = shapely.get_parts(simplified, return_index=True)
    places, piece = shapely.get_coordinates(pieces, return_index=True)
    whole = np.rint(places).astype(int)
    moves = np.ones(len(whole), bool)
    moves[1:] = (whole[1:] != whole[:-1]).any(1) | (piece[1:] != piece[:-1])
    listed = whole[moves].tolist()
    starts = np.searchsorted(piece[moves], np.arange(len(pieces) + 1)).tolist()
    for owner, (first, after) in zip(owners.tolist(), pairwise(starts), strict=True):
        if after - first > 1:
            yield owner, listed[first:after]


def _separate(
    drawing: MapIndex, colouring: Colouring, found: NDArray[Any], lines: NDArray[Any]
) -> Iterator[Feature]:
    for owner, path in clipped_paths(lines):
        section, name, _, is_traced = drawing.strokes[found[owner]]
        own = {"dataset": section.dataset, "line": section.line, "start": section.start, "end": section.end}
        if is_traced:
            own["drawn_in"] = "tracks"
        yield Feature([path], {**own, "name": name, **colouring.properties(colouring.strokes[found[owner]])})


def _merged(colouring: Colouring, strokes: NDArray[Any], places: NDArray[Any]) -> Iterator[Feature]:
    """Yield one feature for each class. Snapped to half pixels, most sections vanish or coincide, and the rest join."""
    snapped = np.rint(places / (_PIXEL / 2)) * (_PIXEL / 2)
    drawn = (strokes[1:] == strokes[:-1]) & (snapped[1:] != snapped[:-1]).any(1)
    steps = np.stack([snapped[:-1], snapped[1:]], axis=1)[drawn]
    classes = colouring.strokes[strokes[1:][drawn]]
    for index in np.unique(classes).tolist():
        own = np.asarray(shapely.linestrings(np.unique(steps[classes == index], axis=0)))
        joined = shapely.line_merge(shapely.multilinestrings(own))
        if paths := [path for _, path in clipped_paths(shapely.get_parts(joined))]:
            yield Feature(paths, colouring.properties(index))


def _points(drawing: MapIndex, colouring: Colouring, z: int, places: NDArray[Any]) -> Iterator[Feature]:
    found = np.flatnonzero(((places >= 0) & (places < EXTENT)).all(1))
    if z < FULL_DETAIL_ZOOM:
        spacing = _POINT_SPACING.get(z, _MAX_SPACING)
        cells = places[found] // (min(spacing, _COLOURED_SPACING) if colouring.of_points else spacing)
        found = found[np.sort(np.unique(cells[:, 0] * EXTENT + cells[:, 1], return_index=True)[1])]
    for index in found.tolist():
        point = drawing.points[index]
        own = {"dataset": point.dataset, "id": point.id, "name": point.name}
        yield Feature(
            [[places[index].tolist()]],
            {
                **own,
                "importance": drawing.importances[index],
                **colouring.properties(colouring.points[index]),
            },
        )
