"""Transactions, paging and settings for the account endpoints."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Annotated, TypeVar

import asyncpg
from fastapi import Depends, Request
from pydantic import BaseModel

from rinf_chassis.auth import country_of
from rinf_chassis.db.database import Connection, Database
from rinf_chassis.http.lists import Page, Paging, fetch_page
from rinf_chassis.http.problems import Problem
from rinf_ingest.settings import IngestSettings

Item = TypeVar("Item", bound=BaseModel)

_TAKEN = {
    "users_email": "A user has this e-mail address already. Change that user, or give another address.",
    "organisations_name": "An organisation has this name already. Use that one, or give another name.",
}
_LIMITED_ADMINISTRATOR = (
    "An administrator could lift any limit, and so has none. Give another role, or an empty list of limits."
)


async def _settings(request: Request) -> IngestSettings:
    settings: IngestSettings = request.app.state.settings
    return settings


OwnSettings = Annotated[IngestSettings, Depends(_settings)]


@asynccontextmanager
async def transaction(database: Database) -> AsyncIterator[Connection]:
    """Open a transaction for a change and its audit entry. A name that is taken becomes a 409."""
    try:
        async with database.transaction() as connection:
            yield connection
    except asyncpg.UniqueViolationError as error:
        if detail := _TAKEN.get(error.as_dict().get("constraint_name", "")):
            raise Problem(409, "already-exists", detail) from None
        raise
    except asyncpg.CheckViolationError as error:
        if error.as_dict().get("constraint_name") == "users_unlimited_administrator":
            raise Problem(422, "invalid-request", _LIMITED_ADMINISTRATOR) from None
        raise


async def list_page(
    request: Request, paging: Paging, shape: type[Item], sql: str, order: str, *arguments: object
) -> Page[Item]:
    """Return one page of a query, with each row as a `shape`."""
    rows, total = await fetch_page(request.app.state.database, paging, sql, order, *arguments)
    return paging.page(request, [shape.model_validate(dict(row)) for row in rows], total)


def not_found(kind: str, listed_at: str) -> Problem:
    return Problem(
        404, f"unknown-{kind.replace(' ', '-')}", f"There is no such {kind}. Take an id from {listed_at}."
    )


async def fetch_country(database: Database, dataset: str) -> str | None:
    rows = await database.look_up(
        "SELECT dataset, country FROM dataset_countries WHERE dataset = $1", dataset
    )
    return country_of(dataset, {row[0]: row[1] for row in rows})
