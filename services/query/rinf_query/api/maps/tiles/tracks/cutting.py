"""Clips linear elements, tracks and installations to one tile."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from rinf_contracts.catalogue.geometry import Path
from rinf_contracts.network import TOPOLOGY_KINDS, Kind, Part
from rinf_contracts.topology.references import Place, extents_in, references_of
from rinf_query.api.maps.surroundings import RowKey
from rinf_query.api.maps.tiles.clipping import clipped_paths
from rinf_query.api.maps.tiles.encoding import EXTENT, Feature, Property, encode_layer
from rinf_query.api.maps.tiles.legend import Colouring
from rinf_query.api.maps.tiles.map_index import to_mercator
from rinf_query.api.maps.tiles.themes import TrackKey
from rinf_query.api.maps.tiles.tracks.reading import INSTALLATIONS, Nearby
from rinf_query.tables.topology.rows import id_of, label_of
from rinf_topology.geometry import centre_of
from rinf_topology.network import Stretch, TrackNetwork
from rinf_topology.placement import SIGNAL_KINDS, locate

_Shape = tuple[Sequence[Path], dict[str, Property]]
_EXTENDED = ("bridge", "platform", "tunnel")
_MAX_LATITUDE = 85.06
_SIGHTING_M = 5


def cut_track_layers(nearby: Nearby, colouring: Colouring, z: int, x: int, y: int) -> bytes:
    layers: dict[str, list[_Shape]] = {"linear_elements": [], "tracks": [], "installations": []}
    for dataset in sorted({key.dataset for key in nearby.surroundings.parts()} & set(nearby.datasets)):
        parts = nearby.surroundings.seen_from(dataset)
        network = TrackNetwork.of(parts.values())
        for key, element in parts.items():
            if key.dataset == dataset:
                for layer, shape in _shapes(key, element, nearby.kinds, network, colouring):
                    layers[layer].append(shape)
    return b"".join(encode_layer(name, _clip(shapes, z, x, y)) for name, shapes in layers.items())


def _shapes(
    key: RowKey, element: Part, kinds: Sequence[Kind], network: TrackNetwork, colouring: Colouring
) -> Iterator[tuple[str, _Shape]]:
    for part in element.walk():
        if part.kind is Kind.LINEAR_ELEMENT:
            course = network.elements[id_of(part)].course
            yield "linear_elements", ([course] if course else [], _names(key, element, part))
        elif part.kind in kinds and (paths := _paths(part, network)):
            own = _names(key, element, part) | {"kind": INSTALLATIONS.get(part.kind, part.kind.value)}
            if part.kind not in INSTALLATIONS:
                colours = colouring.track_properties(
                    key.dataset, TrackKey(key.identity, part.kind, part.identity()[0])
                )
                yield "tracks", ([path for path in paths if len(set(path)) > 1], own | colours)
                continue
            lines = [path for path in paths if len(set(path)) > 1 and own["kind"] in _EXTENDED]
            if part.kind in SIGNAL_KINDS:
                own |= _orientation(part, network)
            yield "installations", (lines or [(centre,) for centre in [centre_of(paths[:1])] if centre], own)


def _names(key: RowKey, element: Part, part: Part) -> dict[str, Property]:
    own: dict[str, Property] = {"dataset": key.dataset, "id": id_of(part), "name": label_of(part)}
    if element.kind not in TOPOLOGY_KINDS:
        names = ("line", "start", "end") if element.kind is Kind.SECTION else ("point",)
        own |= dict(zip(names, element.identity(), strict=True))
    return own


def _paths(part: Part, network: TrackNetwork) -> Sequence[Path]:
    """Return an extent along its linear elements if all have a course, so that it lies exactly on them."""
    resolved = [network.resolve(extent) for each in references_of(part) for extent in extents_in(each)]
    courses = [network.course(stretch) for each in resolved for stretch in each.stretches]
    if courses and all(courses) and all(each.is_exact for each in resolved):
        return _joined(courses)
    location = locate(part, network)
    return location.paths if location else ()


def _joined(courses: Sequence[Path]) -> list[Path]:
    """Join the courses that follow each other, so that a track is one line and gets one label."""
    joined = [list(courses[0])]
    for course in courses[1:]:
        if math.dist(joined[-1][-1], course[0]) < 1e-7:
            joined[-1] += course[1:]
        else:
            joined.append(list(course))
    return list(map(tuple, joined))


def _orientation(signal: Part, network: TrackNetwork) -> dict[str, Property]:
    for place in references_of(signal):
        if isinstance(place, Place) and place.direction:
            for element, offset, _ in network.stretches(place):
                course = network.course(Stretch(element, offset - _SIGHTING_M, offset + _SIGHTING_M))
                if len(set(course)) > 1:
                    (east, north), (next_east, next_north) = course[0], course[-1]
                    angle = math.atan2((next_east - east) * math.cos(math.radians(north)), next_north - north)
                    bearing = round(math.degrees(angle) + 180 * (place.direction == "reverse")) % 360
                    return {"bearing": bearing} | ({"direction": "both"} if place.direction == "both" else {})
    return {}


def _clip(shapes: Sequence[_Shape], z: int, x: int, y: int) -> Iterator[Feature]:
    paths = [(path, number) for number, (own, _) in enumerate(shapes) for path in own]
    if not paths:
        return
    degrees = np.array([place for path, _ in paths for place in path])
    degrees[:, 1] = degrees[:, 1].clip(-_MAX_LATITUDE, _MAX_LATITUDE)
    places = to_mercator(degrees) * (EXTENT << z) - np.array([x, y]) * EXTENT
    sizes = np.array([len(path) for path, _ in paths])
    is_line = np.repeat(sizes > 1, sizes)
    lines, spots = np.flatnonzero(sizes > 1), np.flatnonzero(sizes == 1)
    pieces: dict[int, list[list[list[int]]]] = {}
    if len(lines):
        owners = np.repeat(np.arange(len(lines)), sizes[lines])
        for line, piece in clipped_paths(np.asarray(shapely.linestrings(places[is_line], indices=owners))):
            pieces.setdefault(paths[lines[line]][1], []).append(piece)
    for spot, place in zip(spots, np.floor(places[~is_line]).astype(int).tolist(), strict=True):
        if min(place) >= 0 and max(place) < EXTENT:
            pieces[paths[spot][1]] = [[place]]
    yield from (Feature(own, shapes[number][1]) for number, own in pieces.items())
