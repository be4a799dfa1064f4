"""The endpoint of the change feed."""

from contextlib import suppress
from functools import partial
from typing import Annotated

from fastapi import Query, Request, Response

from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import ServiceDatabase, api_router
from rinf_query.api.datasets.feed.cursor import decode_cursor
from rinf_query.api.datasets.feed.models import FeedPage, FeedQuery
from rinf_query.api.datasets.feed.pages import PageBuffer, read_page
from rinf_query.api.datasets.feed.versions import first_cursor, published_versions, require_unexpired, unsent
from rinf_query.api.workloads import HeavyDatabase
from rinf_query.tables.history.availability import (
    CATCH_UP_SECONDS,
    history_behind,
    wait_for_history,
    wait_for_version,
)
from rinf_query.tables.schemas import ANY_DATASET, RECORDED
from rinf_query.tables.waiting import wait_until_stored

router = api_router("Mirroring")

_USUAL_LAG_SECONDS = 2


@router.get("/changes", response_model=FeedPage)
async def follow_changes(
    request: Request, database: ServiceDatabase, heavy: HeavyDatabase, query: Annotated[FeedQuery, Query()]
) -> Response:
    """Each version after a cursor, with its changed elements whole, for a mirror of the register.

    A cursor whose version is no longer held gets a 410, with another to go on from.
    """
    datasets, given = query.dataset or None, decode_cursor(query.after) if query.after else None
    published = await published_versions(database, datasets)
    cursor = given or first_cursor(published, query.start)
    if query.topology and given:
        cursor.add_topology()
    cursor.topology |= query.topology
    if query.restrictions and cursor.restrictions is None:
        cursor.restrictions = {}
    await require_unexpired(database, datasets, cursor)
    if cursor.progress and (datasets is None or cursor.progress.dataset in datasets):
        await wait_for_version(database, cursor.progress.dataset, cursor.progress.held.version)
    if due := unsent(published, cursor):
        with suppress(Problem):  # A dataset whose history lags for longer follows on a later page.
            await wait_for_history(database, [each.dataset for each in due], seconds=_USUAL_LAG_SECONDS)
    read_new = partial(read_page, request, heavy, datasets, cursor, query.limit)
    key = query.dataset[0] if len(query.dataset) == 1 else ANY_DATASET
    seconds = max(query.wait, CATCH_UP_SECONDS - _USUAL_LAG_SECONDS) if due else query.wait
    page = await wait_until_stored(database, RECORDED, key, read_new, seconds=seconds)
    if page:
        page.more = page.more or bool(unsent(published, page.cursor))
    elif due:
        raise history_behind(f"version {due[0].version} of {due[0].dataset}")
    content = (page or PageBuffer(cursor, query.limit)).as_json()
    return Response(content, media_type="application/json", headers={"Cache-Control": "no-store"})
