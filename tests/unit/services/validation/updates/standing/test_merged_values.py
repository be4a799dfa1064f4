import pytest

from tests.harness.in_memory.merging import MergingNetwork
from tests.harness.networks import parameter, track
from tests.unit.services.validation.updates.standing.releases import AB, BC, on, release, speed, values


@pytest.fixture
def network():
    return MergingNetwork(release())


@pytest.mark.parametrize("year", [2040, 2041])
def test_by_default_the_file_wins_and_says_what_it_undoes_in_no_finding(network, year):
    findings = network.submit(release(year), dry_run=True).findings
    network.update(speed(80))
    decided = network.submit(release(year))
    assert decided.findings == findings
    assert (decided.status, decided.told) == ("published", [("undone", False, "80 km/h", "100 km/h")])
    value = decided.values[0].value
    assert (value.element, value.part, value.parameter) == (
        "section A to B of line 1",
        "track 1",
        "1.1.1.1.2.5",
    )
    assert value.updates == decided.outcome.overwrites == network.ids
    assert values(network, f"{year}-06-01") == ["100"]
    assert network.submit(release(year + 1), keep_updates=True).told == []


def test_an_update_stands_through_releases_with_new_dates_until_one_catches_up(network):
    network.update(speed(80))
    for year, start in (2040, "05-08"), (2041, "02-01"), (2043, "01-01"):
        decided = network.submit(release(year, start=start, others=year - 1900), keep_updates=True)
        assert (decided.told, decided.outcome.overwrites) == ([("kept", False, "80 km/h", "100 km/h")], [])
        assert decided.values[0].value.updates == network.ids
        assert [len(each.parts) for each in network.parts(*AB)] == [1]
        assert values(network, f"{year}-12-31") == ["80"]
        assert values(network, f"{year}-12-31", identity=BC) == [str(year - 1900)]
    assert network.submit(release(2044, speed="080"), keep_updates=True).told[0][0] == "caught_up"
    assert network.submit(release(2045), keep_updates=True).told == []
    assert values(network, "2045-06-01") == ["100"]


def test_the_same_file_again_is_unchanged_and_so_is_one_that_catches_up(network):
    network.update(speed(80), effective_from="2040-03-01")
    assert network.submit(release(), keep_updates=True).status == "unchanged"
    assert network.submit(release(2041), keep_updates=True).status == "published"
    assert network.submit(release(2041), keep_updates=True).status == "unchanged"
    assert network.submit(release(2041, speed=80), keep_updates=True).status == "unchanged"
    assert network.updated == {}


def test_a_file_that_changes_the_value_wins_unless_the_conflict_is_settled(network):
    network.update(speed(80), speed(70, BC))
    changed = release(2041, speed=120, others=130)
    checked = network.submit(changed, keep_updates=True, dry_run=True)
    assert checked.told == [("undone", True, "80 km/h", "120 km/h"), ("undone", True, "70 km/h", "130 km/h")]

    network.submit(changed, keep_updates=True, keep=[checked.values[0].id])
    assert (values(network, "2041-06-01"), values(network, "2041-06-01", identity=BC)) == (["80"], ["130"])
    assert network.submit(changed, keep_updates=True).told == [("kept", False, "80 km/h", "120 km/h")]


def test_one_standing_value_is_given_up_and_an_unknown_id_rejects(network):
    network.update(speed(80), speed(70, BC))
    first, _ = network.submit(release(), keep_updates=True, dry_run=True).values
    assert "standing-value-unknown" in network.submit(release(), keep=["0" * 12]).findings
    network.submit(release(), keep_updates=True, take_file=[first.id])
    assert (values(network, "2040-06-01"), values(network, "2040-06-01", identity=BC)) == (["100"], ["70"])


def test_a_dataset_may_keep_updates_or_refuse_a_file_that_undoes_them(network):
    network.update(speed(80))
    refused = network.submit(release(2041), policy="refuse")
    [occurrence] = refused.findings["file-undoes-updates"].occurrences
    assert refused.status == "rejected"
    assert (
        "track 1, section A to B of line 1: 80 km/h in the update, 100 km/h in the file" in occurrence.detail
    )

    def outcome(file=None, **options):
        decided = network.submit(file or release(2041), dry_run=True, **options)
        return decided.status, decided.told[0][0]

    assert outcome(policy="keep") == outcome(policy="refuse", keep_updates=True) == ("checked", "kept")
    assert outcome(policy="keep", keep_updates=False) == ("checked", "undone")
    assert outcome(policy="refuse", keep_updates=False) == ("checked", "undone")
    assert outcome(policy="refuse", take_file=[refused.values[0].id]) == ("checked", "undone")
    assert outcome(release(speed=120), policy="refuse", keep_updates=True) == ("rejected", "undone")


