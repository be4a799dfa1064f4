"""Filters and the calendar, without a server."""

from datetime import UTC, date, datetime
from uuid import uuid4

import pytest

from rinf_contracts.differences import compare
from rinf_contracts.network import key_of
from rinf_contracts.records import encode_parts
from rinf_contracts.values import Position
from rinf_notify.changes.facts import build_change
from rinf_notify.changes.model import ChangeSet
from rinf_notify.changes.upcoming import differences_on, next_change_day
from rinf_notify.matching.filters import Filter
from rinf_notify.matching.index import ActiveSubscription, SubscriptionIndex, positions_by_key
from rinf_notify.matching.matcher import Matcher
from rinf_notify.matching.saved_routes import mark_replacements
from tests.harness.in_memory.updates import Network
from tests.harness.networks import dataset, point, section, track

NOW = datetime(2027, 1, 1, tzinfo=UTC)
A, B = "XT0000A", "XT0000B"


def parts(speed=100, valid=()):
    file = dataset(point(A), point(B, at=(50.085, 14.0)), section(A, B, track(speed=speed), valid=valid))
    return Network(file).parts("1", A, B)


def changed(before, after):
    change = build_change("XT", key_of((before or after)[0]), before + after, compare(before, after))
    change.places = [(Position(50, 14), Position(52, 16))]
    return ChangeSet(
        id=uuid4(),
        dataset="XT",
        country="XT",
        version=2,
        takes_effect=False,
        day=NOW.date(),
        created_at=NOW,
        changes=[change],
    )


def candidates(change_set, *filters, since=NOW):
    index = SubscriptionIndex()
    for filter in filters:
        index.add(ActiveSubscription(uuid4(), uuid4(), since, Matcher(Filter(**filter))))
    return index.candidates(positions_by_key(change_set), NOW)


def alerts(change_set, **filter):
    return any(candidate.matches(change_set) for candidate in candidates(change_set, filter))


@pytest.fixture(scope="module")
def slower():
    return changed(parts(100), parts(80))


@pytest.mark.parametrize(
    ("field", "fitting", "other"),
    [
        ("datasets", ["CZ", " XT"], ["CZ"]),
        ("countries", ["xt"], ["CZ"]),
        ("managers", ["99"], ["0054"]),
        ("lines", [" 1 "], ["11"]),
        ("points", [B.lower()], ["XT0000C"]),
        ("sections", [{"start": B, "end": A}], [{"line": "2", "start": A, "end": B}]),
        ("area", {"bbox": [14.9, 50.9, 15.1, 51.1]}, {"bbox": [15.5, 50, 16, 50.5]}),
        (
            "area",
            {"type": "Polygon", "coordinates": [[[-20, 30], [40, 30], [10, 80], [-20, 30]]]},
            {"type": "Polygon", "coordinates": [[[14.1, 50], [16, 50], [16, 51.9], [14.1, 50]]]},
        ),
        ("parameters", ["maximumPermittedSpeed"], ["SOLLength"]),
        ("groups", ["1.1.1.1.2"], ["1.1.1.1.2.1"]),
        ("groups", ["performance parameters"], ["1.2"]),
        ("kinds", ["values"], ["added"]),
    ],
)
def test_each_field_selects_and_all_fields_must_fit(slower, field, fitting, other):
    assert alerts(slower, **{field: fitting})
    assert not alerts(slower, **{field: other})
    assert not alerts(slower, **{"lines": ["1"], "datasets": ["XT"], field: other})


def test_new_dates_alone_alert_only_those_who_ask():
    renewed = changed(parts(valid=("2026-01-01", "2026-12-31")), parts(valid=("2027-01-01", "2027-12-31")))
    assert not alerts(renewed)
    assert alerts(renewed, kinds=["validity"])


def test_a_withdrawn_section_concerns_the_parameters_that_it_had():
    gone = changed(parts(), [])
    assert alerts(gone, parameters=["IPP_MaxSpeed"])
    assert not alerts(gone, parameters=["SOLTunnelIMCode"])


def test_subscriptions_to_other_lines_are_not_even_tried(slower):
    assert len(candidates(slower, *({"datasets": ["XT"], "lines": [line]} for line in range(10_000)))) == 1


def test_a_version_older_than_the_subscription_is_no_news(slower):
    assert candidates(slower, {}, since=NOW.replace(hour=1)) == []


def test_next_years_file_takes_effect_against_this_years_values():
    earlier, day = parts(100, ("2026-01-01", "2026-12-31")), date(2027, 1, 1)
    [difference] = differences_on(day, parts(80, ("2027-01-01",)), earlier)
    assert (difference.before[0].value, difference.after[0].value) == ("100", "80")
    assert [each.kind for each in differences_on(day, parts(100, ("2027-01-01",)), earlier)] == ["validity"]
    assert [each.kind for each in differences_on(day, parts(100, ("2027-01-01",)), [])] == ["added"]


def test_an_element_turns_the_day_after_its_last_and_never_for_an_open_end():
    assert next_change_day(encode_parts(parts(valid=("2020-01-01", "2027-01-01"))), NOW.date()) == date(
        2027, 1, 2
    )
    assert next_change_day(encode_parts(parts(valid=("2020-01-01", "9999-12-31"))), NOW.date()) is None


def test_the_sections_that_replace_a_split_one_lie_on_its_routes():
    x, far = "XT0000X", "XT0000F"
    others = section(A, x), section(x, B), section(B, far, line="2")
    network = Network(dataset(*map(point, (A, B, x, far)), *others))
    added = [network.parts(*key) for key in (("1", A, x), ("1", x, B), ("2", B, far), (x,), (far,))]
    changes = [changed(*pair).changes[0] for pair in [(parts(), []), *(([], each) for each in added)]]
    changes[0].saved_routes = frozenset(["night"])
    mark_replacements(changes)
    assert [bool(each.saved_routes) for each in changes] == [True, True, True, False, True, False]
