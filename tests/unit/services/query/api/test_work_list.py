"""The identity of findings, their links, and the sheets and updates that mend them."""

import csv
import io
from urllib.parse import parse_qs, urlsplit

import pytest

from rinf_chassis.http.problems import Problem
from rinf_cli import terminal
from rinf_contracts.events import SubmissionOptions
from rinf_contracts.findings import Occurrence
from rinf_contracts.records import compress, encode_parts
from rinf_query.api.datasets.work_list.mends import describe_mend, mending_update
from rinf_query.api.datasets.work_list.places import Found, link_to
from rinf_query.api.datasets.work_list.sheets import write_mending_sheet
from rinf_query.tables.submissions.finding_ids import finding_id, id_to_text
from rinf_validation.datasets.decision import PublishedState, draft_dataset
from tests.harness.in_memory.updates import Network, errors
from tests.harness.networks import dataset, parameter, point, railway_line, section, track

A, B, _ = railway_line("A", "B")
AB = ("1", "A", "B")
RETIRED = parameter("CTD_MinAxleLoad", "5 60")
TOO_HIGH = parameter("IPP_MaxAltitude", "+99999")


def on_tracks(*tracks):
    return dataset(A, B, section("A", "B", *tracks))


def found_in(file, *rules):
    groups = draft_dataset(io.BytesIO(file), PublishedState(), SubmissionOptions()).findings.groups()
    return [
        Found(g.rule, g.message, at) for g in groups if not rules or g.rule in rules for at in g.occurrences
    ]


def ids_in(file):
    return {finding_id(each.rule, each.occurrence) for each in found_in(file)}


def stored(network, *identities):
    return {each: [compress(encode_parts([part])) for part in network.parts(*each)] for each in identities}


def mended(file, *identities):
    network = Network(file)
    update = mending_update(found_in(file), stored(network, *identities or [AB]), 1)
    draft = network.send(update.model_dump_json(exclude_unset=True, exclude={"base_version"}).encode())
    assert errors(draft) == {}
    return network, {group.rule for group in draft.standing.groups}


def values(network, name, id="1", **when):
    return [(each.id, each.applies, each.given) for each in network.entries(AB, name, inside=[id], **when)]


def test_the_id_of_a_finding_never_changes_because_acceptances_are_stored_under_it():
    at = Occurrence("section A to B of line 1, track 1", "1.1.1.1.2.5", "fast", identity=AB)
    assert id_to_text(finding_id("value-format", at)) == "45cc45de036cd7bd"


def test_a_finding_keeps_its_id_when_lines_dates_and_the_spelling_of_a_number_change():
    first = dataset(
        A, B, section("A", "B", track("1", RETIRED, TOO_HIGH, valid=("2020-01-01",)), valid=("2021-01-01",))
    )
    respelt = parameter("IPP_MaxAltitude", "099999")
    later = section("A", "B", track("1", respelt, RETIRED, valid=("2022-01-01",)), valid=("2023-01-01",))

    assert {"parameter-retired", "validity-outside-holder"} <= {each.rule for each in found_in(first)}
    assert ids_in(first) == ids_in(dataset(later, B, A))


def test_another_faulty_value_or_another_track_is_another_finding():
    faults = [track("1", speed="fast"), track("1", speed="slow"), track("2", speed="fast")]
    found = [each for fault in faults for each in found_in(on_tracks(fault), "value-format")]

    assert len({finding_id(each.rule, each.occurrence) for each in found}) == 3


def test_a_finding_links_to_the_editor_of_its_value():
    [found] = found_in(on_tracks(track("1 a/b&c", speed="fast")), "value-format")
    link = urlsplit(link_to("XT", found))

    assert link.path == "/section"
    assert {name: value for name, [value] in parse_qs(link.query).items()} == {
        **dict(zip(("line", "start", "end"), AB, strict=True)),
        "dataset": "XT",
        "part": "track:1 a/b&c",
        "edit": "1.1.1.1.2.5",
        "value": "fast",
    }


def test_a_mend_removes_retired_values_but_none_that_a_check_reads():
    file = on_tracks(track("1", RETIRED, parameter("ILL_InteropGauge", "10")))
    network, _ = mended(file)

    assert values(network, "CTD_MinAxleLoad") == []
    assert values(network, "ILL_InteropGauge") == [("ILL_InteropGauge", "Y", "10")]
    assert sorted(bool(describe_mend(each)) for each in found_in(file, "parameter-retired")) == [False, True]


