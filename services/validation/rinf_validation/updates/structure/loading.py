"""Loads what structural edits need beside the elements that they name."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import UTC, datetime
from uuid import UUID

from rinf_chassis.db.database import Database
from rinf_contracts.network import ElementKey, Kind
from rinf_contracts.restrictions import SpeedRestriction
from rinf_contracts.successions import Succession
from rinf_contracts.updates import STRUCTURAL, Change, Operation
from rinf_validation.datasets.state import stored_key
from rinf_validation.formats.updates.source import ChangeStep, ParsedUpdate
from rinf_validation.updates.structure.editor import StructureContext

_SUCCESSIONS = "SELECT steps FROM successions WHERE dataset = $1 ORDER BY version"
_OF_SUBMISSION = """
    SELECT steps FROM successions JOIN versions USING (dataset, version) WHERE dataset = $1 AND submission = $2
"""
_RESTRICTIONS = "SELECT body FROM speed_restrictions WHERE dataset = $1 AND body->>'lifted_at' IS NULL"
_ALL = "SELECT kind, identity, CASE WHEN first_point IS NULL THEN body END FROM elements WHERE dataset = $1"


def structural_changes(update: ParsedUpdate) -> list[Change]:
    return [it.change for it in update.steps if isinstance(it, ChangeStep) and it.change.op in STRUCTURAL]


async def load_reach(
    database: Database, dataset: str, changes: Sequence[Change]
) -> tuple[list[ElementKey], dict[ElementKey, bytes]]:
    """Return the points and sections to load with their neighbours, and the other elements that the changes reach.

    Any point may name a line, so an edit of a line reads the whole dataset.
    """
    if not any(each.line is not None or each.op is Operation.RENEW for each in changes):
        ids = filter(None, (each.at or each.to for each in changes))
        return [ElementKey(Kind.OPERATIONAL_POINT, (id.strip(),)) for id in ids], {}
    rows = [(stored_key(kind, id), body) for kind, id, body in await database.pool.fetch(_ALL, dataset)]
    named, _ = await load_reach(database, dataset, [each for each in changes if each.point or each.section])
    return named + [key for key, body in rows if body is None], {key: body for key, body in rows if body}


async def load_structure(database: Database, dataset: str, changes: Sequence[Change]) -> StructureContext:
    if not changes:
        return StructureContext()
    restricted: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for (body,) in await database.pool.fetch(_RESTRICTIONS, dataset):
        restriction = SpeedRestriction.model_validate(body)
        if restriction.days.last >= datetime.now(UTC).date():
            for name in {
                *((id,) for id in restriction.points),
                *(span.identity for span in restriction.spans),
            }:
                restricted[name].append(restriction.id)
    return StructureContext(await load_successions(database, dataset), dict(restricted))


async def load_successions(database: Database, dataset: str) -> list[Succession]:
    rows = await database.pool.fetch(_SUCCESSIONS, dataset)
    return [Succession.model_validate(each) for (steps,) in rows for each in steps]


async def load_reverted(database: Database, dataset: str, submission: UUID | None) -> list[Succession]:
    """Return the successions of the update that is reverted."""
    steps = await database.pool.fetchval(_OF_SUBMISSION, dataset, submission) if submission else None
    return [Succession.model_validate(each) for each in steps or ()]
