"""Stores and reads which elements succeed which."""

from collections import defaultdict

from rinf_chassis.db.database import Connection, Database
from rinf_chassis.kafka import Writer
from rinf_contracts.events import SubmissionPublished
from rinf_contracts.successions import Succession

_BETWEEN = """
    SELECT dataset, version, steps FROM successions
    WHERE dataset = coalesce($1, dataset) AND version > $2 AND version <= coalesce($3, version) ORDER BY version
"""

ByVersion = dict[int, list[Succession]]
"""The oldest first."""


async def store_successions(connection: Writer, decision: SubmissionPublished) -> None:
    if decision.successions:
        steps = [each.model_dump(mode="json") for each in decision.successions]
        query = "INSERT INTO successions VALUES ($1, $2, $3)"
        await connection.execute(query, decision.submission.dataset, decision.version, steps)


async def fetch_successions(
    source: Database | Connection, dataset: str | None, after: int = 0, until: int | None = None
) -> dict[str, ByVersion]:
    """Return those of the versions after one and up to another, by dataset."""
    fetch = source.pool.fetch if isinstance(source, Database) else source.fetch
    found: dict[str, ByVersion] = defaultdict(dict)
    for name, version, steps in await fetch(_BETWEEN, dataset, after, until):
        found[name][version] = [Succession.model_validate(each) for each in steps]
    return found


def in_order(versions: ByVersion) -> list[Succession]:
    return [each for steps in versions.values() for each in steps]
