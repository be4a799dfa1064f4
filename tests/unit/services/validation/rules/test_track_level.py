"""What the rules about the track-level network let pass, beside the planted faults that they find."""

from io import BytesIO

import pytest

from rinf_cli.sample import generate
from rinf_contracts.events import SubmissionOptions
from rinf_contracts.summaries import ChangeSummary, Counts
from rinf_validation.datasets.decision import PublishedState, draft_dataset
from rinf_validation.datasets.outcome import finalise
from tests.harness.builders.track_sample import TrackSample, along, at, element, relation


@pytest.fixture
def sample():
    return TrackSample()


def drafted(file, published=(), **options):
    elements = {revision.key: revision.after for revision in published}
    return draft_dataset(BytesIO(file), PublishedState(elements), SubmissionOptions(**options))


def found(sample):
    groups = drafted(sample.file()).findings.groups()
    return [(group.rule, each.element) for group in groups for each in group.occurrences]


def details(sample):
    return [each.detail for group in drafted(sample.file()).findings.groups() for each in group.occurrences]


def test_a_sound_network_has_no_finding_whatever_its_ids_and_wherever_its_sections_lie(sample):
    assert found(sample) == found(TrackSample().with_iris("https://manager.example/id/")) == []
    sample.unlay()
    assert found(sample) == []


def test_a_sample_country_with_topology_has_no_finding():
    generate(size=40, seed=2)[0].write_with_topology(file := BytesIO())
    assert drafted(file.getvalue()).findings.groups() == []


def test_topology_is_counted_and_a_dataset_without_it_says_nothing_of_it(sample):
    outcome = finalise(drafted(sample.file()), SubmissionOptions())
    assert outcome.changes.model_dump()["topology"] == {"added": 22, "changed": 0, "withdrawn": 0}
    assert (outcome.counts.linear_elements, outcome.counts.free_standing_signals) == (7, 1)
    assert list(ChangeSummary().model_dump()) == ["operational_points", "sections"]
    assert list(Counts().model_dump())[-1] == "parameters"


def test_a_file_that_drops_the_topology_is_rejected_unless_withdrawals_are_allowed(sample):
    published = drafted(sample.file()).revisions
    sample.lists = {key: sample.lists[key] for key in ("operational_points", "sections")}
    [error] = [
        each for each in drafted(sample.file(), published).findings.groups() if each.severity == "error"
    ]
    assert error.message.startswith("The file lacks 7 of the 7 published linear elements")
    assert not drafted(sample.file(), published, allow_withdrawals=True).findings.counts().errors


def test_dropping_only_positioning_systems_is_no_mass_withdrawal(sample):
    sample.lists = {
        key: sample.lists[key] for key in ("operational_points", "sections", "positioning_systems")
    }
    published = drafted(sample.file()).revisions
    sample.remove("line")
    assert not drafted(sample.file(), published).findings.counts().errors


def test_one_id_may_recur_across_kinds_and_periods_but_not_on_one_day_however_it_is_padded(sample):
    sample.add("bridges", {"id": "XTA", "valid_until": "2030-12-31"})
    sample.add("bridges", {"id": "XTA", "valid_from": "2031-01-01"})
    sample.add("switches", {"id": "main"})
    assert found(sample) == []
    sample.add("bridges", {"id": "XTA ", "valid_from": "2035-01-01"})
    assert found(sample) == [("identity-duplicate", "bridge XTA")]


def test_a_long_geometry_fits_in_an_element_and_in_a_reference(sample):
    course = f"LINESTRING({', '.join(f'{6.11 + step / 1e6:.6f} 49.6' for step in range(4000))})"
    sample.add(
        "bridges", {"id": "long", "geometry": course, "references": [{"type": "linear", "geometry": course}]}
    )
    assert found(sample) == []


def test_a_borrowed_parameter_is_checked_but_makes_nothing_mandatory(sample):
    track = sample["XTB"]["tracks"][0]
    track["parameters"] = {"1.1.1.2.2.1.1": "10", "1.1.1.1.2.5": 60}
    assert found(sample) == []
    sample["XTC"]["sidings"][0]["parameters"] = {"1.1.1.1.2.5": 9000, "1.1.1.2.2.5": 5, "1.1.1.2.2.6": 6}
    assert {rule for rule, _ in found(sample)} == {"value-out-of-range", "minimum-above-maximum"}


