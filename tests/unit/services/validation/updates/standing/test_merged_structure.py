import json
from datetime import date, timedelta
from random import Random

import pytest

from rinf_contracts.values import Period, joined
from rinf_validation.updates.three_way.dates import without
from tests.harness.in_memory.merging import MergingNetwork
from tests.harness.networks import point, section, track
from tests.unit.services.validation.updates.standing.releases import (
    AB,
    BC,
    CD,
    on,
    release,
    sections,
    speed,
    values,
)

SPLIT = on(AB, "split", at="X", km=4, content={"name": "New"})


@pytest.fixture
def network():
    return MergingNetwork(release())


def split_at(id, year):
    valid = (f"{year}-01-01", f"{year}-12-31")
    more = [
        point(id, at=(50.03, 14), km=4, valid=valid),
        section("A", id, valid=valid),
        section(id, "B", valid=valid),
    ]
    return release(year, without=["AB"], more=more)


def test_an_added_track_follows_the_dates_of_its_section_until_the_file_has_it(network):
    dates = {"valid_from": "2040-01-01", "valid_until": "2040-12-31"}
    network.update(on(AB, "add", track="2", content=dates), speed(80, track="2"))
    assert network.submit(release(2041), keep_updates=True).told == [("kept", False, "added", "missing")]
    assert values(network, "2041-12-31", track="2") == ["80"]

    tracks = [track(), track("2", speed=90, valid=("2042-01-01", "2042-12-31"))]
    decided = network.submit(release(2042, tracks=tracks), keep_updates=True)
    assert decided.told == [("undone", True, "80 km/h", "90 km/h"), ("caught_up", False, "added", "missing")]
    assert values(network, "2042-06-01", track="2") == ["90"]


@pytest.mark.parametrize("dates", [{}, {"effective_from": "2040-06-01"}])
def test_a_withdrawn_section_does_not_come_back(network, dates):
    network.update(on(CD, "withdraw"), **dates)
    for year in 2041, 2042:
        assert network.submit(release(year, others=120), keep_updates=True).told[0][:2] == ("kept", False)
        assert sections(network, f"{year}-06-01") == ["AB", "BC"]
    assert network.submit(release(2043), dry_run=True).told == [("undone", False, "withdrawn", "present")]
    assert network.submit(release(2043, without=["CD"]), keep_updates=True).told[0][0] == "caught_up"


def test_a_closure_for_a_time_ends_when_it_was_meant_to(network):
    network.update(on(CD, "withdraw"), effective_from="2040-12-01", effective_until="2041-01-15")
    network.submit(release(2041), keep_updates=True)
    assert (sections(network, "2041-01-15"), sections(network, "2041-01-16")) == (
        ["AB", "BC"],
        ["AB", "BC", "CD"],
    )


def test_a_renewal_stands_until_the_file_goes_as_far(network):
    network.update({"op": "renew", "valid_until": "2045-12-31"})
    decided = network.submit(release(2041, speed=120), keep_updates=True)
    assert [told[:3] for told in decided.told] == [("kept", False, "from 2041-01-01 until 2045-12-31")] * 7
    assert values(network, "2045-12-31") == ["120"]
    assert len(network.parts(*AB)) == 1
    assert {told[0] for told in network.submit(release(2046), keep_updates=True).told} == {"overtaken"}
    assert network.updated == {}


def test_a_file_that_withdraws_an_updated_section_is_a_conflict(network):
    network.update(speed(80, CD))
    file = release(2041, without=["CD"])
    decided = network.submit(file, keep_updates=True, dry_run=True)
    assert decided.told == [("undone", True, "80 km/h", "missing")]
    network.submit(file, keep=[decided.values[0].id])
    assert values(network, "2040-06-01", identity=CD) == ["80"]


