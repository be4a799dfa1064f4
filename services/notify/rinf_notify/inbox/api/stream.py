"""Alerts as server-sent events. An event's id is the alert's position, from which a client resumes."""

import logging
import time
from collections.abc import AsyncIterator
from typing import Annotated
from uuid import UUID

from fastapi import Header, Query, Request
from starlette.responses import StreamingResponse

from rinf_chassis.auth import Reader, still_valid
from rinf_chassis.db.database import DATABASE_ERRORS, Database
from rinf_chassis.service.app import ServiceDatabase, api_router
from rinf_notify.inbox.selection import AlertFilter, AlertSelection
from rinf_notify.schema import RAISED

logger = logging.getLogger(__name__)
router = api_router("Alerts")

_HEARTBEAT_SECONDS = 5.0
_BATCH = 200
_UNBUFFERED = {"Cache-Control": "no-store, no-transform", "X-Accel-Buffering": "no"}


class EventStream(StreamingResponse):
    media_type = "text/event-stream"


@router.get("/alerts/stream", response_class=EventStream, status_code=200, openapi_extra={"x-endless": True})
async def stream_alerts(
    request: Request,
    caller: Reader,
    database: ServiceDatabase,
    wanted: Annotated[AlertFilter, Query()],
    last_event_id: Annotated[
        str,
        Header(pattern=r"^[0-9]{0,18}$", description="The last `id` that you got. 0 gives all that is kept."),
    ] = "",
) -> EventStream:
    """Each new alert as a server-sent event, oldest first. It ends when the token or session does."""
    newest = await _newest(database, caller.organisation)
    # An id from before a restored backup may lie ahead of the alerts to come.
    after = min(int(last_event_id), newest) if last_event_id else newest
    return EventStream(_events(request, database, caller.organisation, wanted, after), headers=_UNBUFFERED)


async def _events(
    request: Request, database: Database, organisation: UUID, wanted: AlertFilter, after: int
) -> AsyncIterator[str]:
    selection = AlertSelection.of(organisation, wanted)
    # With an id from the start, a client that is cut off before its first alert loses nothing either.
    yield f"retry: 1000\nid: {after}\n\n"
    heartbeat_due = time.monotonic() + _HEARTBEAT_SECONDS
    try:
        with database.watch(RAISED, str(organisation)) as watch:
            while True:
                newest = await _newest(database, organisation)
                unseen = selection.where("position > {}", after).where("position <= {}", newest)
                found = await unseen.read(database, _BATCH, oldest=True) if newest > after else {}
                if not await still_valid(request):
                    return
                if found or time.monotonic() >= heartbeat_due:
                    events = (
                        f"id: {id}\ndata: {_one_line(a.model_dump_json())}\n\n" for id, a in found.items()
                    )
                    yield "".join(events) or ": heartbeat\n\n"
                    heartbeat_due = time.monotonic() + _HEARTBEAT_SECONDS
                if len(found) == _BATCH:
                    after = max(found)
                else:
                    after = max(after, newest)
                    await watch.wait(heartbeat_due - time.monotonic())
    except DATABASE_ERRORS as error:
        logger.warning("A stream of alerts ends, and its client will resume: %r", error)


def _one_line(json: str) -> str:
    """Escape three characters that JSON allows in strings, and at which some clients split lines."""
    return json.replace("\x85", r"\u0085").replace("\u2028", r"\u2028").replace("\u2029", r"\u2029")


async def _newest(database: Database, organisation: UUID) -> int:
    query = "SELECT coalesce(max(position), 0) FROM alerts WHERE organisation = $1"
    return int(await database.pool.fetchval(query, organisation))
