"""The feed of changes."""

from typing import Annotated

from fastapi import Query, Response

from rinf_chassis.service.app import OwnDatabase, api_router
from rinf_query.api.datasets.feed.cursor import read_cursor
from rinf_query.api.datasets.feed.models import FeedPage, FeedQuery
from rinf_query.api.datasets.feed.pages import Page, read_page
from rinf_query.api.datasets.feed.versions import first_cursor, require_cursor_held
from rinf_query.tables.history.availability import caught_up
from rinf_query.tables.schemas import ANY_DATASET, RECORDED
from rinf_query.tables.waiting import when_stored

router = api_router("Mirroring")


@router.get("/changes", response_model=FeedPage)
async def follow_changes(database: OwnDatabase, query: Annotated[FeedQuery, Query()]) -> Response:
    """Each version after a cursor, with its changed elements whole, for a mirror of the register.

    A cursor whose version is no longer held gets a 410, with another to go on from.
    """
    datasets, given = query.dataset or None, read_cursor(query.after) if query.after else None
    await caught_up(database, datasets)
    cursor = given or await first_cursor(database, datasets, query.start)
    await require_cursor_held(database, datasets, cursor)

    async def news() -> Page | None:
        page = await read_page(database, datasets, cursor, query.limit)
        return page if page.items else None

    key = query.dataset[0] if len(query.dataset) == 1 else ANY_DATASET
    page = await when_stored(database, RECORDED, key, news, seconds=query.wait) or Page(cursor, query.limit)
    return Response(page.as_json(), media_type="application/json", headers={"Cache-Control": "no-store"})
