"""Finds the saved routes that a change lies on."""

from collections import defaultdict
from collections.abc import Sequence
from uuid import UUID

from rinf_chassis.db.database import Connection, Database
from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import API
from rinf_contracts.coverage import covered_name
from rinf_contracts.differences import DifferenceKind
from rinf_contracts.network import Kind
from rinf_notify.changes.model import ChangeSet, MatchableChange, shared

# The change may already have moved the route, so what the route left since then still counts.
_COVERING = """
    SELECT element, saved_route FROM undertakings.saved_route_coverage
    WHERE element = ANY($1) AND (left_at IS NULL OR left_at >= $2)
"""


async def mark_saved_routes(database: Database, change_set: ChangeSet) -> None:
    names = {each: covered_name(each) for change in change_set.changes for each in change.concerns}
    routes = defaultdict(set)
    for element, route in await database.pool.fetch(_COVERING, list(names.values()), change_set.created_at):
        routes[element].add(str(route))
    for change in change_set.changes:
        change.saved_routes = shared(
            frozenset[str]().union(*(routes.get(names[each], ()) for each in change.concerns))
        )
    mark_replacements(change_set.changes)


def mark_replacements(changes: Sequence[MatchableChange]) -> None:
    """Put added sections on the routes of the withdrawn ones that they join on one line, and their new points too.

    A section that is split would otherwise read as closed.
    """
    added: dict[tuple[str, str], list[MatchableChange]] = defaultdict(list)
    for change in changes:
        if change.kind in (Kind.SECTION, Kind.OPERATIONAL_POINT) and _is_wholly(change, DifferenceKind.ADDED):
            for point in change.points:
                added[change.identity[0] if change.kind is Kind.SECTION else "", point].append(change)
    waiting = [
        each
        for each in changes
        if each.kind is Kind.SECTION and each.saved_routes and _is_wholly(each, DifferenceKind.WITHDRAWN)
    ]
    while waiting:
        section = waiting.pop()
        for point in section.points:
            for other in (*added.get((section.identity[0], point), ()), *added.get(("", point), ())):
                if not section.saved_routes <= other.saved_routes:
                    other.saved_routes = shared(other.saved_routes | section.saved_routes)
                    waiting += [other] * (other.kind is Kind.SECTION)


def _is_wholly(change: MatchableChange, kind: DifferenceKind) -> bool:
    return all(mark.kind is kind for mark in change.marks)


async def require_own_routes(
    connection: Connection, organisation: UUID, routes: Sequence[UUID] | None
) -> None:
    if not routes:
        return
    query = "SELECT saved_route FROM undertakings.saved_route_owners WHERE saved_route = ANY($1) AND organisation = $2"
    own = {id for (id,) in await connection.fetch(query, routes, organisation)}
    if unknown := next((id for id in routes if id not in own), None):
        raise Problem(
            422,
            "unknown-saved-route",
            f"filter: your organisation has no saved route {unknown}. {API}/saved-routes lists yours.",
        )
