import pytest

from rinf_contracts import limits
from rinf_contracts.connections import connections_of
from rinf_contracts.network import ElementKey, Kind
from rinf_validation.datasets.working_copy import load_parts
from rinf_validation.formats.source import UnreadableError
from tests.harness.builders.track_sample import AB, BC, TrackSample
from tests.harness.in_memory.structure import applied, refusal, rename, rename_line, split
from tests.harness.in_memory.updates import Network
from tests.harness.networks import dataset, point, railway_line, section, track

YEAR = ("2024-01-01", "2024-12-31")


def names(network):
    return {"".join(key.identity) for key in network.elements if key.kind in ("section", "operational_point")}


def renew(**rest):
    return {"op": "renew", "valid_until": "2030-12-31", **rest}


def last_days(network, *identity):
    return [part.valid_until for each in network.parts(*identity) for part in each.walk()]


@pytest.fixture
def sample():
    sample = TrackSample()
    ends = {"from": {**AB, "track": "1"}, "to": {**BC, "track": "1"}}
    sample["XTB"]["connections"] = [{"id": "through", **ends}]
    return Network(sample.file())


def test_a_renamed_point_takes_its_sections_and_the_connections_at_their_far_ends_along(sample):
    assert not applied(sample, rename("xta", "XTZ")).findings.groups()
    assert names(sample) == {"XTZ", "XTB", "XTC", "1XTZXTB", "1XTBXTC"}
    assert connections_of(sample.parts("XTB")[0])[0].start.section == ("1", "XTZ", "XTB")


def test_a_renamed_line_takes_kilometres_connections_and_its_positioning_system_along(sample):
    assert not applied(sample, rename_line()).findings.groups()
    [station] = sample.parts("XTB")
    assert station.field("OPRailwayLocation").attribute("NationalIdentNum") == "7"
    assert {end.section[0] for end in connections_of(station)[0][:2]} == {"7"}
    assert load_parts(sample.elements[ElementKey(Kind.POSITIONING_SYSTEM, ("line",))])[0].value("Line") == "7"


def test_a_point_whose_id_differs_from_another_only_in_padding_takes_only_its_own_sections():
    network = Network(dataset(*railway_line("A", "B"), *railway_line("B ", "C", line="2")))
    applied(network, rename("B "))
    assert names(network) == {"A", "B", "C", "X", "1AB", "2XC"}


def test_an_id_that_is_or_was_another_points_is_refused_and_its_own_former_one_is_not():
    network = Network(dataset(*railway_line(*"ABC"), section("A", "C", line="2")))
    assert "has a point C already" in refusal(network, rename(to="C"))
    assert "has a line 2 already" in refusal(network, rename_line(to="2"))
    assert "It has: 1; 2" in refusal(network, rename_line("3"))
    applied(network, rename())
    assert "B is another ID of the point X" in refusal(network, rename("A", "B"))
    applied(network, rename("X", "B"))


def test_more_successions_than_fit_in_a_decision_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "SUCCESSION_BYTES", 100)
    assert "as several updates" in refusal(Network(dataset(*railway_line(*"ABC"))), rename_line())


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"op": "rename", "to": "X"}, "needs one point or one line"),
        (rename(track="1"), "takes no track"),
        ({"op": "renew"}, "needs valid_until"),
        (split(km="four"), "number of kilometres"),
        (split(km=True), "number of kilometres"),
        ({"op": "withdraw", "point": "A", "line": "1"}, "takes no line"),
    ],
)
def test_a_malformed_edit_is_told_what_it_needs(change, cause):
    with pytest.raises(UnreadableError, match=cause):
        Network(dataset(point("A"))).update(change)


@pytest.fixture
def lapsed():
    rails = track("1", valid=YEAR), track("closed", valid=(YEAR[0], "2024-06-30"))
    points = [point(id, km=n * 10, valid=YEAR) for n, id in enumerate("ABC")]
    return Network(
        dataset(*points, section("A", "B", *rails, valid=YEAR), section("B", "C", line="2", valid=YEAR))
    )


def test_a_renewal_moves_the_common_last_day_and_reports_what_ended_on_another(lapsed):
    [left] = [
        each for each in applied(lapsed, renew()).findings.groups() if each.rule == "update-not-renewed"
    ]
    assert "2024-06-30" in left.message
    assert last_days(lapsed, *"1AB") == ["2030-12-31", "2030-12-31", "2024-06-30"]
    assert last_days(lapsed, *"2BC") == ["2030-12-31", None]
    assert applied(lapsed, renew()).revisions == []
    applied(lapsed, renew(ending_on="30.06.2024"))
    assert set(last_days(lapsed, *"1AB")) == {"2030-12-31"}


def test_a_line_is_renewed_with_its_points_and_nothing_else(lapsed):
    draft = applied(lapsed, renew(line="2"))
    assert {"".join(each.key.identity) for each in draft.revisions} == {"B", "C", "2BC"}


def test_a_renewal_does_not_bring_back_a_section_that_a_split_has_ended():
    network = Network(dataset(*railway_line("A", "B")))
    applied(network, split(), effective_from="2030-01-01")
    assert "need no renewal" in refusal(network, renew())
    assert "Nothing here ends on" in refusal(network, renew(ending_on="2029-12-31"))


def test_a_renewal_never_shortens(lapsed):
    assert "which is after 2024-03-01" in refusal(lapsed, renew(valid_until="2024-03-01"))
    assert "without effective dates" in refusal(lapsed, renew(), effective_from="2024-03-01")


def test_a_line_is_renewed_with_the_linear_elements_under_it():
    sample = TrackSample()
    for each in (each for items in sample.lists.values() for each in items):
        each["valid_until"] = "2024-12-31"
    network = Network(sample.file())
    assert not applied(network, renew(line="1")).findings.groups()
    kept = (part for key, body in network.elements.items() if key.identity for part in load_parts(body))
    assert {part.valid_until for part in kept} == {"2030-12-31"}


@pytest.mark.long
def test_the_lapsed_netherlands_are_renewed_by_one_change(dutch_releases):
    network = Network(dutch_releases[-1].read_bytes())
    draft = applied(network, renew())
    assert len(draft.revisions) == network.counts.sections + network.counts.operational_points - 1
    [closed] = [each for each in draft.findings.groups() if each.rule == "update-not-renewed"]
    assert "2024-01-31" in closed.message
    assert {part.valid_until for each in draft.revisions for part in load_parts(each.after)} == {"2030-12-31"}
