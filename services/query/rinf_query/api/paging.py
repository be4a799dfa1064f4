"""Paging of a list in SQL."""

from asyncpg import Record

from rinf_chassis.db.database import Database
from rinf_chassis.http.lists import Paging


async def fetch_page(
    database: Database, paging: Paging, sql: str, order: str, *arguments: object
) -> tuple[list[Record], int]:
    """Return one page of a query's rows, sorted by `order`, and the number of all its rows."""
    page = f"{sql} ORDER BY {order} LIMIT ${len(arguments) + 1} OFFSET ${len(arguments) + 2}"
    rows = await database.pool.fetch(page, *arguments, paging.limit, paging.offset)
    return rows, await database.pool.fetchval(f"SELECT count(*) FROM ({sql}) found", *arguments)
