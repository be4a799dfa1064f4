"""Private feeds. A feed reader sends no token, so the address is the secret, and only its hash is kept."""

import secrets
from datetime import datetime
from typing import Annotated
from uuid import UUID

from fastapi import Path, Query, Request
from pydantic import BaseModel, ConfigDict, Field
from starlette.responses import Response

from rinf_chassis.auth import Reader, Subscriber, audit, hash_token
from rinf_chassis.http.labels import Label
from rinf_chassis.http.lists import Page, Paging
from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import ServiceDatabase, api_router
from rinf_contracts.rights import Scope
from rinf_notify.inbox.atom import render_atom
from rinf_notify.inbox.selection import AlertFilter, AlertSelection
from rinf_notify.links import public_api

router = api_router("Alerts")

_MAX_ENTRIES = 200
_MAX_FEEDS = 100
_PRIVATE = {"Cache-Control": "private, no-cache", "Referrer-Policy": "no-referrer", "X-Robots-Tag": "noindex"}


class NewFeed(BaseModel):
    model_config = ConfigDict(extra="forbid")

    name: Label = Field(default="RINF alerts", description="The feed's title.")
    filter: AlertFilter = Field(default=AlertFilter(), description="As in the query of `GET /alerts`.")


class Feed(BaseModel):
    id: UUID
    name: str
    filter: AlertFilter
    created_at: datetime


class IssuedFeed(Feed):
    url: str = Field(description="Shown only now. Whoever has it can read the feed.")


class AtomResponse(Response):
    media_type = "application/atom+xml"


@router.post("/feeds", status_code=201)
async def create_feed(
    request: Request, caller: Subscriber, database: ServiceDatabase, feed: NewFeed | None = None
) -> IssuedFeed:
    """Make a private Atom feed of your organisation's alerts. It works for as long as your account does."""
    caller.require(Scope.READ)
    feed, secret = feed or NewFeed(), secrets.token_urlsafe(32)
    async with database.transaction() as connection:
        row = await connection.fetchrow(
            """
            INSERT INTO feeds (user_id, organisation, secret_hash, name, filter)
            SELECT $1, $2, $3, $4, $5 WHERE (SELECT count(*) FROM feeds WHERE user_id = $1) < $6
            RETURNING id, name, filter, created_at
            """,
            caller.user,
            caller.organisation,
            hash_token(secret),
            feed.name,
            feed.filter.model_dump(mode="json"),
            _MAX_FEEDS,
        )
        if row is None:
            raise Problem(409, "too-many-feeds", f"You have {_MAX_FEEDS} feeds. Delete one first.")
        await audit.record(connection, audit.Action.FEED_CREATED, request=request, subject=row["id"])
    return IssuedFeed(**row, url=_url(secret))


@router.get("/feeds")
async def list_feeds(
    request: Request, caller: Reader, database: ServiceDatabase, paging: Annotated[Paging, Query()]
) -> Page[Feed]:
    """Your feeds, without their addresses."""
    rows = await database.pool.fetch(
        "SELECT id, name, filter, created_at FROM feeds WHERE user_id = $1 ORDER BY created_at", caller.user
    )
    return paging.slice(request, [Feed(**row) for row in rows])


@router.delete("/feeds/{id}", status_code=204)
async def revoke_feed(
    id: Annotated[UUID, Path(description="The feed's id.")],
    request: Request,
    caller: Subscriber,
    database: ServiceDatabase,
) -> None:
    """End one of your feeds at once. An administrator may end anyone's."""
    async with database.transaction() as connection:
        if not await connection.fetchval(
            "DELETE FROM feeds WHERE id = $1 AND (user_id = $2 OR $3) RETURNING true",
            id,
            caller.user,
            caller.is_administrator,
        ):
            raise Problem(404, "unknown-feed", f"You have no feed {id}. See /api/v1/feeds.")
        await audit.record(connection, audit.Action.FEED_REVOKED, request=request, subject=id)


@router.get("/feeds/{secret}/atom", response_class=AtomResponse)
async def read_feed(
    secret: Annotated[str, Path(description="From the `url` of the new feed.")], database: ServiceDatabase
) -> AtomResponse:
    """The newest 200 alerts, as Atom. It needs no token."""
    feed = await database.pool.fetchrow(
        """
        SELECT feeds.* FROM feeds
        JOIN ingest.active_users users ON users.id = user_id AND users.organisation_id = organisation
        WHERE secret_hash = $1
        """,
        hash_token(secret),
    )
    if feed is None:
        raise Problem(404, "unknown-feed", "This feed is unknown or has ended. Make a new one.")
    alerts = await AlertSelection.of(feed["organisation"], AlertFilter(**feed["filter"])).read(
        database, _MAX_ENTRIES
    )
    document = render_atom(feed["id"], feed["name"], _url(secret), feed["created_at"], list(alerts.values()))
    return AtomResponse(document, headers=_PRIVATE)


def _url(secret: str) -> str:
    return f"{public_api()}/feeds/{secret}/atom"
