"""Reads what a new assessment rests on, and stores it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from uuid import UUID

from fastapi import Request

from rinf_chassis.admission import admit, run_in_thread
from rinf_chassis.auth import Caller
from rinf_chassis.auth.audit import Action, record
from rinf_chassis.db.database import Connection
from rinf_chassis.http.problems import Problem
from rinf_compatibility.routes.stretches import Place
from rinf_compatibility.rows import ROWS, CheckRow
from rinf_contracts.network import Kind
from rinf_query.api.journeys.assessments.bodies import GivenRoute, NewAssessment, Renewal
from rinf_query.api.journeys.assessments.scopes import Indexes, places_on, remaining_scope, resolve_scope
from rinf_query.api.workloads import ROUTES
from rinf_query.planning.assessments.bases import BasisCache, Mark, Selection, marks_of
from rinf_query.planning.assessments.changes import first_change_after, last_change_until, pack_values
from rinf_query.planning.assessments.lapses import recheck_routes
from rinf_query.planning.assessments.models import AssessedOutcome, AssessedScope, Assessment
from rinf_query.planning.assessments.store import keep_values
from rinf_query.planning.assessments.values import vehicle_values
from rinf_query.planning.checks.route_check import judge_journey
from rinf_query.planning.checks.rulings import load_rulings
from rinf_query.planning.cost import route_cost
from rinf_query.planning.network.snapshots import NetworkSnapshot
from rinf_query.planning.routes.planner import journey_for
from rinf_query.planning.routes.stops import require_datasets
from rinf_query.planning.trains.models import ResolvedTrain
from rinf_query.planning.trains.resolver import resolve_train
from rinf_query.tables.moments import Moment

_MAX_ACTIVE = 20_000
_SECONDS_PER_ELEMENT, _SECONDS_PER_DECODED_ELEMENT = 4e-5, 2e-4


@dataclass(frozen=True)
class Grounds:
    """The register's values within a scope."""

    marks: dict[str, Mark]
    packed: dict[str, bytes]
    """By digest."""
    since: date | None
    next_change: date | None


@dataclass(frozen=True, kw_only=True)
class Draft:
    train: ResolvedTrain
    row: CheckRow
    scope: AssessedScope
    outcome: AssessedOutcome
    conditions: Sequence[str]
    reason: str
    valid_until: date | None
    grounds: Grounds
    renews: UUID | None = None


async def draft_of(request: Request, caller: Caller, given: NewAssessment) -> Draft:
    train, row, route = (
        await resolve_train(request, caller, given.vehicle),
        ROWS[given.row - 1],
        given.scope.route,
    )
    on_route, words = await _on_route(request, route, train, row) if route else ([], "")
    snapshot, indexes = await _present(request, given.scope.datasets)
    _require_versions(snapshot, given.dataset_versions)
    async with admit(request, ROUTES, 0.05):
        scope = await run_in_thread(resolve_scope, given.scope, row, indexes, on_route, words)
    conditions = given.conditions or ([given.reason] if given.outcome == "restricted" else [])
    return Draft(
        train=train,
        row=row,
        scope=scope,
        outcome=given.outcome,
        conditions=list(dict.fromkeys(" ".join(text.split()) for text in conditions)),
        reason=given.reason,
        valid_until=given.valid_until,
        grounds=await _grounds(request, snapshot, row, scope, given.on or (route.on if route else None)),
    )


async def renewed_draft(request: Request, caller: Caller, old: Assessment, given: Renewal) -> Draft:
    train, row = await resolve_train(request, caller, old.vehicle), ROWS[old.row - 1]
    snapshot, indexes = await _present(request, old.scope.datasets)
    async with admit(request, ROUTES, 0.05):
        scope = await run_in_thread(remaining_scope, old.scope, indexes)
    return Draft(
        train=train,
        row=row,
        scope=scope,
        outcome=old.outcome,
        conditions=old.conditions,
        reason=given.reason or old.reason,
        valid_until=given.valid_until,
        grounds=await _grounds(request, snapshot, row, scope, given.on),
        renews=old.id,
    )


async def _on_route(
    request: Request, route: GivenRoute, train: ResolvedTrain, row: CheckRow
) -> tuple[list[Place], str]:
    async with admit(request, ROUTES, route_cost(route)):
        journey = await journey_for(request, route)
        rulings = await load_rulings(request.app.state, train, journey.snapshot, journey.moment)
        found = await run_in_thread(judge_journey, journey, train.train, rulings)
    ends = (point.name or point.id.strip() for point in (found.route.from_, found.route.to))
    return places_on(found.findings, row, only_open=route.only_open), " – ".join(ends)


