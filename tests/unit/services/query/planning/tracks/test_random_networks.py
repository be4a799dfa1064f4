"""The router against a search of every walk, on random small networks."""

import random
from itertools import combinations, pairwise, permutations
from math import inf

import pytest

from rinf_chassis.http.problems import Problem
from rinf_query.planning.network.paths import cheapest_path
from rinf_query.planning.network.tracks.region import REVERSAL_KM
from tests.harness.builders.track_railways import ELECTRIC, UNWIRED, WIRED, TrackPlan, on, stretches, track


class Tangle:
    """Stations of one or two tracks, and sections between them. Ends at one station are related at random."""

    def __init__(self, seed, stations=4, sections=6):
        chance = random.Random(seed)
        self.plan, self.ids = TrackPlan(), [f"P{number}" for number in range(stations)]
        self.lengths, self.station_of, self.turning, self.unwired, self.moves = {}, {}, set(), set(), set()
        ends = {id: [] for id in self.ids}

        def laid(element, length):
            self.lengths[element] = length
            self.unwired |= {element} if chance.random() < 0.15 else set()
            extent = on(element, start=length, end=0) if chance.random() < 0.5 else on(element)
            return track(element, extent, UNWIRED if element in self.unwired else WIRED)

        for id in self.ids:
            own, type = (
                [f"{id}t{n}" for n in range(chance.choice([1, 2]))],
                chance.choice(["station", "junction"]),
            )
            self.plan.point(id, *(laid(each, chance.randrange(200, 900, 2)) for each in own), type=type)
            self.station_of |= dict.fromkeys(own, id)
            self.turning |= set(own) if type == "station" else set()
            ends[id] += [(each, side) for each in own for side in (0, 1)]
        for number in range(sections):
            pair, element = chance.sample(self.ids, 2), f"s{number}"
            self.plan.section(tuple(pair), laid(element, chance.randrange(1000, 9000)), line=element)
            self.plan.sections[element] = self.plan.sections.pop(tuple(pair))
            for id, side in zip(pair, chance.sample([0, 1], 2), strict=True):
                own = [end for end in ends[id] if end[0] in self.station_of]
                for other in chance.sample(own, chance.choice([1, 2])):
                    self._relate(chance, (element, side), other)
        for own in ends.values():
            for one, other in combinations(own, 2):
                if one[0] != other[0] and chance.random() < 0.15:
                    self._relate(chance, one, other)
        self.railway = self.plan.lay(**self.lengths).railway()

    def _relate(self, chance, a, b):
        navigability = chance.choice(["Both"] * 5 + ["AB", "BA", "None"])
        self.plan.join(
            " ".join(f"{id}>" if side else f"<{id}" for id, side in (a, b)), navigability=navigability
        )
        self.moves |= {(a, b)} if navigability in ("Both", "AB") else set()
        self.moves |= {(b, a)} if navigability in ("Both", "BA") else set()

    def least_cost(self, start, end, *, may_reverse=True, without=frozenset()):
        """Try every walk that leaves no element twice by the same end, from and to the middle of a station's track."""

        def onward(leaving, taken):
            best = inf
            for element, side in (
                entry for exit, entry in self.moves if exit == leaving and entry[0] not in without
            ):
                length = self.lengths[element]
                if self.station_of.get(element) == end:
                    best = min(best, length / 2)
                exits = [((element, 1 - side), length)]
                if may_reverse and element in self.turning:
                    exits.append(((element, side), length + 1000 * REVERSAL_KM))
                for exit, cost in exits:
                    if exit not in taken and cost < best:
                        best = min(best, cost + onward(exit, taken | {exit}))
            return best

        own = [each for each, id in self.station_of.items() if id == start and each not in without]
        exits = [(element, side) for element in own for side in (0, 1)]
        return min((self.lengths[exit[0]] / 2 + onward(exit, {exit}) for exit in exits), default=inf)

    def turns_in(self, route):
        """Assert that each stretch follows from the last, and count the changes of direction."""
        turns, path = 0, stretches(route)
        for (one, start, end), (other, entry, exit) in pairwise(path):
            if one == other and end == entry and 0 < end < self.lengths[one]:
                turns += (end > start) != (exit > entry)
            else:
                assert end in (0, self.lengths[one])
                assert entry in (0, self.lengths[other])
                assert ((one, int(end > 0)), (other, int(entry > 0))) in self.moves
        return turns


@pytest.mark.parametrize("seed", range(25))
def test_the_route_is_the_cheapest_walk_that_the_relations_allow(seed):
    tangle = Tangle(seed)
    for start, end in permutations(tangle.ids, 2):
        for may_reverse in (True, False):
            least = tangle.least_cost(start, end, may_reverse=may_reverse)
            if least == inf:
                with pytest.raises(Problem, match="There is no route"):
                    tangle.railway.route(start, end, allow_reversal=may_reverse)
                continue
            route = tangle.railway.route(start, end, allow_reversal=may_reverse)
            assert route.path.length_m + 1000 * REVERSAL_KM * len(route.reversals) == least
            assert tangle.turns_in(route) == len(route.reversals)
            run = [leg["tracks"] for leg in route.path.legs]
            assert run == [[leg.section.line] for leg in route.legs]


@pytest.mark.parametrize("seed", range(25))
def test_supply_is_compatible_just_where_the_path_has_wires_and_such_a_path_is_found(seed):
    tangle = Tangle(seed)
    for start, end in permutations(tangle.ids, 2):
        for avoiding in (False, True) if tangle.least_cost(start, end) < inf else ():
            check = tangle.railway.check(start, end, ELECTRIC, avoid_incompatible=avoiding)
            is_wired = tangle.unwired.isdisjoint(element for element, _, _ in stretches(check.route))
            assert check.rows[20].outcome == ("compatible" if is_wired else "incompatible")
            assert tangle.turns_in(check.route) == len(check.route.reversals)
            if avoiding:
                assert is_wired == (tangle.least_cost(start, end, without=tangle.unwired) < inf)


@pytest.mark.parametrize("seed", range(3))
def test_keeping_to_the_corridor_never_gives_a_dearer_route_than_searching_everywhere(seed):
    tangle, chance, found = Tangle(seed, stations=60, sections=110), random.Random(seed), 0
    for _ in range(60):
        journey = tangle.railway._journey(
            *chance.sample(tangle.ids, 2), {"by": chance.choice(["shortest", "fastest"])}
        )
        costs, graph = journey.costs(), journey.day_graph
        paths = (
            journey.search(costs),
            cheapest_path(graph, costs, [graph.nodes[stop] for stop in journey.stops]),
        )
        narrow, wide = (costs[path].sum() if path else inf for path in paths)
        assert narrow == pytest.approx(wide, abs=1e-9)
        found += wide < inf
    assert found
