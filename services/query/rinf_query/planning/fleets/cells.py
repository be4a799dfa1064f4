"""Checks trains on one journey, and sums each check up in a cell."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from rinf_chassis.admission import checkpoint
from rinf_chassis.http.problems import Problem
from rinf_compatibility import CheckOutcome
from rinf_compatibility.evaluator import RowFinding
from rinf_compatibility.gaps import GapKind
from rinf_compatibility.routes.rulings import Ruling
from rinf_compatibility.rows import CheckRow
from rinf_contracts.vehicles import Train
from rinf_query.planning.checks.judge import JourneyJudge, TripJudgement
from rinf_query.planning.fleets.models import FleetCell
from rinf_query.planning.routes.journeys import Journey
from rinf_query.planning.routes.trips import Trip

_MAX_NAMED_ROWS = 3
_OPEN_TO = {
    GapKind.VEHICLE: "The vehicle lacks values for",
    GapKind.MANAGER: "The register lacks values for",
    GapKind.MANUAL: "To be checked by hand",
}


class Candidate(NamedTuple):
    number: int
    train: Train
    rulings: Sequence[Ruling] = ()


def cells_on(journey: Journey, route: int, candidates: Iterable[Candidate]) -> Iterator[FleetCell]:
    judge = JourneyJudge(journey)
    slowed: dict[Trip, bool] = {}
    for number, train, rulings in candidates:
        checkpoint()
        try:
            judgement = judge.judge_trip(train, rulings)
        except Problem as problem:
            yield no_route_cell(number, route, problem)
            continue
        cell, trip = _cell(number, route, judgement), judgement.trip
        if journey.restrictions and trip not in slowed:
            slowed[trip] = any(map(journey.restrictions.on_leg, trip.passages)) or bool(
                journey.restrictions.slow_in_points(trip.passages)
            )
        if slowed.get(trip):
            cell.why += " The route has temporary speed restrictions."
        yield cell


def no_route_cell(vehicle: int, route: int, problem: Problem) -> FleetCell:
    """Raise the problem again unless it lies in the query. An outage says nothing about a route."""
    if problem.status != 422:
        raise problem
    return FleetCell(vehicle=vehicle, route=route, verdict="no-route", why=problem.detail)


def _cell(vehicle: int, route: int, judgement: TripJudgement) -> FleetCell:
    findings, verdict = judgement.findings, judgement.findings.verdict
    found = [] if verdict is CheckOutcome.COMPATIBLE else findings.having(verdict)
    by_kind = _open_rows(found) if verdict is CheckOutcome.UNKNOWN else {}
    rows = _in_order(row for row, _ in found)
    if by_kind:
        why = " ".join(f"{_OPEN_TO[kind]}: {_names(each)}." for kind, each in by_kind.items())
    elif found:
        reason = next(finding.reason for row, finding in found if row is rows[0])
        why = f"{rows[0].name}: {reason}" + (f" Also: {_names(rows[1:])}." if rows[1:] else "")
    else:
        why = "Every check that applies is met."
    if judgement.runnable_route_found is False:
        why += " No other route is free of conflicts."
    return FleetCell.model_validate(
        {
            "vehicle": vehicle,
            "route": route,
            "verdict": verdict.value,
            "why": why,
            "rows": [row.number for row in rows],
            "open_to": list(by_kind),
            "assessed": findings.is_assessed,
            "length_km": judgement.trip.km[-1],
        }
    )


def _open_rows(found: Iterable[tuple[CheckRow, RowFinding]]) -> dict[GapKind, list[CheckRow]]:
    pairs = {(gap.kind, row) for row, finding in found for gap in finding.gaps}
    by_kind = {kind: _in_order(row for its, row in pairs if its is kind) for kind in GapKind}
    return {kind: rows for kind, rows in by_kind.items() if rows}


def _in_order(rows: Iterable[CheckRow]) -> list[CheckRow]:
    return sorted(set(rows), key=lambda row: row.number)


def _names(rows: Sequence[CheckRow]) -> str:
    more = len(rows[_MAX_NAMED_ROWS:])
    return "; ".join(row.name for row in rows[:_MAX_NAMED_ROWS]) + (f"; and {more} more" if more else "")
