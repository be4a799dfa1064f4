"""The endpoints that list and acknowledge an organisation's alerts and confirmations."""

from typing import Annotated, Literal
from uuid import UUID

import msgspec
from fastapi import Path, Query, Request
from pydantic import BaseModel, Field

from rinf_chassis.auth import Caller, Reader, Subscriber
from rinf_chassis.db.database import Database
from rinf_chassis.http.lists import Page, Paging, next_page
from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import ServiceDatabase, api_router
from rinf_contracts.alerts import AlertKind
from rinf_contracts.events import DATASET_NAME
from rinf_notify.inbox.retention import RETENTION
from rinf_notify.inbox.selection import MANAGER_KINDS, MAX_POSITION, AlertFilter, AlertSelection, InboxAlert

router = api_router("Alerts")

AlertId = Annotated[UUID, Path(description="The alert's id.")]
_Position = Annotated[int, msgspec.Meta(ge=0, le=MAX_POSITION)]


class InboxPaging(Paging):
    unacknowledged: bool = Field(default=False, description="Leave out what has been acknowledged.")


class AlertQuery(AlertFilter, InboxPaging):
    pass


class ConfirmationQuery(InboxPaging):
    dataset: str | None = Field(default=None, pattern=DATASET_NAME, description="Keep to this dataset.")
    kind: Literal["confirmation", "lapse_warning", "update_undone"] | None = Field(
        default=None, description="By default all three."
    )


class AcknowledgementQuery(AlertFilter):
    up_to: UUID | None = Field(
        default=None, description="The newest alert that you saw. Later ones are left."
    )


class Acknowledged(BaseModel):
    acknowledged: int = Field(description="How many were not acknowledged before.")


@router.get("/alerts")
async def list_alerts(
    request: Request, caller: Reader, database: ServiceDatabase, query: Annotated[AlertQuery, Query()]
) -> Page[InboxAlert]:
    """The alerts of your organisation's subscriptions, newest first."""
    return await _page(request, database, AlertSelection.of(caller.organisation, query), query)


@router.get("/confirmations")
async def list_confirmations(
    request: Request, caller: Reader, database: ServiceDatabase, query: Annotated[ConfirmationQuery, Query()]
) -> Page[InboxAlert]:
    """What became of your organisation's submissions, and warnings that its data lapses, newest first."""
    wanted = AlertFilter(dataset=query.dataset, kind=[AlertKind(query.kind)] if query.kind else MANAGER_KINDS)
    return await _page(request, database, AlertSelection.of(caller.organisation, wanted), query)


@router.post("/alerts/acknowledgement")
async def acknowledge_alerts(
    caller: Subscriber, database: ServiceDatabase, query: Annotated[AcknowledgementQuery, Query()]
) -> Acknowledged:
    """Acknowledge all that the same filters list, for the whole organisation."""
    selection = AlertSelection.of(caller.organisation, query).unacknowledged()
    if query.up_to:
        position, _ = await _get_visible(database, caller, query.up_to)
        selection = selection.where("position <= {}", position)
    # Locked in order, or two of these at once could deadlock.
    done = await database.pool.execute(
        f"""
        UPDATE alerts SET acknowledged_at = now()
        WHERE id IN (SELECT id FROM alerts WHERE {selection.condition} ORDER BY position FOR NO KEY UPDATE)
        """,
        *selection.arguments,
    )
    return Acknowledged(acknowledged=int(done.split()[-1]))


@router.get("/alerts/{id}")
async def get_alert(id: AlertId, caller: Reader, database: ServiceDatabase) -> InboxAlert:
    """One alert of any kind."""
    _, alert = await _get_visible(database, caller, id)
    return alert


@router.post("/alerts/{id}/acknowledgement", status_code=204)
async def acknowledge_alert(id: AlertId, caller: Subscriber, database: ServiceDatabase) -> None:
    """Acknowledge one alert of any kind, for the whole organisation. Doing it again changes nothing."""
    await _get_visible(database, caller, id)
    await database.pool.execute(
        "UPDATE alerts SET acknowledged_at = now() WHERE id = $1 AND acknowledged_at IS NULL", id
    )


async def _page(
    request: Request, database: Database, selection: AlertSelection, query: InboxPaging
) -> Page[InboxAlert]:
    if query.unacknowledged:
        selection = selection.unacknowledged()
    before: int | None = query.position(_Position)
    found = await selection.where("position < {}", before).read(database, query.limit + 1)
    shown = list(found)[: query.limit]
    return Page(
        items=[found[position] for position in shown],
        total=await selection.count(database),
        next=next_page(request, shown[-1]) if len(found) > query.limit else None,
    )


async def _get_visible(database: Database, caller: Caller, id: UUID) -> tuple[int, InboxAlert]:
    row = await database.pool.fetchrow(
        "SELECT organisation, position, body, acknowledged_at FROM alerts WHERE id = $1", id
    )
    if row is None or not caller.may_see(row["organisation"]):
        raise Problem(
            404,
            "unknown-alert",
            f"Your organisation has no alert {id}. Alerts are kept for {RETENTION.days} days.",
        )
    return row["position"], InboxAlert(**row["body"], acknowledged_at=row["acknowledged_at"])
