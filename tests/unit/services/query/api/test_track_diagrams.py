from itertools import combinations
from random import Random

import pytest
import shapely

from rinf_topology.diagram.scope import TooManyElementsError
from tests.harness.builders.stations import along, at, ladders, passing_loop, station
from tests.harness.in_memory.diagrams import diagram_of

DOUBLE = {"XT0W": "w v", "XT0E": "e f"}
THROUGH = "w.1-a.0 v.1-b.0 c.1-e.0 d.1-f.0 a.1-c.0 b.1-d.0"
SHAPES = {
    "passing loop": passing_loop(),
    "reversing loop": station("w.1-a.0 a.1-b.0 a.1-b.1 b.0xb.1", {"1": "a", "2": "b"}),
    "ring": station("w.1-a.0 a.1-b.0 b.1-a.0 a.1-e.0", {"1": "a", "2": "b"}),
    "ring of one element": station("a.1-a.0", {"1": "a"}),
    "wye": station("w.1-a.0 a.1-e.0 w.1-b.0 b.1-c.0 e.0>d.0 d.1-c.0", {"1": "a"}, {"9": "c"}),
    "crossing": station(f"{THROUGH} a.1xb.1 c.0xd.0 a.1xd.0", {"1": "a c", "2": "b d"}, lines=DOUBLE),
    "single slip": station(f"{THROUGH} a.1-d.0", {"1": "a c", "2": "b d"}, lines=DOUBLE),
    "double slip": station(f"{THROUGH} a.1-d.0 b.1-c.0", {"1": "a c", "2": "b d"}, lines=DOUBLE),
    "three ends that all connect": station("w.1-a.0 w.1-b.0 a.0-b.0", {"1": "a", "2": "b"}),
    "300 elements": ladders(100),
}


def tangle(seed):
    """Any relations at all between a few elements, which no track could be built to."""
    random = Random(seed)
    ends = [f"n{number}.{end}" for number in range(random.randint(2, 12)) for end in "01"]
    pairs = {tuple(sorted(random.sample(ends, 2))) for _ in range(random.randint(1, len(ends)))}
    relations = " ".join(one + random.choice("---><x") + other for one, other in sorted(pairs))
    return station(f"w.1-n0.0 {relations}", {end[:-2]: end[:-2] for end in ends[:: random.choice((2, 6))]})


def lines_of(diagram):
    return {element.id: [vertex[:2] for vertex in element.line] for element in diagram.elements}


def leads_to(diagram):
    return sorted((exit.end.element, *(each.name for each in exit.destinations)) for exit in diagram.exits)


def marks(diagram, kind):
    return [mark for mark in diagram.marks if mark.kind == kind]


@pytest.mark.parametrize("file", [*SHAPES.values(), *map(tangle, range(60))], ids=[*SHAPES, *range(60)])
def test_lines_join_exactly_where_a_train_can_pass(file):
    diagram = diagram_of(file)
    lines = lines_of(diagram)
    relations = {each["id"]: each for each in file["net_relations"] if each["element_a"] in lines}
    assert {move.id for move in diagram.moves} == set(relations)
    drawn = [shapely.LineString(line) for line in lines.values()]
    for move in diagram.moves:
        own = relations[move.id]
        ends = [lines[own[f"element_{x}"]][0 if own[f"at_origin_of_{x}"] else -1] for x in "ab"]
        assert [*move.line[:1], *move.line[-1:]] == (ends if own["navigability"] != "None" else [])
    tips = shapely.points([line[index] for line in lines.values() for index in (0, -1)])
    assert (shapely.distance(tips[:, None], drawn) < 5).sum() == len(tips)
    tree = shapely.STRtree(drawn)
    assert all(drawn[a].intersection(drawn[b]).length == 0 for a, b in tree.query(drawn).T if a != b)
    assert shapely.box(0, 0, diagram.width, diagram.height).contains(shapely.multilinestrings(drawn))


def test_station_tracks_are_level_and_the_main_line_goes_straight_through():
    diagram = diagram_of(passing_loop())
    levels = {id: {y for _, y in line} for id, line in lines_of(diagram).items()}
    assert levels["w"] == levels["a"] == levels["e"] != levels["b"]
    assert [(mark.name, {mark.y}) for mark in marks(diagram, "track")] == [
        ("1", levels["a"]),
        ("2", levels["b"]),
    ]
    assert leads_to(diagram) == [("e", "Town E"), ("w", "Town W")]
    assert diagram.notes == []


def test_a_ladder_has_no_crossing_lines():
    diagram = diagram_of(ladders(12))
    lines = [*lines_of(diagram).values(), *(move.line for move in diagram.moves)]
    assert not any(one.crosses(other) for one, other in combinations(map(shapely.LineString, lines), 2))


@pytest.mark.parametrize(("latitude", "is_above"), [(50.0001, True), (49.9999, False)])
def test_west_is_left_and_north_is_up(latitude, is_above):
    courses = {
        "w": "13.95 50, 14 50",
        "a": "14 50, 14.004 50",
        "b": f"14.004 50, 14.003 {latitude}, 14.001 {latitude}, 14 50",
        "e": "14.004 50, 14.05 50",
    }
    diagram = diagram_of(passing_loop(courses=courses))
    lines = lines_of(diagram)
    assert (lines["b"][0][1] < lines["a"][0][1]) == is_above
    assert {exit.end.element: exit.side for exit in diagram.exits} == {"w": "left", "e": "right"}


