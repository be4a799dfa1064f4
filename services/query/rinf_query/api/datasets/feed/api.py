"""The endpoint of the change feed."""

from typing import Annotated

from fastapi import Query, Response

from rinf_chassis.service.app import ServiceDatabase, api_router
from rinf_query.api.datasets.feed.cursor import decode_cursor
from rinf_query.api.datasets.feed.models import FeedPage, FeedQuery
from rinf_query.api.datasets.feed.pages import PageBuffer, read_page
from rinf_query.api.datasets.feed.versions import first_cursor, require_unexpired
from rinf_query.tables.history.availability import wait_for_history
from rinf_query.tables.schemas import ANY_DATASET, RECORDED
from rinf_query.tables.waiting import wait_until_stored

router = api_router("Mirroring")


@router.get("/changes", response_model=FeedPage)
async def follow_changes(database: ServiceDatabase, query: Annotated[FeedQuery, Query()]) -> Response:
    """Each version after a cursor, with its changed elements whole, for a mirror of the register.

    A cursor whose version is no longer held gets a 410, with another to go on from.
    """
    datasets, given = query.dataset or None, decode_cursor(query.after) if query.after else None
    await wait_for_history(database, datasets)
    cursor = given or await first_cursor(database, datasets, query.start)
    await require_unexpired(database, datasets, cursor)

    async def read_new() -> PageBuffer | None:
        page = await read_page(database, datasets, cursor, query.limit)
        return page if page.items else None

    key = query.dataset[0] if len(query.dataset) == 1 else ANY_DATASET
    page = await wait_until_stored(database, RECORDED, key, read_new, seconds=query.wait)
    content = (page or PageBuffer(cursor, query.limit)).as_json()
    return Response(content, media_type="application/json", headers={"Cache-Control": "no-store"})
