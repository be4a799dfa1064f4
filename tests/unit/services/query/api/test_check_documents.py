"""The sealed files and the route book say all that the check and its route do."""

import io
import json
from datetime import UTC, datetime
from uuid import uuid4

import pytest
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from pypdf import PdfReader
from python_calamine import CalamineWorkbook

from rinf_compatibility import CheckOutcome
from rinf_compatibility.results import Extent, Instruction
from rinf_contracts.seals import Issue
from rinf_contracts.vehicles import Train
from rinf_query.api.reports.check_report import row_blocks, verdict_explained
from rinf_query.api.reports.route_book import route_book, route_book_data
from rinf_query.api.reports.sealed_exports.check_content import CheckContent
from rinf_query.api.reports.sealed_exports.contents import RouteContent
from rinf_query.api.reports.sealed_exports.files import ExportJob, sealed_files
from rinf_query.api.reports.what_to_do import step_blocks, steps_of
from tests.harness.in_memory.restrictions import RestrictedRailway
from tests.harness.in_memory.routing import Railway
from tests.harness.networks import dataset, parameter, point, railway_line, section, track

GB = {"gauges": ["GB"], "own_power": True}


def gauged(code, id):
    return track(id, parameter("ILL_Gauging", code))


def station_track(code, id):
    return (
        f'<OPTrack><OPTrackIMCode Value="0099"/><OPTrackIdentification Value="{id}"/>'
        f'<OPTrackParameter ID="ILL_Gauging" IsApplicable="Y" Value="{code}"/></OPTrack>'
    )


def sealed(content):
    issue = Issue(id=uuid4(), kind=content.kind, title="T", issued_at=datetime.now(UTC), dataset_versions={})
    files = sealed_files(ExportJob(issue, {}, content), Ed25519PrivateKey.generate().private_bytes_raw())
    pages = PdfReader(io.BytesIO(files["pdf"])).pages
    words = " ".join(" ".join(page.extract_text() for page in pages).split())
    return words, CalamineWorkbook.from_filelike(io.BytesIO(files["xlsx"])), json.loads(files["json"])


def book_of(railway, start, end, vehicle, **options):
    check = railway.check(start, end, vehicle, **options)
    return repr(route_book(route_book_data(check, Train.model_validate(vehicle))))


@pytest.fixture(scope="module")
def slowed():
    railway = RestrictedRailway(*railway_line(*"ABCD"))
    railway.impose(4, 25, 10, note="Landslip")
    return railway


@pytest.mark.parametrize("kind", ["check", "route"])
def test_every_sealed_file_leads_with_the_restriction_and_holds_the_rest_of_the_route(slowed, kind):
    check = slowed.check("A", "D", GB, via=["C", "B"])
    route = check.route
    route.stops, route.warnings = [route.legs[-2].to], ["A length is unreadable."]
    words, workbook, _ = sealed(CheckContent(check, "Train") if kind == "check" else RouteContent(route))
    steps_sheet = "\n".join(map(str, workbook.get_sheet_by_name("What to do").to_python()))
    lead = words.partition("The checks of Appendix D1" if kind == "check" else "Route km")[0]
    for said in (
        "no more than 10 km/h",
        "Landslip",
        "A length is unreadable",
        "train stops in",
        "reverses in",
    ):
        assert said in lead
        assert said in steps_sheet
    assert (check if kind == "check" else route).fingerprint in lead
    heading, *legs = workbook.get_sheet_by_name("Route").to_python()
    assert {leg[heading.index("lowest_temporary_speed")] for leg in legs} == {10}


def test_a_sealed_check_lists_what_blocks_then_the_conditions_then_who_closes_each_open_row(slowed):
    check = slowed.check("A", "D", GB)
    check.next_steps.blocking = [check.next_steps.conditions[0].model_copy(update={"text": "Too wide."})]
    _, workbook, whole = sealed(CheckContent(check, "Train"))
    rows = workbook.get_sheet_by_name("What to do").to_python()[1:]
    assert list(dict.fromkeys(row[0] for row in rows))[:5] == [
        "Verdict",
        "What blocks the train",
        "Conditions to give the driver",
        "Open: complete your vehicle",
        "Open: ask the manager",
    ]
    assert [row[5:7] for row in rows if row[0] == "Conditions to give the driver"] == [[4, 25]]
    assert list(whole["result"])[:2] == ["verdict", "next_steps"]


def test_the_driver_is_given_every_place_of_a_condition_however_many(slowed):
    check = slowed.check("A", "B", GB)
    ends = {"from_id": "A", "from_name": "Alder" * 8, "to_id": "B", "to_name": "Birch" * 8}
    places = [Extent(where="sections", from_km=km, to_km=km + 0.5, **ends) for km in range(300)]
    check.next_steps.conditions = [Instruction(row=1, name="Load", text="Slow down.", extents=places)]
    _, grid = step_blocks(steps_of(check))
    cells = [row[2] for row in grid.rows if isinstance(row, list) and row[1] == "Slow down."]
    assert sum(cell.count("km ") for cell in cells) == 300
    assert max(map(len, cells)) < 4000


def test_a_presumed_row_says_so_and_why(slowed):
    check = slowed.check("A", "B", GB)
    row = next(row for row in check.rows if row.stretches)
    row.presumption = row.stretches[0].presumption = uuid4()
    row.stretches[0].outcome, row.stretches[0].reason = CheckOutcome.NOT_APPLICABLE, "Harmonised in XT."
    assert f"Conformity is presumed in check {row.number}." in verdict_explained(check)
    assert "Presumed, by the manager’s declaration. Harmonised in XT." in repr([*row_blocks(check, [])])


def test_the_book_of_a_check_takes_its_way_and_names_no_track_that_it_avoided():
    station = point("B", inside=station_track("10", "narrow-bay") + station_track("20", "wide-bay"))
    sections = [
        section("A", "C", gauged("10", "direct")),
        section("A", "B", gauged("10", "narrow-line"), gauged("20", "wide-line")),
        section("B", "C", gauged("20", "onward")),
    ]
    railway = Railway(XT=dataset(point("A"), station, point("C"), *sections))
    book = book_of(railway, "A", "C", GB, avoid_incompatible=True)
    assert [said for said in ("20.000 km", "wide-line", "wide-bay", "onward") if said not in book] == []
    assert "narrow-" not in book
    assert "track direct" not in book
    assert "narrow-bay" in repr(route_book(route_book_data(railway.route("A", "C", via=["B"]))))


def test_the_book_repeats_a_condition_on_the_sections_where_it_holds():
    forbidden = track("1", parameter("IHS_FlangeLubeForbidden", "Y"))
    allowed = track("1", parameter("IHS_FlangeLubeForbidden", "N"))
    sections = [section("A", "B", allowed), section("B", "C", forbidden), section("C", "D", allowed)]
    railway = Railway(XT=dataset(*map(point, "ABCD"), *sections))
    vehicle = GB | {"flange_lubrication": "switchable"}
    [condition] = railway.check("A", "D", vehicle).next_steps.conditions
    lead, *legs = book_of(railway, "A", "D", vehicle).split("↓ to")
    assert [condition.text in part for part in (lead, *legs)] == [True, False, True, False]