@pytest.mark.parametrize("dates", [{}, {"effective_from": "2040-06-01"}])
def test_a_split_stands_as_a_whole_and_takes_the_dates_of_each_release(network, dates):
    network.update(SPLIT, **dates)
    for year in 2041, 2042:
        decided = network.submit(release(year), keep_updates=True)
        assert {(each.id, each.outcome) for each in decided.values} == {(decided.values[0].id, "kept")}
        assert sections(network, f"{year}-12-31") == ["AX", "BC", "CD", "XB"]
        assert values(network, f"{year}-12-31", identity=("1", "A", "X")) == ["100"]
    assert network.submit(release(2042), keep_updates=True).status == "unchanged"


@pytest.mark.parametrize(
    ("file", "result"),
    [
        (release(2041).replace(b'SOLLength Value="10"', b'SOLLength Value="11"'), ["AB", "BC", "CD"]),
        (split_at("Y", 2041), ["AY", "BC", "CD", "YB"]),
    ],
    ids=["another length", "another split"],
)
def test_a_split_that_the_file_contradicts_is_undone_as_a_whole(network, file, result):
    network.update(SPLIT)
    network.update(on(("1", "A", "X"), "split", at="Z", km=2, content={"name": "Newer"}))
    network.submit(release(start="02-01"), keep_updates=True)
    decided = network.submit(file, keep_updates=True)
    assert len({each.id for each in decided.values if each.outcome == "undone" and each.conflict}) == 1
    assert "kept" not in [each.outcome for each in decided.values]
    assert sections(network, "2041-06-01") == result
    assert network.parts("X") == network.parts("Z") == []


def test_a_conflict_over_a_split_is_settled_with_one_choice(network):
    network.update(SPLIT)
    network.update(speed(80, ("1", "A", "X")))
    file = release(2041, speed=120)
    first = network.submit(file, dry_run=True, keep_updates=True).values[0]
    assert (first.outcome, bool(first.conflict)) == ("undone", True)
    network.submit(file, keep=[first.id])
    speeds = [values(network, "2041-06-01", identity=("1", *ends)) for ends in ("AX", "XB")]
    assert (sections(network, "2041-06-01"), speeds) == (["AX", "BC", "CD", "XB"], [["80"], ["120"]])


@pytest.mark.parametrize(
    ("change", "pieces"),
    [
        (SPLIT, ["1AX", "1XB"]),
        (SPLIT | {"effective_from": "2040-06-01"}, ["1AX", "1XB"]),
        ({"op": "rename", "point": "B", "to": "E"}, ["1AE"]),
        ({"op": "rename", "line": "1", "to": "7"}, ["7AB"]),
    ],
)
def test_what_the_file_changes_in_a_replaced_section_reaches_its_successors(network, change, pieces):
    network.update(change)
    for year, value in (2041, "120"), (2042, "90"):
        decided = network.submit(release(year, speed=value), keep_updates=True)
        assert {each.outcome for each in decided.values} == {"kept"}
        assert [values(network, f"{year}-12-31", identity=tuple(each)) for each in pieces] == [[value]] * len(
            pieces
        )
        assert sum(
            values(network, f"{year}-12-31", identity=key.identity) == [value]
            for key in network.elements
            if len(key.identity) == 3
        ) == len(pieces)


def test_a_join_stands_until_the_file_changes_one_of_its_halves(network):
    network.update({"op": "join", "point": "B"})
    network.submit(release(2041, speed=90, others=90), keep_updates=True)
    assert sections(network, "2041-06-01") == ["AC", "CD"]
    assert values(network, "2041-06-01", identity=("1", "A", "C")) == ["90"]
    assert network.submit(release(2042, speed=60, others=90), keep_updates=True).values[0].conflict
    assert sections(network, "2042-06-01") == ["AB", "BC", "CD"]


def test_a_split_that_the_file_has_made_too_stands_no_more(network):
    network.update(SPLIT)
    decided = network.submit(split_at("X", 2041), keep_updates=True)
    assert "kept" not in [each.outcome for each in decided.values]
    assert (sections(network, "2041-06-01"), network.updated) == (["AX", "BC", "CD", "XB"], {})


