import random
from datetime import date
from itertools import pairwise
from math import inf

import pytest

from rinf_contracts.network import Entry, Kind, Part
from rinf_contracts.records import compress, encode_parts
from rinf_query.planning.network.paths import cheapest_path
from rinf_query.planning.network.snapshots import DatasetVersion, NetworkSnapshot
from rinf_query.planning.network.stored import read_elements
from rinf_query.planning.query import RouteQuery
from rinf_query.planning.routes.journeys import Journey
from rinf_query.tables.moments import Moment

DAY = date(2026, 6, 1)


def stored_section(chance, start, end):
    fields = {"SOLOPStart": start, "SOLOPEnd": end, "SOLLength": str(chance.choice([0, 1, 2.5, 7, 30]))}
    entries = [
        Entry("IPP_MaxSpeed", "Y", chance.choice(["40", "160"])),
        Entry(tag="SOLTrackDirection", value=chance.choice(["10", "20", *["30"] * 12])),
    ]
    track = Part(Kind.SECTION_TRACK, valid_until=chance.choice(["2020-01-01", *[None] * 20]), entries=entries)
    section = Part(Kind.SECTION, entries=[Entry(tag=t, value=v) for t, v in fields.items()], parts=[track])
    return 1, compress(encode_parts([section]))


def tangle(chance, hubs):
    """Lines between random hubs, with loops, parallel lines and a ring apart. No point has a position."""
    lines = [["R0", "R1", "R2", "R3", "R0"]]
    for line in range(hubs * 3 // 2):
        start, end = (f"H{chance.randrange(hubs)}" for _ in range(2))
        lines.append([start, *(f"L{line}-{n}" for n in range(chance.randrange(4))), end])
    rows = [stored_section(chance, *ends) for line in lines for ends in pairwise(line)]
    elements = {str(number): (each,) for number, each in enumerate(read_elements("XT", rows))}
    return NetworkSnapshot().at({"XT": DatasetVersion(1)}, {"XT": elements})


@pytest.mark.parametrize("hubs", [0, 1, 5, 60])
def test_keeping_to_the_corridor_never_gives_a_dearer_route_than_searching_everywhere(hubs):
    chance = random.Random(hubs)
    snapshot = tangle(chance, hubs)
    nodes, layout, found = snapshot.graph.nodes, snapshot.day_graph(DAY, frozenset()), 0
    for _ in range(100):
        avoided, *stops = chance.sample(list(nodes), chance.choice([3, 3, 4]))
        by, direction = chance.choice(["shortest", "fastest"]), chance.choice(["any", "normal"])
        query = RouteQuery(from_=stops[0], to=stops[-1], by=by, direction=direction)
        journey = Journey(query, Moment(DAY), snapshot, layout, stops, [avoided], chance.choice([None, 100]))
        costs = journey.costs()
        paths = journey.search(costs), cheapest_path(layout, costs, [nodes[stop] for stop in stops])
        narrow, wide = (costs[path].sum() if path else inf for path in paths)
        assert narrow == pytest.approx(wide, abs=1e-10), query
        found += wide < inf
    assert found
    assert snapshot.skeletons
