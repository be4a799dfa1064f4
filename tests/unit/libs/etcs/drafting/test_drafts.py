"""Layouts started from railML and from the network model."""

from datetime import date

import pytest

from rinf_contracts.etcs import Direction
from rinf_etcs import agreement, derivations, rules
from rinf_etcs.drafting.assembly import draft_layout
from rinf_etcs.drafting.notes import DraftError
from rinf_etcs.drafting.railml import draft_from_railml
from rinf_etcs.drafting.selection import Selection
from rinf_etcs.geometry import LayoutGeometry, TrackPosition
from rinf_etcs.layout_file import layout_text, read_layout
from tests.harness.builders.branching_line import branching_line
from tests.harness.builders.railml import (
    along,
    at,
    element,
    measure,
    name,
    on,
    point,
    railml,
    ref,
    relation,
    speed,
    tag,
    track,
    two_stations,
)
from tests.harness.in_memory.dataset_files import read
from tests.harness.paths import SHARED

LINE = "Aston - Brill 1"
EQUIPMENT = (
    tag("signalIS", name("A"), at("x", 2500, "normal"), tag("isTrainMovementSignal"), id="s"),
    tag("signalIL", ref("refersTo", "s"), id="il", function="entry"),
    tag("platformEdge", name("P1"), along(on("a1", 50, 250)), id="edge"),
    tag("levelCrossingIS", name("Mill Lane"), at("x", 700), id="lx"),
    tag("overCrossing", name("Hill"), along(on("x", 1200, 1500)), id="t", constructionType="tunnel"),
    tag("switchIS", name("W1"), at("a3", 0), id="w"),
    speed("fast", 120, "a1", "a3", on("x", 0, 1000)),
    speed("slow", 80, on("x", 1000, 3000), "b3", "b1"),
    tag("gradientCurve", along(on("x", 0, 2000)), id="up", gradient=5),
    tag("gradientCurve", along(on("x", 2000, 3000)), id="down", gradient=-2),
)


def from_railml(file, **selection):
    return usable(draft_from_railml(file, Selection(**selection), date(2026, 6, 1)))


def from_dataset(file, **selection):
    return usable(draft_layout(read(file), Selection(**selection), dataset="D"))


def usable(draft):
    layout = read_layout(layout_text(draft.layout).encode())
    rules.check(layout)
    derivations.derive(layout)
    return draft


def rows(items, *fields):
    return [tuple(getattr(item, field) for field in fields) for item in items]


def noted(draft, words):
    return [each for note in draft.notes if words in note.message for each in note.objects or [note.kind]]


def reachable(layout, track, direction):
    geometry = LayoutGeometry(layout)
    start = TrackPosition(track, 1, direction)
    return {leg.track for leg in geometry.reach(start)} - {track}


@pytest.mark.parametrize("start", [from_railml, from_dataset])
def test_both_sources_give_the_same_line(start):
    layout = start(two_stations(*EQUIPMENT)).layout
    assert rows(layout.tracks, "id", "kind", "length_m", "start_km", "kilometrage") == [
        ("Aston 1", "station", 600, 10, "rising"),
        ("Aston 2", "station", 400, 10, "rising"),
        (LINE, "line", 3000, 10.6, "rising"),
        ("Brill 1", "station", 400, 13.6, "rising"),
        ("Brill 9", "siding", 250, 13.95, "falling"),
    ]
    assert rows(layout.switches, "name", "track", "at_m", "facing") == [
        ("W1", "Aston 1", 400, "backward"),
        (None, "Brill 1", 100, "forward"),
    ]
    assert reachable(layout, "Aston 2", Direction.FORWARD) == {"Aston 1", LINE, "Brill 1", "Brill 9"}
    assert rows(layout.signals, "name", "track", "at_m", "direction", "kind") == [
        ("A", LINE, 2500, "forward", "entry")
    ]
    assert rows(layout.platforms, "track", "from_m", "to_m") == [("Aston 1", 50, 250)]
    assert rows(layout.tunnels, "tunnel_id", "from_m", "to_m") == [("Hill", 1200, 1500)]
    assert rows(layout.level_crossings, "name", "at_m") == [("Mill Lane", 700)]
    assert rows(layout.gradients, "from_m", "to_m", "per_mille") == [(0, 2000, 5), (2000, 3000, -2)]
    boards = rows(
        (each for each in layout.speed_boards if each.track == LINE), "at_m", "direction", "speed_kmh"
    )
    assert boards == [(1000, "forward", 80), (1000, "backward", 120)]
    assert len(layout.buffer_stops) == 4