def test_a_new_id_is_undone_as_a_whole_if_the_file_builds_on_the_old_one(network):
    network.update({"op": "rename", "point": "D", "to": "E"})
    network.submit(release(2041), keep_updates=True)
    assert sections(network, "2041-06-01") == ["AB", "BC", "CE"]
    decided = network.submit(release(2042, more=[section("D", "A", line="2")]), keep_updates=True)
    assert "which needs the point D" in decided.values[0].conflict
    assert sections(network, "2042-06-01") == ["AB", "BC", "CD", "DA"]


def test_an_added_section_whose_end_the_file_withdraws_is_a_conflict(network):
    network.update(on(("2", "A", "D"), "add", content={"length_km": 30}), speed(80, BC))
    decided = network.submit(release(2041, without=["D", "CD"]), keep_updates=True)
    assert [told[:3] for told in decided.told] == [("undone", True, "added"), ("kept", False, "80 km/h")]


def test_updates_of_the_track_level_network_stand_too():
    def file(length):
        elements = [{"id": "main", "length_m": length}, {"id": "stub", "length_m": 300}]
        relation = {"id": "r1", "element_a": "main", "at_origin_of_a": False, "element_b": "stub"}
        relation |= {"at_origin_of_b": True, "navigability": "Both"}
        network = {"linear_elements": elements, "net_relations": [relation]}
        return json.dumps(
            {"country": "XT", "operational_points": [{"id": "A", "name": "A"}], **network}
        ).encode()

    network = MergingNetwork(file(600))
    network.update({"op": "set", "net_relation": "r1", "parameter": "navigability", "value": "None"})
    decided = network.submit(file(700), keep_updates=True)
    assert [(each.outcome, each.value.element) for each in decided.values] == [("kept", "net relation r1")]
    assert decided.outcome.changes.topology.changed == 1


def test_taking_days_away_agrees_with_sets_of_days():
    random, day = Random(1), date(2040, 1, 1)

    def some():
        starts = random.sample(range(30), random.randrange(4))
        return joined(Period(day + timedelta(n), day + timedelta(n + random.randrange(8))) for n in starts)

    def each_day(periods):
        return {n for first, last in periods for n in range(first.toordinal(), last.toordinal() + 1)}

    for _ in range(300):
        days, taken = some(), some()
        assert each_day(without(days, taken)) == each_day(days) - each_day(taken)


def test_a_scheduled_release_undoes_as_a_whole_a_split_that_a_weekly_file_has_taken_over(network):
    network.update(SPLIT)
    network.update(speed(100, ("1", "A", "X"), parameter="IPP_MaxAltitude"))
    network.submit(split_at("X", 2040))
    assert network.submit(release(2041), keep_since=1).status == "published"
    assert sections(network, "2041-06-01") == ["AB", "BC", "CD"]


def test_a_scheduled_release_does_not_bring_back_a_section_that_was_withdrawn_meanwhile(network):
    network.update(on(CD, "withdraw"))
    network.submit(release(without=["CD"]))
    assert network.submit(release(2041), keep_since=1).status == "published"
    assert sections(network, "2041-06-01") == ["AB", "BC"]


@pytest.mark.parametrize(
    ("change", "file", "result"),
    [
        (speed(30, CD), release(2041, without=["CD", "D"]), ["AB", "BC"]),
        (speed(30), split_at("Y", 2041), ["AY", "BC", "CD", "YB"]),
        (SPLIT, split_at("Y", 2041), ["AY", "BC", "CD", "YB"]),
        (SPLIT, release(2041, without=["AB", "A"]), ["BC", "CD"]),
    ],
    ids=["value on a closed line", "value on a split section", "another split", "split of a closed line"],
)
def test_a_scheduled_release_goes_ahead_without_an_update_for_which_it_has_no_place(
    network, change, file, result
):
    network.update(change)
    decided = network.submit(file, keep_since=1)
    assert (decided.status, decided.outcome.overwrites) == ("published", network.ids)
    assert sections(network, "2041-06-01") == result
    assert sections(network, "2040-06-01") == []