def test_one_mistake_made_many_times_is_one_group(sample):
    for number in range(300):
        sample.add("switches", {"id": f"s{number}", "references": at(f"gone{number}", 0)})
    [group] = drafted(sample.file()).findings.groups()
    assert (group.rule, group.count, group.occurrences[0].identity) == (
        "reference-dangling",
        300,
        ("switch", "s0"),
    )


@pytest.mark.parametrize(
    ("id", "fields"),
    [
        ("km2", {"system": "none"}),
        ("west", {"element_b": "none"}),
        ("quiet", {"references": along("ab", "none", "bc")}),
        ("road", {"references": at("ab", 1, line_coordinates=[{"post": "none"}])}),
        ("road", {"references": at("ab", 1, line_coordinates=[{"post": "km2", "system": "none"}])}),
    ],
)
def test_each_kind_of_name_may_dangle_and_gives_only_that_finding(sample, id, fields):
    sample.change(id, **fields)
    assert [rule for rule, _ in found(sample)] == ["reference-dangling"]


def test_an_offset_may_be_rounded_but_not_negative(sample):
    sample.change("w1", references=at("main", 600.4))
    assert found(sample) == []
    sample.change("w1", references=at("main", -3))
    assert found(sample) == [("reference-offset-outside", "switch w1")]


@pytest.mark.parametrize("geometry", ["POINT(6 49.6)", "LINESTRING(76000 75000, 76200 75000)", "6 49.6"])
def test_a_linear_element_needs_a_line_in_degrees(sample, geometry):
    sample.change("a", geometry=geometry)
    assert found(sample) == [("topology-field-unreadable", "linear element a")]


def test_a_relation_at_the_wrong_end_is_told_which_ends_meet(sample):
    sample.change("west", at_origin_of_b=False)
    assert details(sample) == [
        "It is 600 m from the origin of main to the end of loop. "
        "Did you mean the origin of main and the origin of loop?"
    ]


def test_relations_may_differ_in_direction_or_in_period(sample):
    sample.change("a-ab", navigability="AB")
    sample.add("net_relations", relation("a", "ab", "BA", id="back"))
    sample.change("c-stub", valid_until="2990-12-31")
    sample.add("net_relations", {**relation("c", "stub", "None", id="later"), "valid_from": "2991-01-01"})
    assert found(sample) == []


def test_a_sequence_is_checked_again_on_the_day_that_a_relation_ends(sample):
    sample.change("loop-bc", valid_until="2990-12-31")
    assert details(sample) == ["No train gets from loop to bc on 2991-01-01."]


def test_a_sequence_cannot_leave_an_element_where_it_entered(sample):
    sample.change("quiet", references=along("main", "ab", "loop"))
    assert details(sample) == ["No train gets from main over ab to loop."]


def test_an_element_may_start_later_than_its_users_if_that_day_has_passed(sample):
    sample.change("main", valid_from="2019-01-01")
    assert found(sample) == []


def test_a_network_may_have_linear_elements_only_in_its_stations(sample):
    sample.unlay()
    sample.remove(
        "ab", "bc", "a-ab", "ab-main", "ab-loop", "main-bc", "loop-bc", "bc-c", "km2", "road", "quiet"
    )
    assert found(sample) == []


def test_linear_elements_without_any_relation_only_give_courses(sample):
    sample.remove("quiet")
    del sample.lists["net_relations"]
    assert found(sample) == []


def test_a_halt_may_lie_on_only_one_of_two_tracks(sample):
    sample.add("linear_elements", element("second", 100, 4300))
    sample["XTA", "XTB"]["tracks"].append({"id": "2", "direction": "30", "references": along("second")})
    sample.change("XTB", tracks=None, references=at("main", 300))
    assert found(sample) == []


def test_a_track_on_the_elements_of_the_next_section_is_off_its_point(sample):
    sample["XTA", "XTB"]["tracks"][0]["references"] = along("bc")
    assert found(sample) == [("section-track-off-point", "section XTA to XTB of line 1, track 1")]


def test_a_station_track_that_is_shut_off_at_both_ends_is_unreachable(sample):
    sample.change("ab-loop", navigability="None")
    sample.change("loop-bc", navigability="None")
    assert found(sample) == [("track-unreachable", "operational point XTB, track 2")]
    sample.unlay()
    assert found(sample) == [("track-unreachable", "operational point XTB, track 2")]
