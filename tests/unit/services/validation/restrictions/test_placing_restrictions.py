"""Where a restriction lies, by the register's own kilometres."""

from datetime import date

import pytest

from rinf_validation.restrictions.errors import RestrictionError
from tests.harness.in_memory.restrictions import RestrictedRailway, covered
from tests.harness.networks import point, railway_line, section, track


def jumping(before, after):
    """A to B to C, 10 km each. The kilometrage changes at B."""
    second = f'<OPRailwayLocation Kilometer="{after}" NationalIdentNum="1"/>'
    points = point("A", km=before - 10), point("B", km=before, inside=second), point("C", km=after + 10)
    return RestrictedRailway(*points, section("A", "B"), section("B", "C"))


def rejection(action, *arguments, **terms):
    with pytest.raises(RestrictionError) as raised:
        action(*arguments, **terms)
    return f"{raised.value.rejection.rule}: {raised.value}"


def test_one_restriction_spans_several_sections():
    restriction = RestrictedRailway(*railway_line(*"ABCD")).impose(8, 21.5)
    assert covered(restriction) == [("AB", 8000, 10000), ("BC", 0, 10000), ("CD", 0, 1500)]
    assert restriction.length_m == 13500


def test_a_range_that_ends_at_a_point_leaves_the_next_section_alone():
    assert covered(RestrictedRailway(*railway_line(*"ABCD")).impose(10, 20)) == [("BC", 0, 10000)]


def test_a_section_that_is_described_against_the_kilometres_is_measured_from_its_own_start():
    railway = RestrictedRailway(point("A", km=-2), point("B", km=8), section("B", "A"))
    restriction = railway.impose(-1, 2, direction="forward")
    assert (covered(restriction), restriction.spans[0].direction) == ([("BA", 6000, 9000)], "backward")
    assert railway.impose(2, -1, direction="forward").spans[0].direction == "forward"


def test_the_length_across_a_jump_is_not_the_difference_of_the_kilometres():
    railway = jumping(10, 50)
    restriction = railway.impose(9, 52)
    assert (covered(restriction), restriction.length_m) == ([("AB", 9000, 10000), ("BC", 0, 2000)], 3000)
    assert "0.000 to 10.000; 50.000 to 60.000" in rejection(railway.impose, 9, 30)


def test_a_kilometre_that_the_line_has_twice_needs_a_point_beside_it():
    railway = jumping(10, 8)
    assert rejection(railway.impose, 9, 12).startswith("ambiguous-kilometre")
    assert railway.impose(9, 12, from_point="A").length_m == 5000
    assert railway.impose(9, 12, from_point="C").length_m == 3000


def test_an_end_in_a_section_whose_kilometres_do_not_fit_its_length_is_an_estimate():
    [span] = RestrictedRailway(point("A"), point("B", km=20), section("A", "B")).impose(0, 5).spans
    assert (span.to_m, span.estimated) == (2500, True)


def test_a_point_without_a_kilometre_is_passed_or_named():
    points = point("A"), point("B", line="other"), point("C", km=20)
    railway = RestrictedRailway(*points, section("A", "B"), section("B", "C"))
    assert railway.impose(0, 20).length_m == 20000
    assert covered(railway.impose(None, 20, from_point="b")) == [("BC", 0, 10000)]


def test_on_a_ring_the_way_keeps_between_the_kilometres():
    closing = '<OPRailwayLocation Kilometer="30" NationalIdentNum="1"/>'
    points = point("A", inside=closing), point("B", km=10), point("C", km=20)
    railway = RestrictedRailway(*points, section("A", "B"), section("B", "C"), section("C", "A"))
    assert railway.impose(1, 29).length_m == 28000


def test_a_track_that_changes_its_id_must_be_named_by_both():
    sections = section("A", "B", track("1"), track("2")), section("B", "C", track("101"))
    railway = RestrictedRailway(point("A"), point("B", km=10), point("C", km=20), *sections)
    assert "Its tracks are: 101" in rejection(railway.impose, 5, 15, tracks=["1"])
    assert [span.tracks for span in railway.impose(5, 15, tracks=["01", "101"]).spans] == [["1"], ["101"]]


@pytest.mark.parametrize(
    ("terms", "rule"),
    [
        ({"line": "9"}, "unknown-line"),
        ({"to_km": 1}, "empty-range"),
        ({"to_km": 25}, "gap-in-line"),
        ({"to_point": "Z"}, "unknown-point"),
        ({"tracks": ["1", "7"]}, "unknown-track"),
        ({"speed": 42}, "invalid-terms"),
        ({"valid_until": "2026-05-31"}, "invalid-terms"),
    ],
)
def test_a_restriction_that_cannot_be_is_rejected_with_its_cause(terms, rule):
    railway = RestrictedRailway(*railway_line(*"ABCD")[:4], section("A", "B"), section("C", "D"))
    assert rejection(railway.impose, **{"from_km": 1, "to_km": 2} | terms).startswith(rule)


def test_the_note_can_change_at_any_time_and_nothing_else_after_the_lifting():
    railway = RestrictedRailway(*railway_line(*"AB"))
    first = railway.impose(1, 2, valid_from="2026-05-01")
    assert railway.ask("amend", "R1", speed_kmh=50) is first
    assert railway.ask("lift", "R1").days.last == date(2026, 5, 31)
    railway.publish(*railway_line(*"XY", line="2"))
    assert railway.ask("amend", "R1", note="Rail replaced").revision == 3
    assert rejection(railway.ask, "amend", "R1", speed_kmh=30).startswith("already-lifted")
    assert rejection(railway.ask, "impose", "R1").startswith("id-in-use")
    assert rejection(railway.ask, "lift", "R9").startswith("unknown-restriction")
