"""Requests that every instance rebuild its store, and the progress that each reports."""

from importlib.resources import files

from rinf_chassis.db.database import Database, Schema

SPARQL = Schema("sparql", files("rinf_sparql") / "migrations")


async def request(database: Database) -> str:
    statement = "WITH old AS (DELETE FROM rebuilds) INSERT INTO rebuilds DEFAULT VALUES RETURNING id::text"
    return str(await database.pool.fetchval(statement))


async def latest(database: Database) -> str:
    """Return the id of the latest request, or an empty string if there has been none."""
    statement = "SELECT id::text FROM rebuilds ORDER BY requested_at DESC LIMIT 1"
    return await database.pool.fetchval(statement) or ""


async def report(database: Database, rebuild: str, store: str, *, done: bool) -> None:
    await database.pool.execute(
        """
        INSERT INTO rebuilding_stores SELECT id, $2, $3 FROM rebuilds WHERE id::text = $1
        ON CONFLICT (rebuild, store) DO UPDATE SET done = $3
        """,
        rebuild,
        store,
        done,
    )


async def progress_by_store(database: Database, rebuild: str) -> dict[str, bool]:
    """Return, for each store that has begun the rebuild, whether it is done."""
    statement = "SELECT store, done FROM rebuilding_stores WHERE rebuild::text = $1"
    return {row["store"]: row["done"] for row in await database.pool.fetch(statement, rebuild)}
