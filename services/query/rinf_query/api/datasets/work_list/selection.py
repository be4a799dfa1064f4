"""Selects a dataset's findings, with their assignments and acceptances, from one state of the database."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from uuid import UUID

from asyncpg import Record

from rinf_chassis.db.database import Connection, Database
from rinf_chassis.http.problems import unavailable
from rinf_compatibility.harms import HARMS
from rinf_query.api.datasets.work_list.models import Selection
from rinf_query.tables.datasets import unpublished_dataset
from rinf_query.tables.submissions.finding_ids import id_from_text
from rinf_query.tables.submissions.standing_findings import unpadded

_VERSION = """
    SELECT version, EXISTS (SELECT FROM projection.standing_findings WHERE dataset = $1 AND ids IS NULL) AS lacks_ids,
        -- The planner can count neither the arrays nor a group that was just accepted, and would loop over both.
        set_config('enable_nestloop', 'off', true), set_config('enable_mergejoin', 'off', true),
        set_config('plan_cache_mode', 'force_custom_plan', true), set_config('work_mem', '32MB', true)
    FROM projection.datasets WHERE name = $1
"""
_SELECTED = """
    WITH selected AS (
        SELECT found.*, assignee, coalesce(until >= $2, false) AS is_accepted
        FROM (
            SELECT unpadded, rule, severity, unnest(ids) AS id, unnest(causes) AS cause, unnest(harms) AS harm
            FROM projection.standing_findings
            WHERE dataset = $1 AND ($3::text[] IS NULL OR rule = ANY($3))
                AND ($4 = '' OR unpadded >= $4 AND unpadded < $4 || chr(1114111))
        ) found
        LEFT JOIN undertakings.finding_assignments a ON a.dataset = $1 AND a.finding = id
        LEFT JOIN undertakings.finding_acceptances b ON b.dataset = $1 AND b.finding = id AND known_until IS NULL
        WHERE ($5::bigint[] IS NULL OR id = ANY($5)) AND ($6::bigint IS NULL OR cause = $6)
            AND ($7::smallint[] IS NULL OR harm = ANY($7))
            AND ($8::uuid IS NULL OR assignee = $8) AND (NOT $9 OR assignee IS NULL)
            AND ($10::boolean IS NULL OR coalesce(until >= $2, false) = $10)
    )
"""


@dataclass(frozen=True)
class WorkList:
    connection: Connection
    dataset: str
    version: int

    async def fetch(
        self, chosen: Selection, user: UUID, sql: str, *arguments: object, rules: list[str] | None = None
    ) -> list[Record]:
        """Run SQL on the relation `selected`. `$1` is the dataset, and `arguments` begin at `$11`."""
        assignee = user if chosen.assignee == "me" else chosen.assignee
        return await self.connection.fetch(
            _SELECTED + sql,
            self.dataset,
            datetime.now(UTC).date(),
            rules if chosen.rule is None else [chosen.rule],
            _identity_prefix(chosen),
            [id_from_text(id) for id in chosen.finding] or None,
            id_from_text(chosen.group) if chosen.group else None,
            [HARMS.index(harm) for harm in chosen.harm] or None,
            assignee if isinstance(assignee, UUID) else None,
            assignee == "nobody",
            None if chosen.status == "all" else chosen.status == "accepted",
            *arguments,
        )

    async def stored_groups(self, rows: list[Record]) -> list[bytes]:
        """Return the stored findings of the elements and rules that rows of `selected` name."""
        wanted = {(row["unpadded"], row["rule"]) for row in rows}
        stored = await self.connection.fetch(
            """
            SELECT unpadded, rule, groups FROM projection.standing_findings
            WHERE dataset = $1 AND unpadded = ANY($2) AND rule = ANY($3) ORDER BY unpadded, identity
            """,
            self.dataset,
            list({identity for identity, _ in wanted}),
            list({rule for _, rule in wanted}),
        )
        return [row["groups"] for row in stored if (row["unpadded"], row["rule"]) in wanted]


@asynccontextmanager
async def read_work_list(database: Database, dataset: str) -> AsyncIterator[WorkList]:
    """`database` is the projection. Raises 404 for an unknown dataset."""
    async with (
        database.pool.acquire() as connection,
        connection.transaction(isolation="repeatable_read", readonly=True),
    ):
        if row := await connection.fetchrow(_VERSION, dataset):
            if row["lacks_ids"]:
                detail = (
                    f"The findings of {dataset} are being indexed after an upgrade. Try again in a minute."
                )
                raise unavailable("findings-not-indexed", detail)
            yield WorkList(connection, dataset, row["version"])
            return
    raise await unpublished_dataset(database, dataset)


def _identity_prefix(chosen: Selection) -> str:
    if chosen.point is not None:
        return unpadded([chosen.point])
    return "" if chosen.line is None else unpadded([chosen.line]).removesuffix("]") + ","
