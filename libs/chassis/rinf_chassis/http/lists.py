"""The shape of every list, and its paging."""

import base64
from collections.abc import Sequence
from typing import Generic, TypeVar

import msgspec
from asyncpg import Record
from fastapi import Request
from pydantic import BaseModel, ConfigDict, Field

from rinf_chassis.db.database import Database
from rinf_chassis.http.problems import Problem

Item = TypeVar("Item")
Position = TypeVar("Position")


class Page(BaseModel, Generic[Item]):
    items: list[Item]
    total: int
    next: str | None = Field(default=None, description="The path and query of the next page.")


class Paging(BaseModel):
    """A list's query. An unknown filter is refused, since ignoring it would give a wrong answer."""

    model_config = ConfigDict(extra="forbid")

    limit: int = Field(default=100, ge=1, le=10_000)
    cursor: str | None = Field(default=None, description="Comes from the `next` of the page before.")

    def position(self, shape: type[Position]) -> Position | None:
        if self.cursor is None:
            return None
        try:
            encoded = base64.urlsafe_b64decode(self.cursor + "==")
            if b"\\u0000" in encoded:
                raise ValueError("NUL")
            return msgspec.json.decode(encoded, type=shape)
        except ValueError as error:
            raise _bad_cursor() from error

    @property
    def offset(self) -> int:
        """The cursor's position in a list that is paged by offset."""
        offset = self.position(int) or 0
        if not 0 <= offset < 2**31:
            raise _bad_cursor()
        return offset

    def page(self, request: Request, items: Sequence[Item], total: int) -> Page[Item]:
        """Build a page from `items`, which start at `offset`."""
        end = self.offset + len(items)
        return Page(
            items=list(items), total=total, next=next_page(request, end) if items and end < total else None
        )

    def slice(self, request: Request, everything: Sequence[Item]) -> Page[Item]:
        return self.page(request, everything[self.offset : self.offset + self.limit], len(everything))


async def fetch_page(
    database: Database, paging: Paging, sql: str, order: str, *arguments: object
) -> tuple[list[Record], int]:
    """Return one page of a query's rows, sorted by `order`, and the number of all its rows."""
    page = f"{sql} ORDER BY {order} LIMIT ${len(arguments) + 1} OFFSET ${len(arguments) + 2}"
    rows = await database.pool.fetch(page, *arguments, paging.limit, paging.offset)
    return rows, await database.pool.fetchval(f"SELECT count(*) FROM ({sql}) found", *arguments)


def encode_cursor(position: object) -> str:
    return base64.urlsafe_b64encode(msgspec.json.encode(position)).decode().rstrip("=")


def next_page(request: Request, position: object) -> str:
    query = request.url.include_query_params(cursor=encode_cursor(position)).query
    return f"{request.scope['raw_path'].decode('latin-1')}?{query}"


def _bad_cursor() -> Problem:
    return Problem(422, "invalid-cursor", "The cursor is not one of this list. Follow the `next` of a page.")
