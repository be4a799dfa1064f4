"""Loads the few elements that a partial update needs."""

from collections.abc import Collection
from dataclasses import replace
from uuid import UUID

from rinf_chassis.db.database import Connection, Database
from rinf_contracts.network import LAYOUTS, TOPOLOGY_KINDS, ElementKey
from rinf_contracts.records import encode_identity
from rinf_contracts.summaries import Counts
from rinf_contracts.topology.readings import is_iri
from rinf_validation.datasets import given_iris, state, topology_index
from rinf_validation.datasets.id_matching import loose_id
from rinf_validation.datasets.outcome import Revision
from rinf_validation.datasets.topology_index import Role
from rinf_validation.datasets.working_copy import point_ids
from rinf_validation.formats.updates.source import ChangeStep, ParsedUpdate
from rinf_validation.rules.topology.links import Link, link_to
from rinf_validation.rules.topology.other_datasets import OtherDatasets
from rinf_validation.rules.update import InvalidChangeError, UnknownTargetError
from rinf_validation.updates.connectivity import lines_of
from rinf_validation.updates.decision import UpdateContext, element_of
from rinf_validation.updates.editing.short_ids import links_named
from rinf_validation.updates.sheets.stored_ids import stretch_lines
from rinf_validation.updates.structure.loading import (
    load_reach,
    load_reverted,
    load_structure,
    structural_changes,
)
from rinf_validation.updates.surroundings import Scope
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
    topology = await _load_named_topology(database, dataset, head.counts, update, named)
    structural = structural_changes(update)
    reached, others = await load_reach(database, dataset, structural)
    topology |= others
    named += [*topology, *reached]
    points = {loose_id(id) for key in named for id in point_ids(key)}
    stretches = (step.change.stretch for step in update.steps if isinstance(step, ChangeStep))
    elements, elsewhere = await _load_near(
        database, dataset, points, [line for each in stretches if each for line in stretch_lines(each.line)]
    )
    elements |= topology
    base = update.terms.base_version
    at_base = {}
    if base is not None and base != head.version:
        at_base = await _load_at_base(database, dataset, base, head, {*elements, *named})
    renamed = {loose_id(each.to) for each in structural if each.line is not None and each.to}
    loaded = Scope(points=points, lines=lines_of(reached) | renamed)
    structure = await load_structure(database, dataset, structural)
    reverted = await load_reverted(database, dataset, update.revert)
    return UpdateContext(
        head.counts,
        elements,
        elsewhere,
        at_base,
        to_revert,
        head.documents,
        dataset,
        loaded,
        structure,
        reverted,
    )


async def load_more(database: Database, context: UpdateContext, scope: Scope) -> UpdateContext:
    """Return the context with a further part of the dataset."""
    dataset, elements, elsewhere = context.dataset, dict(context.elements), context.elsewhere
    if scope.points:
        near, others = await _load_near(database, dataset, scope.points)
        elements |= near
        sections = list(dict.fromkeys(elsewhere.sections + others.sections))
        elsewhere = replace(elsewhere, points=elsewhere.points | others.points, sections=sections)
    if scope.lines:
        elements |= await load_lines(database, dataset, scope.lines)
    asked: dict[Role, set[Link]] = {
        "names": scope.elements,
        "uses": scope.users,
        "relations": scope.relations,
    }
    for role, links in asked.items():
        wanted = topology_index.digests_of(dataset, links)
        matches = await topology_index.find(database, dataset, role, wanted)
        elements |= {match.key: match.body for match in matches if match.body}
        topology_index.note_foreign(elsewhere.topology, dataset, role, wanted, matches)
    return replace(
        context, elements=elements, elsewhere=elsewhere, loaded=(context.loaded or Scope()) | scope
    )


async def load_lines(
    database: Database, dataset: str, lines: Collection[str], points: Collection[str] = ()
) -> dict[ElementKey, bytes]:
    """Load the sections of these lines and at these points, and the points at their ends."""
    return (await _load_near(database, dataset, set(map(loose_id, points)), lines))[0]


async def _load_near(
    database: Database, dataset: str, points: Collection[str], lines: Collection[str] = ()
) -> tuple[dict[ElementKey, bytes], OtherDatasets]:
    rows = await database.look_up(_NEAR, dataset, list(points), list(set(map(loose_id, lines))))
    found = [(owner, state.stored_key(kind, identity), body) for owner, kind, identity, body in rows]
    elements = {key: body for owner, key, body in found if owner == dataset}
    return elements, OtherDatasets.of((owner, key) for owner, key, _ in found if owner != dataset)


async def _load_named_topology(
    database: Database, dataset: str, counts: Counts, update: ParsedUpdate, named: list[ElementKey]
) -> dict[ElementKey, bytes]:
    """Load the elements of the track-level network that an update may mean, and those whose references it edits."""
    links = {link for key in named if (link := link_to(key))}
    links.update(
        link for step in update.steps if isinstance(step, ChangeStep) for link in links_named(step.change)
    )
    iris = foreign_iris(update.triples)
    kinds = [kind for kind in TOPOLOGY_KINDS if getattr(counts, LAYOUTS[kind].counted_as or "")]
    links.update(Link(kind, iri) for iri in iris for kind in kinds)
    digests = {
        *topology_index.digests_of(dataset, links),
        *(topology_index.short_digest(dataset, link.id) for link in links if not is_iri(link.id)),
        *(topology_index.node_digest(dataset, iri) for iri in iris),
    }
    matches = await topology_index.find(database, dataset, "names", digests)
    return {match.key: match.body for match in matches if match.body}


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
    return [revision for *_, revision in await state.load_revisions(connection, dataset, version, version)]
