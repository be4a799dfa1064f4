"""Signs a check off: only a settled one, in the caller's own name, and its route is watched from then on."""

from collections.abc import Sequence

from starlette.datastructures import State

from rinf_chassis.auth import Caller
from rinf_chassis.db.database import Connection
from rinf_chassis.http.problems import Problem
from rinf_compatibility.results import CheckOutcome, Instruction, OpenRow
from rinf_contracts.seals import Signatory
from rinf_query.api.journeys.checks.api import CheckRequest
from rinf_query.planning.checks.models import RouteCheck
from rinf_query.planning.saved_routes.outlook import Verdict
from rinf_query.planning.saved_routes.watching import Watched, pin_query


def require_settled(check: RouteCheck) -> None:
    if check.verdict.severity <= CheckOutcome.RESTRICTED.severity:
        return
    steps = check.next_steps
    groups: dict[str, Sequence[Instruction | OpenRow]] = {
        "The train is blocked by": steps.blocking,
        "Complete your vehicle for": steps.open.vehicle,
        "Ask the manager for, or assess": steps.open.manager,
        "Check by hand, and assess": steps.open.manual,
    }
    advice = " ".join(f"{title}: {_names(rows)}." for title, rows in groups.items() if rows)
    raise Problem(
        422,
        "check-not-settled",
        f"The check is {check.verdict.value}, so it cannot be signed off. {advice}",
        verdict=check.verdict,
        blocking=steps.blocking,
        open=steps.open,
    )


def _names(rows: Sequence[Instruction | OpenRow]) -> str:
    return "; ".join(dict.fromkeys(f"{each.name} (row {each.row})" for each in rows))


async def signatory_of(connection: Connection, caller: Caller) -> Signatory:
    query = "SELECT name AS person, organisation_name AS organisation FROM ingest.user_names WHERE id = $1"
    row = await connection.fetchrow(query, caller.user)
    assert row, "A user's row outlives even its erasure"
    return Signatory(**row)


async def route_to_watch(state: State, asked: CheckRequest, check: RouteCheck, name: str) -> Watched:
    """Return what to watch. Its points are found on the check's own day, as they may have lapsed since."""
    day = check.route.on
    query = await pin_query(state, asked.model_copy(update={"on": day, "alternatives": 0, "parameters": []}))
    verdict = Verdict(check.verdict)
    return Watched(name, query.model_copy(update={"on": asked.on}), asked.vehicle, verdict, day)
