"""Loads the few elements that a partial update needs."""

from collections.abc import Collection
from uuid import UUID

from rinf_chassis.db.database import Connection, Database
from rinf_contracts.network import ElementKey
from rinf_contracts.records import encode_identity
from rinf_validation.datasets import given_iris, state
from rinf_validation.datasets.id_matching import loose_id
from rinf_validation.datasets.outcome import Revision
from rinf_validation.datasets.working_copy import point_ids
from rinf_validation.formats.updates.source import ChangeStep, ParsedUpdate
from rinf_validation.rules.topology.other_datasets import OtherDatasets
from rinf_validation.rules.update import InvalidChangeError, UnknownTargetError
from rinf_validation.updates.decision import UpdateContext, element_of
from rinf_validation.updates.triples.targets import foreign_iris, named_elements

# The dataset is no condition here, which leaves the planner only the indexes that find a handful of rows.
# For the same reason there is no IS NULL: an index would answer it by listing every point.
_NEAR = """
    WITH near AS (
        SELECT * FROM elements WHERE first_point = ANY($2) OR second_point = ANY($2) OR line = ANY($3)
    ), far_ends AS (
        SELECT * FROM elements WHERE num_nulls(second_point) = 1 AND first_point = ANY(ARRAY(
            SELECT unnest(ARRAY[first_point, second_point]) FROM near WHERE dataset = $1 EXCEPT SELECT unnest($2)
        ))
    ), header AS (
        SELECT * FROM elements WHERE (dataset, kind, identity) = ($1, 'header', '[]')
    )
    SELECT dataset, kind, identity, CASE WHEN dataset = $1 THEN body END
    FROM (TABLE near UNION ALL TABLE far_ends UNION ALL TABLE header) found
"""

_AT_BASE = """
    SELECT wanted.kind, wanted.identity, body
    FROM unnest($3::text[], $4::text[]) AS wanted (kind, identity), LATERAL (
        SELECT body FROM superseded s
        WHERE (s.dataset, s.kind, s.identity) = ($1, wanted.kind, wanted.identity) AND by_version > $2
        ORDER BY by_version LIMIT 1
    ) oldest
"""


async def load_context(
    database: Database, dataset: str, head: state.DatasetHead | None, update: ParsedUpdate
) -> UpdateContext:
    """Load the elements that an update names, and their neighbours. Raises `UpdateError`."""
    if head is None:
        raise UnknownTargetError(f"No dataset {dataset} is published. Submit the whole of it first.")
    to_revert = []
    if update.revert:
        async with database.pool.acquire() as connection:
            to_revert = await _load_to_revert(connection, dataset, update.revert)
    named = [*map(element_of, update.steps), *(revision.key for revision in to_revert)]
    named += named_elements(update.triples)
    named += await given_iris.points_near(database, dataset, foreign_iris(update.triples))
    stretches = (step.change.stretch for step in update.steps if isinstance(step, ChangeStep))
    rows = await database.look_up(
        _NEAR,
        dataset,
        list({loose_id(id) for key in named for id in point_ids(key)}),
        list({loose_id(stretch.line) for stretch in stretches if stretch}),
    )
    found = [(owner, state.stored_key(kind, identity), body) for owner, kind, identity, body in rows]
    elements = {key: body for owner, key, body in found if owner == dataset}
    elsewhere = OtherDatasets.of((owner, key) for owner, key, _ in found if owner != dataset)
    base = update.terms.base_version
    at_base = {}
    if base is not None and base != head.version:
        at_base = await _load_at_base(database, dataset, base, head, {*elements, *named})
    return UpdateContext(head.counts, elements, elsewhere, at_base, to_revert, head.documents, dataset)


async def load_lines(database: Database, dataset: str, lines: Collection[str]) -> dict[ElementKey, bytes]:
    """Load the sections of these lines, and the points at their ends."""
    rows = await database.look_up(_NEAR, dataset, [], list(set(map(loose_id, lines))))
    return {
        state.stored_key(kind, identity): body for owner, kind, identity, body in rows if owner == dataset
    }


async def _load_at_base(
    database: Database, dataset: str, base: int, head: state.DatasetHead, keys: Collection[ElementKey]
) -> dict[ElementKey, bytes | None]:
    query = "SELECT true FROM versions WHERE dataset = $1 AND version = $2::bigint + 1"
    if not await database.look_up(query, dataset, base):
        why = "does not exist" if base > head.version else "was superseded more than two years ago"
        raise InvalidChangeError(f"The base version {base} {why}. The newest version is {head.version}.")
    rows = await database.look_up(
        _AT_BASE, dataset, base, [key.kind for key in keys], [encode_identity(key.identity) for key in keys]
    )
    return {state.stored_key(kind, identity): body for kind, identity, body in rows}


async def _load_to_revert(connection: Connection, dataset: str, submission: UUID) -> list[Revision]:
    query = "SELECT version FROM versions WHERE submission = $2 AND dataset = $1 AND is_update"
    version = await connection.fetchval(query, dataset, submission)
    if version is None:
        raise UnknownTargetError(
            f"{submission} is no update that was published in {dataset} in the last two years. "
            "To undo a full file, submit the export of the version before it."
        )
    return [revision for _, revision in await state.load_revisions(connection, dataset, version, version)]
