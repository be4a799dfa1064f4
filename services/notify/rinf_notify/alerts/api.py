"""The endpoint that lists all the changes behind an alert."""

import asyncio
from typing import Annotated
from uuid import UUID

from fastapi import Path, Query, Request

from rinf_chassis.auth import Subscriber
from rinf_chassis.http.lists import Page, Paging
from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import API, ServiceDatabase, api_router
from rinf_contracts.alerts import AlertKind
from rinf_contracts.differences.views import ChangedElement
from rinf_notify.changes.store import decode_change_set
from rinf_notify.matching.filters import Filter
from rinf_notify.matching.matcher import Matcher
from rinf_notify.matching.summary import changed_element

router = api_router("Alerts")


@router.get("/alerts/{id}/changes")
async def list_alert_changes(
    id: Annotated[UUID, Path(description="The alert's id.")],
    paging: Annotated[Paging, Query()],
    caller: Subscriber,
    database: ServiceDatabase,
    request: Request,
) -> Page[ChangedElement]:
    """List every change that matched the filter as it was when the alert was raised."""
    row = await database.pool.fetchrow(
        """
        SELECT organisation, kind, alerts.dataset AS alerted, filter, change_sets.* FROM alerts
        LEFT JOIN alert_filters ON alert = alerts.id LEFT JOIN change_sets ON change_sets.id = change_set
        WHERE alerts.id = $1
        """,
        id,
    )
    if row is None or not caller.may_see(row["organisation"]):
        raise Problem(404, "unknown-alert", f"You have no alert {id}. {API}/alerts lists yours.")
    if row["kind"] not in (AlertKind.CHANGE, AlertKind.TAKES_EFFECT):
        raise Problem(
            404, "no-changes", f"An alert of the kind {row['kind']} has no list here. Follow its link."
        )
    if row["filter"] is None:
        history = f"{API}/datasets/{row['alerted']}/changes"
        raise Problem(410, "changes-expired", f"This alert's list is no longer kept. Ask {history}.")

    def page() -> Page[ChangedElement]:
        change_set = decode_change_set(row)
        matches = Matcher(Filter.model_validate(row["filter"])).matches(change_set)
        shown = matches[paging.offset : paging.offset + paging.limit]
        return paging.page(request, [changed_element(change_set, match) for match in shown], len(matches))

    return await asyncio.to_thread(page)
