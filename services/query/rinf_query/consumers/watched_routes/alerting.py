"""Raises one alert for each organisation and cause, once all routes that the cause touched have been checked."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import UTC, date, datetime
from uuid import UUID, uuid4

from asyncpg import Record

from rinf_chassis.db.database import Database
from rinf_chassis.kafka import Outbox
from rinf_contracts.alerts import Alert, AlertKind, RouteHit
from rinf_query.consumers.watched_routes.wording import verdict_text
from rinf_query.planning.saved_routes.causes import day_text
from rinf_query.planning.saved_routes.models import VerdictEntry
from rinf_query.planning.saved_routes.outlook import Verdict
from rinf_query.tables.undertakings.check_queue import Cause, Priority
from rinf_query.tables.undertakings.notices import issue_notice

_MAX_LINES = 20
_CAUSES = {
    "change": "A change in the register",
    "train_edited": "An edit of a vehicle or train",
    "assessment": "A change in your assessments",
    "presumption": "A change in what a manager declares harmonised",
    "day": "Data that starts or ends today",
}

_GROUP = "jsonb_build_object('kind', entry#>'{cause,kind}', 'dataset', entry#>'{cause,dataset}', "
_GROUP += "'version', entry#>'{cause,version}')"
_OWED = "route_verdicts v JOIN saved_routes r ON r.id = saved_route WHERE alert_by IS NOT NULL"
# An alert waits for the urgent checks of its cause and for first checks, and a little for the others. One on a single
# route names the alternative, and waits for that. A check for an earlier version counts too: it reports the newest.
_COMPLETE = f"""
    SELECT organisation, cause FROM (
        SELECT organisation, {_GROUP} AS cause, min(alert_by) AS alert_by,
            count(DISTINCT r.id) = 1
                AND bool_or(unfinished_entry = v.id AND priority = {Priority.FINISHING}) AS lacks_text
        FROM {_OWED} GROUP BY 1, 2
    ) owed
    WHERE NOT EXISTS (
        SELECT FROM saved_routes due
        WHERE due.organisation = owed.organisation AND due_at IS NOT NULL AND (claim IS NOT NULL OR due_at <= now())
            AND (priority = {Priority.FIRST} OR (
                (priority = {Priority.URGENT} OR alert_by > now() OR (lacks_text AND priority = {Priority.FINISHING}))
                AND coalesce(due.cause->>'kind', 'day') IN (owed.cause->>'kind', 'saved')
                AND coalesce(due.cause->>'dataset' = owed.cause->>'dataset', true)
                AND coalesce((due.cause->>'version')::integer <= (owed.cause->>'version')::integer, true)
            ))
    )
"""
_TAKE = f"""
    SELECT v.id, saved_route, name, entry->>'verdict' AS verdict, entry->>'previous_verdict' AS previous_verdict,
        entry->>'day' AS day
    FROM {_OWED} AND organisation = $1 AND {_GROUP} = $2 ORDER BY v.checked_at, v.id FOR NO KEY UPDATE OF v
"""


async def raise_owed_alerts(database: Database, outbox: Outbox) -> None:
    """Entries are marked in the transaction that raises their alert, so that none is told twice or never."""
    for organisation, cause in await database.pool.fetch(_COMPLETE):
        async with database.transaction() as connection:
            rows = await connection.fetch(_TAKE, organisation, cause)
            ids, routes = [row["id"] for row in rows], {row["saved_route"] for row in rows}
            together = None
            if len(routes) > 1:
                alerts = [together := alert_on_many(Cause.model_validate(cause), _hits(rows))]
            else:
                query = "SELECT saved_route, entry FROM route_verdicts WHERE id = ANY($1) ORDER BY checked_at"
                found = await connection.fetch(query, ids)
                alerts = [_alert_on_one(route, VerdictEntry(**entry)) for route, entry in found]
            for alert in alerts:
                await issue_notice(connection, outbox, organisation, alert)
            mark = "UPDATE route_verdicts SET alert_by = NULL, alert = coalesce($2, id) WHERE id = ANY($1)"
            await connection.execute(mark, ids, together and together.id)
        outbox.wake()


def _alert_on_one(route: UUID, entry: VerdictEntry) -> Alert:
    return Alert(
        id=entry.id,
        kind=AlertKind.ROUTE_VERDICT,
        saved_route=route,
        dataset=entry.cause.dataset,
        version=entry.cause.version,
        verdict=entry.verdict,
        day=entry.day,
        created_at=datetime.now(UTC),
        summary=entry.summary,
        lines=entry.lines,
        link=f"/saved-routes/{route}",
    )


def _hits(rows: Sequence[Record]) -> list[RouteHit]:
    """Return a hit for each route. One that changed twice for a day goes from its first verdict to its last."""
    hits: dict[UUID, RouteHit] = {}
    for row in rows:
        hit = RouteHit.model_validate(dict(row))
        if (earlier := hits.get(hit.saved_route)) and earlier.day == hit.day:
            hit.previous_verdict = earlier.previous_verdict
        hits[hit.saved_route] = hit
    return list(hits.values())


def alert_on_many(cause: Cause, hits: Sequence[RouteHit]) -> Alert:
    """Return an alert that lists every route: the worst verdict first, and among equals those that changed to it."""
    hits = sorted(
        hits,
        key=lambda hit: (
            -Verdict(hit.verdict).severity,
            hit.verdict == hit.previous_verdict,
            hit.day,
            hit.name,
        ),
    )
    id, now = uuid4(), datetime.now(UTC)
    counts = Counter((hit.verdict, hit.verdict == hit.previous_verdict) for hit in hits)
    totals = ", ".join(
        f"{count:,} {'still' if is_same else 'to be' if _lies_ahead(hits, verdict, now.date()) else 'now'} "
        f"{verdict_text(Verdict(verdict))}"
        for (verdict, is_same), count in counts.items()
    )
    return Alert(
        id=id,
        kind=AlertKind.ROUTE_VERDICT,
        dataset=cause.dataset,
        version=cause.version,
        verdict=hits[0].verdict,
        day=hits[0].day,
        routes=hits,
        route_counts=Counter(hit.verdict for hit in hits),
        created_at=now,
        summary=f"{_cause_text(cause)} affects {len(hits):,} watched routes: {totals}",
        lines=list(_lines(hits, now.date())),
        link=f"/route-verdicts?alert={id}",
    )


def _lies_ahead(hits: Sequence[RouteHit], verdict: str, today: date) -> bool:
    return any(hit.day > today for hit in hits if hit.verdict == verdict != hit.previous_verdict)


def _cause_text(cause: Cause) -> str:
    if cause.kind == "change" and cause.dataset:
        return (
            f"Version {cause.version} of {cause.dataset}" if cause.version else f"A change in {cause.dataset}"
        )
    return _CAUSES.get(cause.kind, "A new check")


def _lines(hits: Sequence[RouteHit], today: date) -> Iterator[str]:
    for hit in hits[:_MAX_LINES]:
        after, before = (verdict_text(Verdict(each)) for each in (hit.verdict, hit.previous_verdict))
        day = "today" if hit.day <= today else day_text(hit.day)
        if after == before:
            yield f"{hit.name}: still {after} from {day}, but its way or its reasons have changed."
        else:
            yield f"{hit.name}: {after} from {day} (was {before})."
    if more := len(hits[_MAX_LINES:]):
        yield f"And {more:,} more."