def test_a_draft_from_a_dataset_names_the_register_s_tracks_signals_and_tunnels():
    file = two_stations(*EQUIPMENT)
    layout = from_dataset(file).layout
    found = agreement.compare(layout, derivations.derive(layout), read(file)).disagreements
    assert {each.aspect for each in found} == {"etcs_level", "big_metal_mass"}  # The dataset states neither.


def test_a_draft_says_what_it_assumed_left_out_and_lacks():
    draft = from_railml(two_stations(*EQUIPMENT, tag("keyLockIS", at("x", 3), id="lock")))
    assert noted(draft, "fouling point") == ["W1", "Brill 1 at 100 m"]
    assert noted(draft, "Add `speed_boards`") == ["Aston 2", "Brill 9"]
    assert noted(draft, "<keyLockIS> is not taken")[0].startswith("lock, line ")
    assert noted(draft, "Add `balise_groups`") == ["to_fill_in"]


def test_railml_adds_what_the_register_does_not_hold():
    legs = [
        tag(side, netRelationRef=f"{id}-a3", branchingSpeed=kmh, joiningSpeed=kmh + 10)
        for side, id, kmh in (("leftBranch", "a1", 50), ("rightBranch", "a2", 100))
    ]
    identity = tag("isEurobaliseGroup", countryID=513, groupID=1)
    draft = from_railml(
        two_stations(
            tag("switchIS", at("a3", 0), *legs, id="w", continueCourse="right"),
            tag("bufferStop", at("b2", 0), id="stop", type="brakingBufferStop"),
            tag("derailerIS", at("b2", 200), id="d"),
            tag("trainDetectionElement", at("x", 9), id="j", type="insulatedRailJoint"),
            tag("baliseGroup", identity, id="new"),
            *(tag("balise", at("x", pos), id=f"b{pos}", belongsToBaliseGroup="new") for pos in (40, 43)),
            tag("balise", at("x", 900), id="old", isBaliseGroup="true"),
            tag("signalIS", at("x", 1500, "reverse"), tag("isEtcsSignal"), id="board"),
            tag("signalIL", ref("refersTo", "board"), id="il"),
            tag("route", tag("routeExit", ref("refersTo", "il")), id="r"),
            speed("one-way", 90, "x", direction="reverse"),
        )
    )
    layout = draft.layout
    switch = layout.switches[0]
    assert (switch.branch.track, switch.branch_speed_kmh, switch.straight_speed_kmh) == ("Aston 1", 50, 100)
    assert rows(layout.buffer_stops, "track", "at_m", "kind") == [("Brill 9", 0, "dynamic")]
    assert rows(layout.derailers + layout.detection_points, "track", "at_m") == [("Brill 9", 200), (LINE, 9)]
    assert rows(layout.balise_groups, "at_m", "nid_bg", "balises") == [(40, 1, 2), (900, 2, 1)]
    assert (layout.line.nid_c, noted(draft, "no NID_BG")) == (513, ["old"])
    assert (
        rows(layout.marker_boards + layout.ends_of_authority, "at_m", "direction") == [(1500, "backward")] * 2
    )
    assert rows(layout.speed_boards, "at_m", "direction", "speed_kmh") == [(3000, "backward", 90)]


def test_a_jump_of_the_kilometres_is_kept():
    marks = ((0, 10.6), (0.5, 12.1), (0.5, 12.3), (1, 13.8))
    system = tag(
        "associatedPositioningSystem",
        *(tag("intrinsicCoordinate", measure(k), intrinsicCoord=i) for i, k in marks),
    )
    layout = from_railml(two_stations(element("x", 3000, None, system), without=["x"])).layout
    assert rows(layout.kilometrage_jumps, "track", "at_m", "km_after") == [(LINE, 1500, 12.3)]


