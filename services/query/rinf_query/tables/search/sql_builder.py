"""The pieces of SQL that every search is made of. Users' text only ever goes in as an argument."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass, field

import asyncpg

from rinf_chassis.db.database import Connection, Database
from rinf_contracts.network import Kind
from rinf_query.tables.moments import Moment
from rinf_query.tables.search.kinds import COLLECTION_OF, Collection

_TABLES: dict[Collection | Kind, str] = {
    "operational-points": "findable_points",
    "sections": "findable_sections",
    "tracks": "findable_tracks",
    Kind.SECTION_TRACK: "findable_section_tracks",
    Kind.POINT_TRACK: "findable_point_tracks",
    "platforms": "findable_platforms",
    "sidings": "findable_sidings",
    "tunnels": "findable_tunnels",
}
"""The partitions, by name. Through their parent, which has no statistics, joins are misjudged a hundredfold."""


@dataclass
class SqlBuilder:
    moment: Moment
    arguments: list[object] = field(default_factory=list)

    def bind(self, value: object, type: str = "text") -> str:
        self.arguments.append(value)
        return f"${len(self.arguments)}::{type}"

    @property
    def day(self) -> str:
        return f"'{self.moment.on.isoformat()}'::date"

    @property
    def facts(self) -> str:
        return "history.facts" if self.moment.known_at else "facts"

    def rows(self, of: Collection | Kind) -> str:
        """Return a subquery, which needs an alias. For a kind, it may hold the collection's other kinds too."""
        table = _TABLES[of] if of in _TABLES else _TABLES[COLLECTION_OF[Kind(of)]]
        if self.moment.known_at is None:
            return f"(SELECT * FROM {table})"
        return f"(SELECT * FROM history.{table} WHERE {self.moment.known})"

    @property
    def points(self) -> str:
        return self.rows("operational-points")

    async def fetch(self, connection: Connection, sql: str) -> list[asyncpg.Record]:
        return await connection.fetch(sql, *self.arguments)


@asynccontextmanager
async def search_transaction(database: Database) -> AsyncIterator[Connection]:
    """Open a read-only transaction, so that a page, its total and its facets are of the same versions."""
    async with (
        database.pool.acquire() as connection,
        connection.transaction(isolation="repeatable_read", readonly=True),
    ):
        # The best plan depends on the words and values asked for, and compiling one takes longer than it runs.
        await connection.execute(
            "SET LOCAL plan_cache_mode = force_custom_plan; SET LOCAL jit = off; SET LOCAL work_mem = '32MB';"
            "SET LOCAL random_page_cost = 1.1; SET LOCAL pg_trgm.word_similarity_threshold = 0.3"
        )
        yield connection
