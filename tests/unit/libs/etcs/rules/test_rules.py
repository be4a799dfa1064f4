import pytest

from rinf_etcs.example import example
from rinf_etcs.rules import RULES, check
from tests.harness.builders.etcs_layouts import Plan
from tests.unit.libs.etcs.rules import balise_pairs, border_pairs
from tests.unit.libs.etcs.rules.layout_pairs import line, station_track

PAIRS = balise_pairs.pairs + border_pairs.pairs


def findings(report, rule):
    return [finding for finding in report.findings if finding.rule == rule]


def missing(report, rule):
    assert rule not in report.checked
    return next(each.missing for each in report.not_checked if each.rule == rule)


@pytest.mark.parametrize("pair", PAIRS, ids=lambda pair: f"{pair.rule}:{pair.plan.__name__}")
def test_one_layout_keeps_the_rule_and_the_other_just_breaks_it(pair):
    kept, broken = (check(pair.plan(figure).build()) for figure in (pair.keeps, pair.breaks))
    assert findings(kept, pair.rule) == []
    assert pair.rule in kept.checked
    assert any(pair.says in each.message for each in findings(broken, pair.rule)), findings(broken, pair.rule)


def test_no_rule_lacks_a_pair():
    assert sorted({pair.rule for pair in PAIRS}) == sorted(rule.id for rule in RULES)


def test_the_example_keeps_every_rule():
    report = check(example())
    assert (report.findings, report.not_checked) == ([], [])
    assert len(report.checked) == len(RULES)


def test_a_finding_names_its_clause_and_its_kilometre_beyond_a_jump():
    report = check(station_track().jump(800, 20.0).group(600).build())
    [finding] = findings(report, "group-before-exit-signal")
    assert (finding.clause, finding.severity, finding.subject) == ("3.17.3 a", "error", "L")
    assert (finding.track, finding.at_m, finding.km, finding.direction) == ("T", 900, 20.1, "forward")


def test_a_distance_runs_on_into_a_track_that_is_measured_the_other_way():
    plan = Plan().track("far", 1000).group(900).track("T", 500).join("far", "T", ("end", "end"))
    report = check(plan.signal(400, "exit", "backward").build())
    assert findings(report, "group-before-exit-signal") == []
    assert "group-before-exit-signal" in report.checked


def test_a_rule_that_lacks_a_cz_value_is_not_checked():
    report = check(line().border(1000, "exit", class_b_speed_kmh=200).build())
    assert missing(report, "exit-class-b-speed") == "CZ_V_STMLS"
    assert findings(report, "exit-class-b-speed") == []


def test_without_the_figure_for_its_exception_a_rule_is_neither_passed_nor_broken():
    report = check(station_track(longest_train_m=None).build())
    assert missing(report, "group-before-exit-signal") == "line.longest_train_m (L)"
    assert findings(report, "group-before-exit-signal") == []


def test_an_approach_that_leaves_the_layout_is_not_checked():
    report = check(line().at("level_crossings", 100).group(500).build())
    assert "the track up to 550 m before" in missing(report, "group-before-level-crossing")


def test_what_is_known_is_still_found_when_something_else_is_missing():
    report = check(line().group(100, ice_protection=None).group(200, ice_protection=False).build())
    assert missing(report, "ice-protection") == "ice_protection (balise_groups-1)"
    assert [each.at_m for each in findings(report, "ice-protection")] == [200]


def test_a_station_whose_tracks_have_no_known_ends_is_not_checked():
    report = check(Plan().track("T", 900, "station", station="A").build())
    assert missing(report, "group-at-track-end") == "the exit or route signals of the station (T)"


def test_a_board_with_no_known_speed_before_it_is_not_checked():
    report = check(line(speed_kmh=None).speed(2000, 40).build())
    assert "line.speed_kmh" in missing(report, "group-before-speed-drop")


def test_the_search_for_a_border_ends_on_a_ring():
    plan = line().join("T", "T").at("level_crossings", 100).track("apart", 900).border(100, "entry")
    assert len(findings(check(plan.build()), "group-before-level-crossing")) == 2
