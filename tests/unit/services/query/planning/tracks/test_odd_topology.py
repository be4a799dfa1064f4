"""Whatever validation publishes gives a route or a reason, however little sense its topology makes."""

import random
from itertools import pairwise, permutations

import pytest

from rinf_chassis.http.problems import Problem
from rinf_query.api.reports.route_book import route_book, route_book_data
from tests.harness.builders.track_railways import ELECTRIC, UNWIRED, WIRED, TrackPlan, at, on, track
from tests.harness.in_memory.routing import Railway

POINTS = "ABCD"


def odd_plan(chance, own, foreign):
    names = [f"https://a.example/{name}" for name in own]
    known = [*names * 4, *(f"https://a.example/{name}" for name in foreign)]

    def lapsing():
        return {"valid_until": "2020-01-01"} if chance.random() < 0.05 else {}

    def offset():
        return chance.choice([None, None, 0, 0.4, 150, 300, 900, 5000])

    def place():
        ways = on(*chance.choices(known, k=chance.choice([1, 1, 1, 2])), start=offset(), end=offset())
        return chance.choice([[], ways, ways, ways, at(chance.choice(known), offset() or 0)])

    def tracks(least):
        return [
            track(str(number), place(), chance.choice([WIRED, UNWIRED, None]), tunnels=tunnels(), **lapsing())
            for number in range(chance.randint(least, 2))
        ]

    def tunnels():
        return [{"id": "T", "references": place()}] if chance.random() < 0.2 else []

    plan = TrackPlan(**{name: chance.choice([0, 0.5, 300, 900, 900]) for name in names})
    for number, element in enumerate(plan.elements.values()):
        element |= lapsing() | (
            {"geometry": f"LINESTRING(6 4{number}, 6.01 4{number})"} if number % 2 else {}
        )
        if chance.random() < 0.15:
            del element["length_m"]
    for _ in range(chance.randrange(12)):
        ends = (chance.choice(["<{}", "{}>"]).format(chance.choice(known)) for _ in "ab")
        plan.join(" ".join(ends), navigability=chance.choice(["Both"] * 4 + ["AB", "None"]), **lapsing())
    for id in POINTS:
        position = {"latitude": 41 + chance.random(), "longitude": 6}
        sidings = [each | {"manager": "0099"} for each in tracks(0)[:1]]
        plan.point(id, *tracks(0), references=place(), position=position, sidings=sidings)
    for ends in chance.sample(list(permutations(POINTS, 2)), chance.randint(1, 4)):
        own_tracks = [each | {"direction": chance.choice(["10", "30"])} for each in tracks(1)]
        plan.section(
            ends, *own_tracks, km=chance.choice([0, 0.3, 4]), nature=chance.choice(["10", "10", "20"])
        )
    plan.others["bridges"] = [{"id": "b", "references": place()}]
    return plan


@pytest.mark.parametrize("seed", range(30))
def test_every_request_gets_a_connected_route_or_a_reason(seed):
    chance = random.Random(seed)
    files = {"XA": odd_plan(chance, "abcde", "xz").file(), "XB": odd_plan(chance, "wxy", "a").file()}
    railway = Railway(**dict(list(files.items())[: 1 + seed % 2]))
    for start, end in permutations(POINTS, 2):
        other = [chance.choice([id for id in POINTS if id not in (start, end)])]
        options = chance.choice(
            [{}, {}, {"via": other}, {"avoid": other}, {"direction": "normal"}, {"allow_reversal": False}]
        )
        options |= {
            "alternatives": 1,
            "avoid_incompatible": chance.random() < 0.5,
            "parameters": ["IPP_MaxSpeed"],
        }
        try:
            route = railway.check(start, end, ELECTRIC, **options).route
        except Problem as problem:
            assert problem.kind == "no-route"
            continue
        assert (route.from_.id, route.to.id) == (start, end)
        assert all(one.to.id == following.from_.id for one, following in pairwise(route.legs))
        assert not set(options.get("avoid", ())) & {leg.to.id for leg in route.legs}
        assert options.get("allow_reversal", True) or not route.reversals
        assert route_book(route_book_data(route)).blocks