def test_a_mend_removes_copies_in_each_period_and_keeps_equal_gradients():
    loads = [parameter("IPP_LoadCap", value) for value in ("50 100", "90 80", "50 100", "50 100")]
    gradients = [parameter("ILL_GradProfile", "+1.0")] * 2
    old, new = (
        track("1", *loads, *gradients, valid=(None, "2026-12-31")),
        track("1", *loads[:2], valid=("2027-01-01",)),
    )
    network, _ = mended(on_tracks(old, new))

    for day in ("2026-06-01", "2027-06-01"):
        assert [given for *_, given in values(network, "IPP_LoadCap", on=day)] == ["50 100", "90 80"]
    assert len(values(network, "ILL_GradProfile")) == 2
    assert len(network.parts(*AB)[0].parts) == 2


def test_a_mend_gives_a_misspelt_parameter_its_id_and_keeps_what_it_says():
    tracks = (
        track("1", parameter("IHS_HABDDirecton", "10")),
        track("2", parameter("IHS_HABDDirecton", applicable="NYA")),
    )
    network, rules = mended(on_tracks(*tracks))

    assert values(network, "IHS_HABDDirection") == [("IHS_HABDDirection", "Y", "10")]
    assert values(network, "IHS_HABDDirection", "2") == [("IHS_HABDDirection", "NYA", None)]
    assert "parameter-misspelt" not in rules


def test_a_mend_reaches_only_the_one_of_two_points_that_differ_by_padding():
    def with_track(id, *parameters):
        entries = "".join(parameter("ITP_NomGauge", each, tag="OPTrackParameter") for each in parameters)
        return point(id, inside=f'<OPTrack><OPTrackIdentification Value="1"/>{entries}</OPTrack>')

    network, _ = mended(
        dataset(with_track("XTP", "30", "70"), with_track("XTP ", "30", "30")), ("XTP",), ("XTP ",)
    )

    gauges = [
        [each.given for each in network.entries([id], "ITP_NomGauge", inside=["1"])] for id in ("XTP", "XTP ")
    ]
    assert gauges == [["30", "70"], ["30"]]


def test_no_mend_is_offered_for_tracks_that_an_update_cannot_tell_apart():
    loads = [parameter("IPP_LoadCap", value) for value in ("50 100", "50 100", "90 80")]
    with pytest.raises(Problem, match="None of these findings"):
        mended(on_tracks(track("1", *loads[:2]), track("1", *loads[1:])))


def test_a_sheet_has_the_faulty_and_the_absent_values_and_an_update_takes_back_what_was_edited():
    file = on_tracks(track("1", speed="fast"), track("2", speed="slow"), track("3", speed=250))
    network, findings = Network(file), found_in(file, "value-format", "condition-requires-parameter")
    sheet = b"".join(write_mending_sheet(findings, stored(network, AB), 1, "csv")).decode("utf-8-sig")
    rows = {(row["track"], row["parameter"]): row for row in csv.DictReader(io.StringIO(sheet))}

    assert [key for key in rows if key[1] == "1.1.1.1.2.5"] == [("1", "1.1.1.1.2.5"), ("2", "1.1.1.1.2.5")]
    assert "wrong form" in rows["1", "1.1.1.1.2.5"]["notes"]
    rows["1", "1.1.1.1.2.5"]["value"], rows["3", "1.1.1.1.4.4"]["value"] = "120", "yes"
    edited = io.StringIO()
    csv.writer(edited).writerows([rows["1", "1.1.1.1.2.5"].keys(), *(row.values() for row in rows.values())])

    assert errors(network.send(edited.getvalue().encode(), comment="Mended")) == {}
    assert [values(network, "IPP_MaxSpeed", id)[0][2] for id in "12"] == ["120", "slow"]
    assert values(network, "1.1.1.1.4.4", "3")[0][2] == "Y"


def test_the_terminal_gives_harmless_findings_one_line(capsys):
    def group(rule, harm, count):
        return {
            "rule": rule,
            "severity": "warning",
            "harm": harm,
            "message": "?",
            "count": count,
            "examples": [],
        }

    groups = [group("line-gap", "breaking", 4), *[group("parameter-retired", "harmless", 500)] * 20]
    terminal.print_findings(groups, total=len(groups), rest="See all.")

    assert list(filter(None, capsys.readouterr().out.splitlines())) == [
        "warning line-gap (4): breaks routes or checks",
        "  ?",
        "Harmless: 10,000 parameter-retired. See all.",
    ]