async def _present(request: Request, datasets: Sequence[str]) -> tuple[NetworkSnapshot, Indexes]:
    snapshot: NetworkSnapshot = await request.app.state.networks.at(Moment(datetime.now(UTC).date()))
    require_datasets(snapshot, datasets)
    if not snapshot.versions:
        raise Problem(422, "unknown-scope", "The register has no dataset yet, so there is nothing to assess.")
    cache: BasisCache = request.app.state.assessments.bases
    return snapshot, {name: cache.index(snapshot, name) for name in sorted(datasets or snapshot.versions)}


def _require_versions(snapshot: NetworkSnapshot, judged: Mapping[str, int]) -> None:
    require_datasets(snapshot, list(judged))
    for name, version in judged.items():
        if (present := snapshot.versions[name].number) != version:
            detail = f"You judged version {version} of {name}, and it is now at {present}. Check again first."
            raise Problem(409, "outdated-check", detail)


async def _grounds(
    request: Request, snapshot: NetworkSnapshot, row: CheckRow, scope: AssessedScope, on: date | None
) -> Grounds:
    cache: BasisCache = request.app.state.assessments.bases
    judged_day = max(on or date.min, datetime.now(UTC).date())

    def read() -> Grounds:
        bases = cache.bases(snapshot, row, Selection.of(scope))
        packed = {basis.digest: pack_values(basis) for basis in bases.values()}
        changes = (first_change_after(basis, judged_day) for basis in bases.values())
        starts = (last_change_until(each, on or judged_day) for each in packed.values())
        since = max(filter(None, starts), default=None)
        return Grounds(marks_of(snapshot, bases), packed, since, min(filter(None, changes), default=None))

    count = len(scope.sections) + len(scope.points) + 100 * len(scope.lines)
    count = count or sum(len(snapshot.elements[name]) for name in scope.datasets or snapshot.versions)
    decodes = Kind.SIDING in row.on or Kind.PLATFORM in row.on
    async with admit(
        request, ROUTES, count * (_SECONDS_PER_DECODED_ELEMENT if decodes else _SECONDS_PER_ELEMENT)
    ):
        return await run_in_thread(read)


async def store_draft(connection: Connection, draft: Draft, caller: Caller, request: Request) -> UUID:
    """Store it with an audit entry, and queue the watched routes of its vehicle."""
    count = "SELECT count(*) FROM assessments WHERE organisation = $1 AND status = 'active'"
    if await connection.fetchval(count, caller.organisation) >= _MAX_ACTIVE:
        detail = (
            f"Your organisation has {_MAX_ACTIVE:,} active assessments, which is the limit. Withdraw some."
        )
        raise Problem(409, "too-many-assessments", detail)
    name, train = draft.train.name or "", draft.train.train
    described = train.vehicles[0].vehicle if name in draft.train.vehicle_names else train
    change = draft.grounds.next_change
    if change and draft.valid_until and draft.valid_until < change:
        change = None
    columns = {
        "organisation": caller.organisation,
        "author": caller.user,
        "vehicle": name,
        "vehicle_name": described.name or name,
        "vehicle_values": vehicle_values(draft.train, name),
        "row": draft.row.number,
        "scope": draft.scope.model_dump(),
        "outcome": draft.outcome,
        "conditions": draft.conditions,
        "reason": draft.reason,
        "basis": draft.grounds.marks,
        "values_since": draft.grounds.since,
        "valid_until": change - timedelta(days=1) if change else draft.valid_until,
        "values_change_on": change,
        "renews": draft.renews,
    }
    marks = ", ".join(f"${number}" for number, _ in enumerate(columns, 1))
    insert = f"INSERT INTO assessments ({', '.join(columns)}) VALUES ({marks}) RETURNING id"
    id: UUID = await connection.fetchval(insert, *columns.values())
    await keep_values(connection, draft.grounds.packed)
    await recheck_routes(connection, caller.organisation, name)
    details = {"row": draft.row.number, "outcome": draft.outcome, "vehicle": name, "renews": draft.renews}
    await record(
        connection, Action.ASSESSMENT_RECORDED, caller=caller, request=request, subject=id, details=details
    )
    return id
