"""What a route book shows of a way over linear elements."""

from rinf_query.api.reports.pdf.document import PdfGrid
from rinf_query.api.reports.route_book import route_book, route_book_data
from tests.harness.builders.track_railways import at, fork, on, passing_loop, track


def rows(plan, *ends):
    book = route_book(route_book_data(plan.railway().route(*ends)))
    grid = [block for block in book.blocks if isinstance(block, PdfGrid)][-1]
    return [[getattr(cell, "text", cell) for cell in row] for row in grid.rows if type(row) is tuple]


def test_what_lies_on_the_path_is_listed_in_running_order_and_what_lies_beside_it_is_not():
    plan = passing_loop()
    plan.others = {
        "level_crossings": [{"id": "road", "references": at("ab", 600)}],
        "bridges": [{"id": "river", "references": on("ab", start=2000, end=2100)}],
        "signals": [{"id": id, "name": id, "references": at(id, 100)} for id in ("main", "loop")],
        "special_areas": [
            {"id": "gap", "types": ["NonStoppingArea"], "references": on("bc", start=0, end=50)}
        ],
        "radio_block_centres": [{"id": "north", "phone": "0099 1", "references": on("bc")}],
    }
    kinds = ("Level", "Bridge", "Signal ", "Special", "Radio block centre n")
    found = [
        (subject, text.split(" · type")[0])
        for subject, _, text in rows(plan, "C", "A")
        if subject.startswith(kinds)
    ]
    assert found == [
        ("Radio block centre north", "from 0 m to 3,600 m after leaving C · telephone: 0099 1"),
        ("Special area gap", "from 3,550 m to 3,600 m after leaving C · non-stopping area"),
        ("Signal main", "at 500 m on the way through"),
        ("Bridge river", "from 1,500 m to 1,600 m after leaving B"),
        ("Level crossing road", "at 3,000 m after leaving B"),
    ]


def test_a_point_shows_its_reversal_and_what_the_track_used_states():
    plan = fork().point("A", track("1", on("a"), parameters={"1.1.1.1.2.5": 30}), track("2"))
    found = rows(plan, "B", "C")
    assert ["Reversal", "1", "The train reverses here."] in found
    assert ["Maximum speed", "1", "30 km/h"] in found
    assert ["Tracks used", "", "1"] in found


def test_a_tunnel_beyond_the_end_of_the_route_is_left_out():
    tunnel = {"id": "T", "references": on("bc", start=2000, end=3200)}
    plan = (
        passing_loop()
        .point("H", references=at("bc", 1000))
        .section("BC", track("1", on("bc"), tunnels=[tunnel]))
    )
    assert ["Tunnel T" in [row[0] for row in rows(plan, "A", end)] for end in "HC"] == [False, True]


def test_a_leg_on_no_section_says_so():
    plan = passing_loop().lay(spur=700).join("c> <spur").point("D", track("1", on("spur")))
    assert ["Section", "", "These linear elements belong to no section of line."] in rows(plan, "A", "D")
