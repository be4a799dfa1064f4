"""A sound file is stopped, or warned of, if it was hardly meant for this day or this dataset."""

from datetime import UTC, datetime, time, timedelta
from io import BytesIO

import pytest

from rinf_contracts.events import SubmissionOptions
from rinf_validation.datasets.decision import PublishedState, draft_dataset
from rinf_validation.datasets.guards import check_country, check_no_gap
from rinf_validation.datasets.working_copy import load_parts
from rinf_validation.rules.findings import Findings
from tests.harness.in_memory.updates import Network
from tests.harness.networks import dataset, point, section, track

TODAY = datetime.now(UTC).date()
NEXT_MONTH, LAST_YEAR = TODAY + timedelta(days=30), TODAY - timedelta(days=365)


def release(valid=(), *, of_tracks=(), dated=10, country="XT"):
    """Ten points in a row. The first `dated` of them, and the sections that start there, have this validity."""
    days = [valid if n < dated else () for n in range(10)]
    points = [point(f"P{n}", at=(50 + n * 0.085, 14.0), km=n * 10, valid=days[n]) for n in range(10)]
    sections = [section(f"P{n}", f"P{n + 1}", track(valid=of_tracks), valid=days[n]) for n in range(9)]
    return dataset(*points, *sections, country=country)


def refusals(published, file, **options):
    draft = draft_dataset(
        BytesIO(file), PublishedState(Network(published).elements), SubmissionOptions(**options)
    )
    return [group.message for group in draft.findings.groups() if group.rule == "mass-withdrawal"]


def test_next_months_release_is_refused_and_told_to_wait_for_its_day():
    [message] = refusals(release(), release([NEXT_MONTH]))

    assert "leaves 19 of the 19 elements that are valid now without validity today" in message
    assert f"publish_at={NEXT_MONTH}" in message


def test_sections_whose_tracks_start_later_count_as_lost():
    assert "9 of the 19 elements" in refusals(release(), release(of_tracks=[NEXT_MONTH]))[0]


@pytest.mark.parametrize("valid", [[None, LAST_YEAR], ["9999-12-31"]], ids=["lapsed", "too far ahead"])
def test_a_file_that_cannot_be_scheduled_is_refused_without_that_advice(valid):
    [message] = refusals(release(), release(valid))

    assert "correct the validity dates" in message
    assert "publish_at" not in message


@pytest.mark.parametrize(("days_early", "refused"), [(0, False), (1, True)])
def test_a_scheduled_release_is_judged_on_its_own_day(days_early, refused):
    at = datetime.combine(NEXT_MONTH - timedelta(days=days_early), time(), UTC)

    assert bool(refusals(release(), release([NEXT_MONTH]), publish_at=at)) is refused


@pytest.mark.parametrize(("days_late", "warned"), [(0, False), (1, True)])
def test_a_release_that_is_due_after_the_published_one_has_lapsed_is_warned_of(days_late, warned):
    published, findings = Network(release([None, NEXT_MONTH - timedelta(days=1)])).elements, Findings()
    at = datetime.combine(NEXT_MONTH + timedelta(days=days_late), time(), UTC)

    check_no_gap(published, SubmissionOptions(publish_at=at), findings)

    assert [group.rule for group in findings.groups()] == ["release-late"] * warned


def test_a_few_later_elements_an_allowed_withdrawal_and_a_network_that_had_lapsed_pass():
    assert refusals(release(), release([NEXT_MONTH], dated=1)) == []
    assert refusals(release(), release([NEXT_MONTH]), allow_withdrawals=True) == []
    assert refusals(release([None, LAST_YEAR]), release([NEXT_MONTH])) == []


def test_elements_that_had_lapsed_do_not_dilute_the_loss_of_the_valid_ones():
    def file(valid):
        lapsed = [point(f"L{n}", valid=[None, LAST_YEAR]) for n in range(20)]
        return dataset(*lapsed, point("A", valid=valid))

    assert "1 of the 1 elements" in refusals(file(()), file([NEXT_MONTH]))[0]


@pytest.mark.parametrize(
    ("stated", "by_name", "published", "expected"),
    [
        ("LV", "EE", None, "EE"),
        ("LV", "EE", "LV", "EE"),
        ("LV", None, "EE", "EE"),
        ("EE", "EE", "LV", None),
        ("EL", "GR", None, None),
        ("LV", "AB", None, None),
        ("LV", None, "LV", None),
    ],
)
def test_a_file_of_another_country_is_warned_of(stated, by_name, published, expected):
    parts = [part for body in Network(release(country=stated)).elements.values() for part in load_parts(body)]
    findings = Findings()

    check_country(parts, by_name, Network(release(country=published)).elements if published else {}, findings)

    told = f"The file describes the network of {stated}, and this dataset is of {expected}"
    assert [group.message.split(".")[0] for group in findings.groups()] == ([told] if expected else [])