def test_updates_after_a_release_was_scheduled_stay_and_win(network):
    network.update(speed(70, BC))
    network.update(speed(80))
    network.submit(release(2041, speed=120), keep_updates=False, keep_since=2)
    assert (values(network, "2041-06-01"), values(network, "2041-06-01", identity=BC)) == (["80"], ["100"])


@pytest.mark.parametrize("weekly_year", [2040, 2041])
def test_a_scheduled_release_leaves_an_update_that_a_weekly_file_has_caught_up_with(network, weekly_year):
    network.update(speed(30), speed(30, BC))
    network.submit(release(weekly_year, speed=30))
    decided = network.submit(release(2041), keep_since=1)
    assert decided.told == [("kept", False, "30 km/h", "100 km/h")]
    assert values(network, "2041-06-01", identity=BC) == ["100"]
    assert (decided.values[0].value.updates, values(network, "2041-06-01")) == (network.ids, ["30"])
    assert network.submit(release(2042), keep_updates=True).told == decided.told


def test_a_scheduled_release_does_not_bring_back_a_value_that_was_reverted_meanwhile(network):
    network.revert(network.update(speed(160)))
    network.submit(release(2041, speed=160), keep_since=2)
    assert values(network, "2041-06-01") == ["100"]


def test_a_scheduled_release_replaces_what_a_weekly_file_has_changed_since_an_update(network):
    network.update(speed(30))
    network.submit(release(speed=50))
    assert network.submit(release(2041), keep_since=1).told == []
    assert values(network, "2041-06-01") == ["100"]


def test_the_last_of_several_updates_answers_for_the_value_and_a_reverted_one_does_not_stand(network):
    network.update(speed(80))
    network.update(speed(60))
    network.revert(network.update(speed(70, BC)))
    decided = network.submit(release(2041), keep_updates=True)
    assert decided.told == [("kept", False, "60 km/h", "100 km/h")]
    assert decided.values[0].value.updates == [network.ids[1]]


@pytest.mark.parametrize("dates", [{}, {"effective_from": "2040-03-01"}])
def test_an_update_that_a_release_has_carried_to_new_dates_is_reverted_there(network, dates):
    draft = network.update(speed(80), **dates)
    network.submit(release(2041), keep_updates=True)
    network.revert(draft)
    assert values(network, "2041-06-01") == ["100"]


@pytest.mark.parametrize(
    ("first", "last", "outcome", "speeds"),
    [
        ("2040-03-01", None, "kept", ["80", "80"]),
        ("2040-12-01", "2041-01-15", "kept", ["80", "100"]),
        ("2040-12-01", "2040-12-31", "overtaken", ["100", "100"]),
        ("2040-03-01", "2040-03-31", "overtaken", ["100", "100"]),
    ],
)
def test_a_dated_update_reaches_into_the_next_release_as_far_as_it_was_meant(
    network, first, last, outcome, speeds
):
    network.update(speed(80), effective_from=first, effective_until=last)
    assert network.submit(release(start="02-01"), keep_updates=True).told[0][0] == "kept"
    assert (values(network, "2040-02-01"), values(network, first)) == (["100"], ["80"])
    assert [told[0] for told in network.submit(release(2041), keep_updates=True).told] == [outcome]
    assert values(network, "2041-01-15") + values(network, "2041-01-16") == speeds


def test_a_dated_update_beyond_the_end_of_the_file_is_a_conflict():
    network = MergingNetwork(release().replace(b"2040-12-31", b"2045-12-31"))
    network.update(speed(80), effective_from="2043-03-01", effective_until="2043-03-31")
    assert network.submit(release(), keep_updates=True).told == [("undone", True, "80 km/h", "missing")]


def test_a_file_conflicts_only_on_the_days_for_which_it_announces_another_value(network):
    network.update(speed(80))
    periods = [
        track(valid=("2040-01-01", "2040-06-30")),
        track(speed=140, valid=("2040-07-01", "2040-12-31")),
    ]
    decided = network.submit(release(tracks=periods), keep_updates=True)
    assert decided.told == [("undone", True, "80 km/h", "140 km/h"), ("kept", False, "80 km/h", "100 km/h")]
    assert values(network, "2040-06-30") + values(network, "2040-07-01") == ["80", "140"]


