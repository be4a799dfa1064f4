import io
from datetime import date

import pytest

from rinf_cli.sample import demo_datasets
from rinf_query.tables.submissions.standing_findings import WHOLE_NETWORK_RULES
from rinf_validation.formats.datasets.reader import read_dataset
from rinf_validation.rules.findings import Rule
from rinf_validation.rules.geography import lengths, positions
from rinf_validation.rules.runner import RuleRunner
from rinf_validation.rules.topology import connectivity
from tests.harness.networks import dataset, point, railway_line, section

MODULES = (lengths, positions, connectivity)
RULES = {rule.id for module in MODULES for rule in vars(module).values() if isinstance(rule, Rule)}
A, B, C, D, AB, BC, CD = railway_line("A", "B", "C", "D")


def b_at(*position, km=10, valid=()):
    return point("B", at=position, km=km, valid=valid)


FAULTS = {
    "line-gap": [A, B, C, D, AB, CD],
    "kilometre-mismatch": [A, b_at(50.085, 14, km=36.2), section("A", "B", length=14.7)],
    "section-length-not-positive": [A, B, section("A", "B", length=0)],
    "section-length-in-metres": [A, b_at(50.008, 14, km=0.955), section("A", "B", length="955.0")],
    "section-too-short": [A, b_at(50.315, 14), section("A", "B", length=3)],
    "section-too-long": [A, B, section("A", "B", length=100)],
    "section-loop": [A, section("A", "A", length=0)],
    "position-zero": [A, b_at(0, 0), C, AB, BC],
    "position-swapped": [A, b_at(14, 50.085), C, AB, BC],
    "position-out-of-range": [A, b_at(500.85, 14), C, AB, BC],
    "position-outlying": [A, b_at(50.085, -14), C, D, AB, BC, CD],
    "position-misplaced": [A, b_at(50.085, 14.5), C, AB, BC],
    "point-unconnected": [A, B, C, AB],
    "identity-padding-twin": [A, B, point("B ", at=(50.085, 14), km=10), AB],
}


def found(file, **options):
    inspection = RuleRunner(today=date(2026, 6, 1), **options)
    for located in read_dataset(io.BytesIO(file)):
        inspection.add_element(located)
    groups = inspection.finish(()).groups()
    return [(group.rule, place) for group in groups if group.rule in RULES for place in group.occurrences]


@pytest.mark.parametrize("rule", sorted(RULES))
def test_one_fault_gives_one_finding_with_its_element_and_line(rule):
    [(reported, place)] = found(dataset(*FAULTS[rule]))
    assert reported == rule
    assert place.identity and place.line


@pytest.mark.parametrize("rule", sorted(RULES))
def test_an_update_is_checked_by_every_rule_but_those_whose_findings_it_leaves_standing(rule):
    reported = [name for name, _ in found(dataset(*FAULTS[rule]), whole=False)]
    assert (rule in reported) == (rule not in WHOLE_NETWORK_RULES)


def test_a_length_in_metres_gets_the_kilometres_suggested():
    [(_, place)] = found(dataset(*FAULTS["section-length-in-metres"]))
    assert "0.955?" in place.detail


def test_one_wrong_kilometre_is_blamed_on_its_point_and_not_on_both_sections():
    [(_, place)] = found(dataset(A, b_at(50.085, 14, km=100), C, AB, BC))
    assert place.identity == ("B",)


def test_a_point_with_both_kilometres_of_a_jump_is_sound():
    jump = point(
        "B", at=(50.085, 14), km=10, inside='<OPRailwayLocation Kilometer="50" NationalIdentNum="1"/>'
    )
    assert found(dataset(A, jump, point("C", at=(50.17, 14), km=60), AB, BC)) == []


def test_a_section_is_measured_between_the_points_of_its_own_period():
    before, after = (None, "2026-12-31"), ("2027-01-01",)
    points = [A, b_at(50.085, 14, valid=before), b_at(50.3, 14, km=35, valid=after)]
    sections = [section("A", "B", valid=before), section("A", "B", length=35, valid=after)]
    assert found(dataset(*points, *sections)) == []


def test_a_lapsed_section_leaves_a_gap_and_one_that_came_late_does_not():
    lapsed, late = section("B", "C", valid=(None, "2020-01-01")), section("B", "C", valid=("2020-01-01",))
    assert [rule for rule, _ in found(dataset(A, B, C, D, AB, lapsed, CD))] == ["line-gap"]
    assert found(dataset(A, B, C, D, AB, late, CD)) == []


def test_the_sample_networks_are_sound():
    assert [finding for _, file in demo_datasets() for finding in found(file)] == []