@pytest.mark.parametrize(
    ("pairs", "ways", "switches", "is_exact"),
    [
        (["11", "22"], 1, 0, True),
        (["11", "22", "12", "21"], 2, 2, True),
        (["11", "22", "12"], 2, 2, False),
    ],
    ids=["diamond", "double slip", "single slip"],
)
def test_crossings_and_slips_keep_their_movements(pairs, ways, switches, is_exact):
    elements = [element(id, 100) for id in ("w1", "w2", "e1", "e2")]
    draft = from_railml(railml(*elements, *(relation(f"w{a}", 1, f"e{b}", 0) for a, b in pairs)))
    paths = LayoutGeometry(draft.layout).paths(TrackPosition("w2", 0, Direction.FORWARD))
    assert ([path.length_m for path in paths], len(draft.layout.switches)) == ([200] * ways, switches)
    assert bool(noted(draft, "allow fewer")) is not is_exact


def test_a_ring_is_one_track_joined_to_itself():
    ring = railml(element("n", 500), element("s", 700), relation("n", 1, "s", 1), relation("s", 0, "n", 0))
    layout = from_railml(ring).layout
    assert ([each.length_m for each in layout.tracks], len(layout.joints)) == ([1200], 1)


def test_planned_objects_are_taken():
    state = tag("infrastructureState", tag("elementState", refersToElement="s", value="planned"), id="state")
    assert rows(from_railml(two_stations(*EQUIPMENT, state)).layout.signals, "name") == [("A",)]


@pytest.mark.parametrize(
    ("selection", "length_m"),
    [
        ({"start": "DA", "end": "point b"}, 4600),
        ({"line": "D1"}, 4600),
        ({"points": ["DA", "DB"]}, 4600),
        ({"points": ["DB"]}, 600),
    ],
)
def test_only_the_chosen_part_is_taken(selection, length_m):
    assert (
        sum(each.length_m for each in from_dataset(branching_line("D"), **selection).layout.tracks)
        == length_m
    )


@pytest.mark.parametrize(
    ("file", "selection", "cause"),
    [
        (two_stations(), {"start": "Aston"}, "two ends"),
        (two_stations(), {"points": ["Ast"]}, r"The points include: Aston \(XRASTON\)"),
        (two_stations(), {"line": "8"}, "The lines include: 7"),
        (two_stations(without=["x-b3"]), {"start": "Aston", "end": "Brill"}, "No sections lead"),
        (railml(point("a")), {}, "no track-level network"),
        (railml(element("e")), {}, "no linear element of known length"),
        (railml(element("e", 2_000_000)), {}, "tracks.0.length_m"),
        (b'<railml version="2.4"/>', {}, "railML 2.4"),
        (b"{}", {}, "not railML"),
        (b"\x1f\x8b", {}, "Unpack it"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_started_is_refused_with_its_cause(file, selection, cause):
    with pytest.raises(DraftError, match=cause):
        from_railml(file, **selection)


def test_the_published_examples_give_usable_layouts():
    files = [
        *SHARED.glob("reference/railml/*Simple*.xml"),
        *SHARED.glob("reference/topology/era-graph-enriched.ttl"),
    ]
    if len(files) < 2:
        pytest.skip("The published examples are not beside the repository")
    simple, advanced = from_railml(files[0].read_bytes()).layout, from_dataset(files[1].read_bytes()).layout
    assert (sum(each.length_m for each in simple.tracks), len(simple.switches)) == (6200, 3)
    assert (len(advanced.switches), len(advanced.signals)) == (24, 18)


def test_a_crossover_is_a_connecting_track():
    halves = [element(f"{row}{half}", 500) for row in "ud" for half in "12"]
    joins = (("u1", "u2"), ("d1", "d2"), ("u1", "over"), ("over", "d2"))
    station = point("a", along("u1", "u2", "d1", "d2", "over", kind="areaLocation"))
    tracks = track("up", "u1", "u2"), track("down", "d1", "d2"), track("c", "over")
    file = railml(*halves, element("over", 60), *(relation(a, 1, b, 0) for a, b in joins), station, *tracks)
    assert rows(from_dataset(file).layout.tracks, "number", "kind") == [
        ("up", "station"),
        ("down", "station"),
        ("c", "connecting"),
    ]


def test_a_signal_and_the_etcs_board_on_its_post_get_names_of_their_own():
    functions = tag("isEtcsSignal"), tag("isTrainMovementSignal")
    layout = from_railml(two_stations(tag("signalIS", at("x", 1500, "reverse"), *functions, id="L7"))).layout
    names = [each.name for each in (*layout.signals, *layout.marker_boards) if each.at_m == 1500]
    assert names == ["L7", "L7 board"]
