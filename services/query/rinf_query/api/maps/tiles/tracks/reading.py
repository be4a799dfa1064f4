"""Reads what one tile shows at track level."""

import asyncio
import math
from collections.abc import Sequence
from typing import NamedTuple

from rinf_chassis.db.database import Connection
from rinf_contracts.network import Kind
from rinf_contracts.topology.references import extents_in, references_of
from rinf_query.api.maps.surroundings import Surroundings, keys_of
from rinf_query.api.maps.tiles.clipping import tile_window
from rinf_query.tables.moments import Moment
from rinf_query.tables.topology.rows import id_of
from rinf_topology.diagram.claims import TRACK_KINDS
from rinf_topology.placement import SIGNAL_KINDS, linear_elements_of

TRACK_ZOOM, INSTALLATION_ZOOM, TRACK_DETAIL_ZOOM = 12, 14, 16
INSTALLATIONS = {
    **{kind: kind.value for kind in (Kind.SWITCH, Kind.LEVEL_CROSSING, Kind.KILOMETRE_POST, Kind.BRIDGE)},
    **dict.fromkeys(SIGNAL_KINDS, "signal"),
    **dict.fromkeys((Kind.SECTION_TUNNEL, Kind.POINT_TUNNEL, Kind.SIDING_TUNNEL), "tunnel"),
    Kind.PLATFORM: "platform",
}
"""The `kind` of each in the tiles."""


class Nearby(NamedTuple):
    datasets: Sequence[str]
    kinds: Sequence[Kind]
    """The kinds of part to draw."""
    surroundings: Surroundings


async def read_tile(
    connection: Connection, moment: Moment, datasets: Sequence[str], z: int, x: int, y: int
) -> Nearby:
    """Read what has a geometry in the tile, what lies on those linear elements, and what it takes to locate that."""
    kinds = [*TRACK_KINDS, *(INSTALLATIONS if z >= INSTALLATION_ZOOM else ())]
    nearby = Nearby(datasets, kinds, Surroundings(connection, moment))
    left, top, right, bottom = tile_window(z, x, y)
    await nearby.surroundings.read(
        # A track may lie on the linear elements of a dataset that is not shown.
        "box && box(point($1, $2), point($3, $4)) AND (key IS NOT NULL OR (dataset = ANY($5) AND kind = ANY($6)))",
        *(*_degrees(left, top), *_degrees(right, bottom)),
        *(datasets, kinds),
    )
    inside = await asyncio.to_thread(_linear_keys, nearby)
    await nearby.surroundings.read_on(inside, kinds)
    named, joined = await asyncio.to_thread(_needed_keys, nearby)
    await nearby.surroundings.read_linear_elements(named - inside)
    await nearby.surroundings.read_on(joined, [Kind.NET_RELATION])
    return nearby


def _degrees(east: float, south: float) -> tuple[float, float]:
    return (east - 0.5) * 360, math.degrees(math.atan(math.sinh((0.5 - south) * math.tau)))


def _linear_keys(nearby: Nearby) -> set[int]:
    return {
        own
        for key, part in nearby.surroundings.parts().items()
        if part.kind is Kind.LINEAR_ELEMENT
        for own in keys_of(key.dataset, [id_of(part)])
    }


def _needed_keys(nearby: Nearby) -> tuple[set[int], set[int]]:
    """Return the linear elements that the parts lie on, and those whose relations tell which way they run."""
    named: set[int] = set()
    joined: set[int] = set()
    for key, element in nearby.surroundings.parts().items():
        for part in element.walk():
            if part.kind in nearby.kinds:
                keys = keys_of(key.dataset, linear_elements_of(part))
                named |= keys
                if len(keys) > 1 and any(map(extents_in, references_of(part))):
                    joined |= keys
    return named, joined