def test_a_signal_faces_the_way_of_its_trains_on_an_element_drawn_backwards():
    signals = [
        {"id": "A", **at("a", 250, direction="normal")},
        {"id": "B", **at("b", 250, direction="normal")},
        {"id": "C", **at("b", 50, direction="reverse")},
        {"id": "D", **at("a", 20)},
        {"id": "far", **at("w", 100)},
    ]
    diagram = diagram_of(passing_loop(signals=signals))
    sides = {exit.end.element: exit.side for exit in diagram.exits}
    facing = {mark.name: mark.facing for mark in marks(diagram, "signal")}
    assert facing == {"A": sides["e"], "B": sides["w"], "C": sides["e"], "D": None}


def test_a_platform_that_belongs_to_no_track_is_drawn_where_it_lies():
    edge = {"id": "p", "name": "Quay", "class": "PlatformEdge", **along("b", start=20, end=120)}
    [platform] = marks(diagram_of(passing_loop(other_elements=[edge])), "platform")
    assert (platform.name, platform.element, platform.stretches[0].to_m) == ("Quay", "b", 120)


def test_a_switch_names_the_moves_at_its_junction():
    diagram = diagram_of(passing_loop(switches=[{"id": "s1", "name": "<b>W1", **at("w", 4000)}]))
    assert [move.id for move in diagram.moves if move.switches == ["<b>W1"]] == ["r0", "r1", "r2"]


def test_a_track_is_reached_only_the_ways_that_its_relations_allow():
    diagram = diagram_of(station("w.1-a.0 w.1>b.0 a.1-e.0 b.1xe.0 s.1-a.1", {"1": "a", "2": "b"}, {"9": "s"}))

    def named(numbers):
        return {diagram.exits[number].end.element for number in numbers}

    assert {track.id: (named(track.arrivals), named(track.departures)) for track in diagram.tracks} == {
        "1": ({"w", "e"}, {"w", "e"}),
        "2": ({"w"}, set()),
        "9": ({"w"}, {"w"}),
    }
    assert [mark.element for mark in marks(diagram, "no_passage")] == ["b"]
    assert [mark.element for mark in marks(diagram, "track_end")] == ["s"]


def test_a_track_is_not_reached_just_because_its_throat_is():
    file = station("w.1-a.0 a.1-t.0 v.1-t.0 t.1-e.0", {"1": "a t"}, lines={"XT0W": "w v", "XT0E": "e"})
    next(each for each in file["linear_elements"] if each["id"] == "t")["length_m"] = 50
    diagram = diagram_of(file)
    assert {diagram.exits[number].end.element for number in diagram.tracks[0].arrivals} == {"w", "e"}


@pytest.mark.parametrize("boundary", [1900, 2000, 3990])
def test_a_halt_inside_an_element_leads_to_one_neighbour_each_way(boundary):
    file = station("m.1-e.0", {}, lines={"XT0W": "m", "XT0E": "e"})
    file["operational_points"][0] |= at("m", boundary - 60)
    file["sections"][0]["tracks"][0] |= along("m", start=0, end=boundary)
    file["sections"][1]["tracks"][0] |= along("m", "e", start=boundary, end=4000)
    assert [names for _, *names in leads_to(diagram_of(file))] in (
        [["Town W"], ["Town E"]],
        [["Town E"], ["Town W"]],
    )


def test_a_track_through_two_points_does_not_bring_the_other_point_along():
    file = station("a.1-m.0 m.1-z.0 m.1-y.0", {"1": "a m z"}, lines={})
    file["operational_points"][0] |= at("a", 100)
    tracks = [{"id": "1", **along("a", "m", "z")}, {"id": "2", **along("y")}]
    file["operational_points"].append({"id": "XT0N", "name": "Next", "tracks": tracks, **at("m", 250)})
    diagram = diagram_of(file)
    assert (set(lines_of(diagram)), leads_to(diagram)) == ({"a", "m"}, [("m", "Next")])


def test_a_junction_without_references_is_drawn_from_its_sections_whichever_way_they_run():
    diagram = diagram_of(station("w.1xe.1", {}))
    assert leads_to(diagram) == [("e", "Town E"), ("w", "Town W")]
    assert (len(marks(diagram, "no_passage")), [move.line for move in diagram.moves]) == (2, [[]])


def test_what_is_not_placed_is_named_and_not_drawn():
    file = passing_loop()
    file["operational_points"][0]["tracks"] += [{"id": "3"}, {"id": "4", **along("absent")}]
    file["sections"].append({"line": "7", "start": "XT0N", "end": "XT0S", "tracks": [{"id": "1"}]})
    diagram = diagram_of(file)
    assert [mark.name for mark in marks(diagram, "track")] == ["1", "2"]
    assert [note.split(": ")[1] for note in diagram.notes] == ["track 3, track 4.", "line 7 to XT0N."]


def test_a_point_without_topology_lists_its_connections_and_draws_nothing():
    line = {"line": "1", "start": "XT0S", "end": "XT0E"}
    connection = {"from": "1", "to": line | {"track": "2"}, "direction": "forward"}
    point = {"id": "XT0S", "tracks": [{"id": "1", "platforms": [{"id": "A"}]}], "connections": [connection]}
    diagram = diagram_of({"country": "XT", "operational_points": [point], "sections": [line]})
    assert (diagram.basis, diagram.elements, diagram.tracks[0].platforms) == ("connections", [], ["A"])
    assert [tuple(dict(each).values()) for each in diagram.connections] == [
        ("track 1", "line 1 to XT0E, track 2", "forward")
    ]
    assert "no layout to draw" in diagram.notes[0]


def test_too_large_a_point_is_refused():
    with pytest.raises(TooManyElementsError):
        diagram_of(ladders(501))
