import io
import json
from collections import Counter

import pytest

from rinf_contracts.events import SubmissionOptions
from rinf_validation.datasets.decision import draft_dataset
from tests.harness.in_memory.merging import MergingNetwork
from tests.harness.in_memory.updates import Network, errors
from tests.harness.networks import dataset, parameter, point, railway_line, section, track

AB = ("1", "XTA", "XTB")
SECTION = {"line": "1", "start": "XTA", "end": "XTB"}
SLOW = {"op": "set", "section": SECTION, "track": "1", "parameter": "IPP_MaxSpeed", "value": 40}
DAYS = ("2030-01-15", "2030-02-15", "2030-03-15", "2030-04-15")
POINTS = railway_line("XTA", "XTB")[:2]
MARCH = {"effective_from": "2030-03-01", "effective_until": "2030-03-31"}


@pytest.fixture
def network():
    return Network(dataset(*railway_line("XTA", "XTB")))


def speeds(network):
    return [int(network.entries(AB, "IPP_MaxSpeed", inside=["1"], on=day)[0].given) for day in DAYS]


def as_json(first, last):
    return json.dumps({"changes": [SLOW | {"effective_from": first, "effective_until": last}]}).encode()


def as_row(first, last, current=""):
    header = "line,start,end,track,parameter,value,effective_from,effective_until,current_value"
    return f"{header}\n1,XTA,XTB,1,IPP_MaxSpeed,40,{first or ''},{last or ''},{current}".encode()


def as_template_row(first, last):
    return as_row(first, last, current=100)


def as_fragment(first, last, speed=40):
    names = '<SOLLineIdentification Value="1"/><SOLOPStart Value="XTA"/><SOLOPEnd Value="XTB"/>'
    return f"<SectionOfLine>{names}{track(speed=speed, valid=(first, last))}</SectionOfLine>".encode()


def as_whole_element(first, last):
    return section("XTA", "XTB", track(speed=40), valid=(first, last)).encode()


@pytest.mark.parametrize("form", [as_json, as_row, as_template_row, as_fragment])
def test_a_change_with_only_an_end_holds_from_the_updates_first_day(network, form):
    assert errors(network.send(form(None, "2030-03-31"), effective_from="2030-02-01")) == {}
    assert speeds(network) == [100, 40, 40, 100]


@pytest.mark.parametrize("form", [as_json, as_row, as_template_row, as_fragment, as_whole_element])
def test_periods_that_share_no_day_are_rejected(network, form):
    draft = network.send(form(None, "2030-01-31"), effective_from="2030-02-01")
    assert (
        "until 2030-01-31, but the update is effective from 2030-02-01" in errors(draft)["update-impossible"]
    )


@pytest.mark.parametrize(
    ("form", "january"), [(as_json, 40), (as_row, 40), (as_template_row, 100), (as_fragment, 100)]
)
def test_both_dates_hold_alone_only_if_the_author_wrote_them(network, form, january):
    network.send(form("2030-01-01", "2030-03-31"), effective_from="2030-02-01")
    assert speeds(network) == [january, 40, 40, 100]


@pytest.mark.parametrize(("form", "outside"), [(as_json, 40), (as_row, 100), (as_template_row, 100)])
def test_a_first_day_in_json_replaces_the_updates_period_and_one_in_a_sheet_narrows_it(
    network, form, outside
):
    network.send(form("2030-02-01", None), **MARCH)
    assert speeds(network) == [100, outside, 40, outside]


def test_a_fragment_may_repeat_what_is_published_for_other_days(network):
    draft = network.send(as_fragment(None, "2030-01-31", speed=100), effective_from="2030-02-01")
    assert (errors(draft), draft.revisions) == ({}, [])


@pytest.mark.parametrize(
    "change", [SLOW, {"op": "set", "section": SECTION, "parameter": "SOLLength", "value": 10.5}]
)
def test_a_dated_edit_raises_no_count_of_parts_or_findings(change):
    retired = [parameter("ILL_InteropGauge", "10")] * 2
    tracks = track("1", *retired, valid=("2000-01-01", "2050-12-31")), track("2"), track("2")
    network = Network(dataset(*POINTS, section("XTA", "XTB", *tracks, valid=("2020-01-01", "2040-12-31"))))

    def findings(draft):
        return Counter({(group.rule, group.message): group.count for group in draft.standing.groups})

    counts, before = network.counts, findings(network.update(SLOW | {"value": 90}))
    assert (counts.section_tracks, max(before.values())) == (3, 2)
    for terms in (MARCH, {"effective_from": "2035-01-01"}):
        draft = network.update(change, **terms)
        assert (network.counts, findings(draft), draft.findings.groups()) == (counts, before, [])
    network.update({"op": "withdraw", "section": SECTION})
    assert (network.counts.sections, network.counts.section_tracks, network.counts.parameters) == (0, 0, 0)


def test_a_file_counts_each_description_that_it_holds():
    siding = '<OPSiding><OPSidingIMCode Value="0099"/><OPSidingIdentification Value="{}"/></OPSiding>'.format
    old = point("XTA", valid=(None, "2026-12-31"), inside=siding(1))
    new = point("XTA", valid=("2027-01-01",), inside=siding(1) + siding(2))
    counts = draft_dataset(io.BytesIO(dataset(old, POINTS[1], new)), None, SubmissionOptions()).counts
    assert (counts.operational_points, counts.sidings) == (3, 3)


def test_a_file_that_keeps_a_dated_edit_has_no_more_parts_or_findings_for_it():
    def release(length):
        retired = track("1", parameter("ILL_InteropGauge", "10"))
        return dataset(*POINTS, section("XTA", "XTB", retired, length=length))

    network = MergingNetwork(release(10))
    plain = network.submit(release(10.5), dry_run=True).outcome
    network.update(SLOW, **MARCH)
    merged = network.submit(release(10.5), keep_updates=True).outcome
    assert speeds(network) == [100, 100, 40, 100]
    assert (merged.counts, merged.findings) == (plain.counts, plain.findings)
