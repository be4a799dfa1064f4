from datetime import date

from rinf_contracts.differences import compare, in_words, kind_of_change
from rinf_contracts.network import Kind
from rinf_contracts.values import Period
from tests.harness.in_memory.dataset_files import read
from tests.harness.networks import dataset, parameter, section, track

SPEED = "1.1.1.1.2.5"
MARCH = Period(date(2027, 3, 1), date(2027, 3, 31))
SLOW_IN_MARCH = (
    track(valid=(None, "2027-02-28")),
    track(speed=80, valid=("2027-03-01", "2027-03-31")),
    track(valid=("2027-04-01",)),
)


def sections(*written):
    return [part for part in read(dataset(*written)) if part.kind is Kind.SECTION]


def tracks(*written, valid=()):
    return sections(section("A", "B", *written, valid=valid))


def values(differences):
    return [
        (found.parameter, [e.value for e in found.before], [e.value for e in found.after], found.period)
        for found in differences
    ]


def test_order_is_no_difference():
    assert compare(tracks(track("1"), track("2")), tracks(track("2"), track("1"))) == []


def test_another_spelling_is_notation():
    assert kind_of_change(compare(tracks(track(speed=60)), tracks(track(speed="060")))) == "notation"


def test_new_dates_alone_are_a_change_of_validity():
    old = tracks(track(valid=("2020-01-01", "2020-12-31")), valid=("2020-01-01", "2020-12-31"))
    new = tracks(track(valid=("2021-01-01",)), valid=("2021-01-01",))
    assert [found.kind for found in compare(old, new)] == ["validity", "validity"]


def test_new_dates_do_not_hide_a_new_value():
    old, new = tracks(valid=("2020-01-01", "2020-12-31")), tracks(track(speed=80), valid=("2021-01-01",))
    assert kind_of_change(compare(old, new)) == "values"


def test_a_temporary_value_is_one_difference_for_its_days():
    differences = compare(tracks(), tracks(*SLOW_IN_MARCH))
    assert values(differences) == [(SPEED, ["100"], ["80"], MARCH)]
    assert in_words(differences[0], "A to B", today=date(2027, 1, 1)) == (
        "Maximum permitted speed, track 1, A to B: 100 → 80 km/h from 1 March 2027 until 31 March 2027"
    )


def test_undoing_a_temporary_value_concerns_only_its_days():
    assert values(compare(tracks(*SLOW_IN_MARCH), tracks())) == [(SPEED, ["80"], ["100"], MARCH)]


def test_the_same_change_in_consecutive_periods_is_told_once():
    old = sections(section("A", "B", valid=(None, "2026-12-31")), section("A", "B", valid=("2027-01-01",)))
    assert values(compare(old, tracks(track(speed=80)))) == [(SPEED, ["100"], ["80"], Period())]


def test_a_track_that_comes_changes_the_values_of_its_section():
    differences = compare(tracks(), tracks(track("1"), track("2")))
    assert [(found.kind, found.path[0].id) for found in differences] == [("added", "2")]
    assert kind_of_change(differences) == "values"
    assert kind_of_change(compare([], tracks())) == "added"
    assert kind_of_change(compare(tracks(), [])) == "withdrawn"


def test_namesakes_are_not_compared_with_each_other():
    old = tracks(track(speed=80, valid=("2020-01-01",)), track(valid=("2020-01-01",)))
    new = tracks(track(valid=("2021-01-01",)), track(speed=80, valid=("2021-01-01",)))
    assert kind_of_change(compare(old, new)) == "validity"
    assert [found.kind for found in compare(tracks(track(speed=80), track()), tracks())] == ["withdrawn"]


def test_a_second_description_does_not_make_an_element_new():
    twice = sections(section("A", "B"), section("A", "B", length=11))
    assert kind_of_change(compare(tracks(), twice)) == "values"


def test_an_unknown_parameter_goes_by_its_id():
    (found,) = compare(tracks(), tracks(track("1", parameter("Own", "x"))))
    assert in_words(found, "A to B", today=date(2027, 1, 1)) == "Own, track 1, A to B: missing → x"


def test_the_same_value_for_another_set_names_the_sets():
    first, second = (parameter("Own", "x", set=name) for name in "ab")
    (found,) = compare(tracks(track("1", first)), tracks(track("1", first, second)))
    assert in_words(found, "A to B", today=date(2027, 1, 1)).endswith(": x for a → x for a, b")
