from datetime import date

from rinf_query.consumers.watched_routes import wording
from rinf_query.planning.saved_routes.outlook import Standing, diff_outlooks, extend
from rinf_query.tables.undertakings.check_queue import change_since


def outlook(**verdicts):
    """`d5="incompatible"` is the verdict from 5 March on."""
    standings = []
    for day, verdict in verdicts.items():
        extend(standings, Standing(first_day=date(2030, 3, int(day[1:])), verdict=verdict))
    return standings


def told(before, after):
    return [wording.summary("R", turn, after[0].first_day) for turn in diff_outlooks(before, after)]


ANNOUNCED = outlook(d1="compatible", d5="incompatible", d9="compatible")


def test_a_restriction_that_comes_and_goes_as_announced_is_no_news():
    assert told(ANNOUNCED, outlook(d5="incompatible", d9="compatible")) == []
    assert told(ANNOUNCED, outlook(d9="compatible")) == []


def test_a_prolonged_restriction_is_news_for_the_added_days():
    assert told(ANNOUNCED, outlook(d6="incompatible", d12="compatible")) == [
        "R: incompatible from 9 March 2030 until 11 March 2030 (was compatible)"
    ]


def test_a_restriction_that_is_called_off_is_mended():
    assert told(ANNOUNCED, outlook(d2="compatible")) == [
        "R: mended, compatible from 5 March 2030 until 8 March 2030 (was incompatible)"
    ]


def test_a_lasting_change_is_one_period_across_the_days_already_announced():
    assert told(ANNOUNCED, outlook(d1="incompatible")) == ["R: incompatible from today (was compatible)"]


def test_what_changed_just_after_saving_is_put_down_to_the_newer_version():
    cause = change_since({"CZ": 4, "SK": 2}, {"AT": 9, "CZ": 4, "SK": 3})
    assert (cause.kind, cause.dataset, cause.version) == ("change", "SK", 3)
    assert change_since({"CZ": 4}, {"AT": 9, "CZ": 4}).dataset == "AT"
    assert change_since({"CZ": 4}, {"CZ": 4}).version is None
