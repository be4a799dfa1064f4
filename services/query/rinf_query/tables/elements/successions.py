"""Stores and reads which elements succeed which."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from rinf_chassis.db.database import Connection, Database
from rinf_chassis.kafka import Writer
from rinf_contracts.events import SubmissionPublished
from rinf_contracts.successions import Succession, SuccessionView

_BETWEEN = """
    SELECT dataset, version, steps FROM successions
    WHERE dataset = coalesce($1, dataset) AND version > $2 AND version <= coalesce($3, version) ORDER BY version
"""
_UNTIL = """
    SELECT dataset, steps FROM successions JOIN unnest($1::text[], $2::integer[]) AS given (name, newest)
        ON dataset = name AND version <= newest
    ORDER BY version
"""

ByVersion = dict[int, list[Succession]]
"""The oldest first."""


async def store_successions(connection: Writer, decision: SubmissionPublished) -> None:
    if decision.successions:
        steps = [each.model_dump(mode="json") for each in decision.successions]
        query = "INSERT INTO successions VALUES ($1, $2, $3)"
        await connection.execute(query, decision.submission.dataset, decision.version, steps)


async def fetch_successions(
    database: Database, dataset: str | None, after: int = 0, until: int | None = None
) -> dict[str, ByVersion]:
    """Return those of the versions after one and up to another, by dataset."""
    found: dict[str, ByVersion] = defaultdict(dict)
    for name, version, steps in await database.pool.fetch(_BETWEEN, dataset, after, until):
        found[name][version] = [Succession.model_validate(each) for each in steps]
    return found


async def fetch_successions_until(
    connection: Connection, versions: Mapping[str, int]
) -> dict[str, list[Succession]]:
    """Return all those of some datasets up to a version of each, the oldest first."""
    found: dict[str, list[Succession]] = defaultdict(list)
    for name, steps in await connection.fetch(_UNTIL, list(versions), list(versions.values())):
        found[name] += map(Succession.model_validate, steps)
    return dict(found)


def last_succession(identity: Sequence[str], datasets: Iterable[ByVersion]) -> SuccessionView | None:
    """Return what has become of an element, or else where it came from. Padding is forgiven."""
    wanted = [name.strip() for name in identity]
    for steps in map(in_order, datasets):
        named = (it for each in reversed(steps) for it in (each.successor, each.predecessor))
        if found := next((it for it in named if [name.strip() for name in it] == wanted), None):
            return SuccessionView.of(found, steps)
    return None


def in_order(versions: ByVersion) -> list[Succession]:
    return [each for steps in versions.values() for each in steps]