def test_another_spelling_is_no_conflict_and_nobody_is_told_of_it(network):
    network.update(speed(80))
    assert network.submit(release(speed="0100"), keep_updates=True).told[0][:2] == ("kept", False)

    network = MergingNetwork(release(speed="0100"))
    network.send(release(speed=100).replace(b"<MemberStateCode", b"<!--").replace(b'"1.0"/>', b"-->"))
    assert values(network, "2040-06-01") == ["100"]
    assert network.submit(release(speed="0100"), policy="refuse", dry_run=True).status == "checked"
    assert network.submit(release(2041, speed="0100"), keep_updates=True).told == []
    assert values(network, "2041-06-01") == ["100"]


def supply(name, code, current):
    return [parameter("ECS_VoltFreq", code, set=name), parameter("ECS_MaxTrainCurrent", current, set=name)]


def test_each_set_is_merged_by_itself_and_keeps_its_tie_under_a_new_name():
    network = MergingNetwork(release(2040, *supply("ac", "AC10", 800), *supply("dc", "DC30", 2000)))
    network.update(on(AB, track="1", parameter="ECS_MaxTrainCurrent", set="ac", value=600))
    decided = network.submit(
        release(2041, *supply("25kV", "AC10", 800), *supply("dc", "DC30", 3000)), keep_updates=True
    )
    assert [told[:2] for told in decided.told] == [("kept", False)]
    entries = network.entries(AB, "ECS_MaxTrainCurrent", inside=["1"], on="2041-06-01")
    assert [(each.set, each.value) for each in entries] == [("25kV", "600"), ("dc", "3000")]


def test_a_list_is_one_value_and_keeps_its_order():
    def gradients(*each):
        return [parameter("ILL_GradProfile", value) for value in each]

    filed = gradients("+1.0(+0.000)", "+2.0(+1.000)", "+3.0(+2.000)", "+4.0(+3.000)")
    network = MergingNetwork(release(2040, *filed))
    network.update(on(AB, track="1", parameter="ILL_GradProfile", entry_number=2, value="+9.0(+1.000)"))
    [(*_, ours, theirs)] = network.submit(release(2041, *filed), keep_updates=True).told
    assert [text[:2] for text in values(network, "2041-06-01", "ILL_GradProfile")] == ["+1", "+9", "+3", "+4"]
    assert ("9" in ours, "4.0" in ours, ours.endswith("(of 4 entries)"), "2" in theirs) == (
        True,
        False,
        True,
        True,
    )
    assert network.submit(release(2042, *filed[:3]), keep_updates=True).told[0][:2] == ("undone", True)


def test_tracks_that_share_an_id_are_told_apart_by_their_content():
    twins = [track(speed=100), track("1", parameter("IPP_MaxAltitude", 300), speed=120)]
    network = MergingNetwork(release(tracks=twins))
    network.update(speed(80), effective_from="2040-03-01")
    network.submit(release(2040, start="02-01", tracks=twins[::-1]), keep_updates=True)
    assert (sorted(values(network, "2040-02-01")), values(network, "2040-03-01")) == (
        ["100", "120"],
        ["80", "80"],
    )
    assert values(network, "2040-03-01", "IPP_MaxAltitude") == ["300"]


def test_the_rules_and_the_counts_see_the_merged_dataset_with_the_lines_of_the_file():
    file = release(2040, parameter("IPP_MaxAltitude", "high"), speed="fast")
    network = MergingNetwork(file)
    network.update(speed(80), on(AB, track="1", parameter="ITP_NomGauge", value="1435"))
    plain, merged = (network.submit(file, keep_updates=keep, dry_run=True) for keep in (False, True))

    def faults(decided):
        return {(o.value, o.line) for group in decided.groups for o in group.occurrences if o.value}

    line = file[: file.index(b"high")].count(b"\n") + 1
    assert faults(plain) - faults(merged) == {("fast", line)}
    assert ("high", line) in faults(merged)
    assert merged.outcome.counts.parameters == plain.outcome.counts.parameters + 1


@pytest.mark.parametrize("year", [2040, 2041])
def test_a_file_is_stale_if_it_would_undo_what_came_after_its_base_version(network, year):
    network.update(speed(80))
    stale = network.submit(release(year), base_version=1)
    assert "100 → 80 km/h" in stale.findings["file-stale"].occurrences[0].detail
    assert network.submit(release(year), base_version=0).status == "rejected"
    for file, options in (release(year, speed=80), {}), (release(year), {"keep_updates": True}):
        assert network.submit(file, base_version=1, dry_run=True, **options).status == "checked"
    assert network.submit(release(year), base_version=2).status == "published"
    assert "file-stale" in network.submit(release(year, speed=80), base_version=2).findings
