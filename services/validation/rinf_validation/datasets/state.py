"""Validation's own copy of what is published."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime
from importlib.resources import files
from typing import NamedTuple
from uuid import UUID

import msgspec

from rinf_chassis.db.database import Connection, Database, Schema
from rinf_chassis.kafka import Writer
from rinf_contracts.documents import document_key
from rinf_contracts.events import DocumentUpload, SubmissionPublished
from rinf_contracts.network import ElementKey, Kind
from rinf_contracts.records import decode_identity, encode_identity
from rinf_contracts.summaries import Counts
from rinf_contracts.updated_elements import UpdatedElement
from rinf_contracts.values import Period
from rinf_validation.datasets.decision import BaseVersion, LaterUpdate, PublishedState
from rinf_validation.datasets.id_matching import loose_id
from rinf_validation.datasets.outcome import Revision
from rinf_validation.datasets.topology_index import IndexColumns, load_foreign
from rinf_validation.datasets.working_copy import point_ids
from rinf_validation.rules.documents import DocumentLanguages
from rinf_validation.rules.topology.other_datasets import Assumptions, OtherDatasets
from rinf_validation.rules.update import InvalidChangeError, UpdateError

SCHEMA = Schema("validation", files("rinf_validation") / "migrations")

_MAX_ANSWERED_REVISIONS = 10_000
_MAX_LATER_REVISIONS = 50_000
_UPDATES_BETWEEN_PURGES = 100

_DOCUMENTS = "SELECT coalesce(jsonb_object_agg(key, languages), '{}') FROM documents WHERE dataset = $1"

_REVISIONS = """
    SELECT submission, by_version, periods, kind, identity, body, coalesce(
        (
            SELECT ARRAY[body] FROM superseded later
            WHERE (later.dataset, later.kind, later.identity) = (s.dataset, s.kind, s.identity)
                AND later.by_version > s.by_version
            ORDER BY later.by_version LIMIT 1
        ),
        (SELECT ARRAY[body] FROM elements e WHERE (e.dataset, e.kind, e.identity) = (s.dataset, s.kind, s.identity))
    ) AS after
    FROM superseded s JOIN versions v ON (v.dataset, v.version) = (s.dataset, s.by_version)
    WHERE s.dataset = $1 AND by_version BETWEEN $2 AND $3 AND (is_update OR NOT $5)
    ORDER BY by_version DESC LIMIT $4
"""

_UPDATED = f"""
    SELECT kind, identity, {", ".join(UpdatedElement._fields)} FROM updated_elements
    WHERE dataset = $1 ORDER BY kind, identity
"""

# The first version supersedes nothing, so its elements are found among those that it left.
_AT_BASE = """
    SELECT DISTINCT ON (kind, identity) kind, identity, CASE WHEN $2 > 0 THEN body END FROM (
        SELECT kind, identity, by_version, body FROM superseded WHERE dataset = $1 AND by_version > $2
        UNION ALL SELECT kind, identity, 1, NULL FROM elements WHERE dataset = $1 AND $2 = 0
    ) changed
    ORDER BY kind, identity, by_version
"""

_PUBLISH = """
    WITH written AS (
        SELECT * FROM unnest(
            $7::text[], $8::text[], $9::text[], $10::text[], $11::text[], $12::bytea[], $13::text[], $14::text[]
        ) AS written (kind, identity, first_point, second_point, line, body, names, uses)
    ), kept AS (
        INSERT INTO superseded
        SELECT $1, kind, identity, $2, (
            SELECT body FROM elements e WHERE (e.dataset, e.kind, e.identity) = ($1, w.kind, w.identity)
        )
        FROM written w WHERE $2 > 1
    ), stored AS (
        INSERT INTO elements
        SELECT $1, kind, identity, first_point, second_point, line, body, names::bigint[], uses::bigint[]
        FROM written WHERE body IS NOT NULL
        ON CONFLICT (dataset, kind, identity)
        DO UPDATE SET body = excluded.body, names = excluded.names, uses = excluded.uses
    ), version AS (
        INSERT INTO versions VALUES ($1, $2, $5, $6, $4, $15) ON CONFLICT (dataset, version) DO NOTHING
    )
    INSERT INTO datasets (name, version, counts, published_at) VALUES ($1, $2, $3, $4)
    ON CONFLICT (name) DO UPDATE SET version = $2, counts = $3, published_at = $4
"""

# An update stays until a full file has answered it, since it stands for however long that takes.
_PURGE = """
    WITH old AS (
        DELETE FROM versions WHERE dataset = $1 AND published_at < $2::timestamptz - interval '2 years'
            AND version <= (SELECT filed_version FROM datasets WHERE name = $1)
        RETURNING version
    )
    DELETE FROM superseded WHERE dataset = $1 AND by_version <= (SELECT max(version) FROM old)
"""

# One lock for all points, since a file may assume more than PostgreSQL has locks for. It is held only from the last
# check to the commit, and the time-out takes it away from a frozen instance.
_LOCK_ASSUMPTIONS = """
    SET LOCAL idle_in_transaction_session_timeout = '10s';
    SELECT pg_advisory_xact_lock(hashtextextended(current_schema() || '.assumptions', 0))
"""


class DatasetHead(NamedTuple):
    """A dataset's newest version."""

    version: int
    counts: Counts
    published_at: datetime
    documents: DocumentLanguages
    """Loaded with the version, which saves an update a query."""


def stored_key(kind: str, identity: str) -> ElementKey:
    return ElementKey(Kind(kind), decode_identity(identity))


async def load_head(database: Database, dataset: str) -> DatasetHead | None:
    query = f"SELECT version, counts, published_at, ({_DOCUMENTS}) FROM datasets WHERE name = $1"
    for version, counts, published_at, documents in await database.look_up(query, dataset):
        return DatasetHead(version, Counts(**counts), published_at, documents)
    return None


async def load_points_elsewhere(connection: Connection, dataset: str) -> OtherDatasets:
    ids = await connection.fetchval(
        "SELECT array_agg(identity::json->>0) FROM elements WHERE kind = 'operational_point' AND dataset <> $1",
        dataset,
    )
    return OtherDatasets(frozenset(id.strip() for id in ids or ()))


async def confirm_assumptions(connection: Connection, dataset: str, assumptions: Assumptions) -> bool:
    """Return whether the assumptions still hold. Call it last before the commit: other callers wait for that."""
    await connection.execute(_LOCK_ASSUMPTIONS)
    rows = await connection.fetch(
        "SELECT dataset, kind, identity FROM elements WHERE first_point = ANY($1) OR second_point = ANY($1)",
        list(set(map(loose_id, assumptions.points))),
    )
    others = ((owner, stored_key(kind, identity)) for owner, kind, identity in rows if owner != dataset)
    topology = await load_foreign(connection, dataset, assumptions.published_links, assumptions.unused_links)
    return assumptions.hold_in(replace(OtherDatasets.of(others), topology=topology))


async def load_published(connection: Connection, dataset: str, elsewhere: OtherDatasets) -> PublishedState:
    rows = await connection.fetch("SELECT kind, identity, body FROM elements WHERE dataset = $1", dataset)
    updated = await connection.fetch(_UPDATED, dataset)
    [(first, last)] = await connection.fetch(
        """
        SELECT coalesce(max(version), 0) + 1, coalesce((SELECT filed_version FROM datasets WHERE name = $1), 0)
        FROM versions WHERE dataset = $1 AND NOT is_update
        """,
        dataset,
    )
    return PublishedState(
        elements={stored_key(kind, identity): body for kind, identity, body in rows},
        points_elsewhere=elsewhere,
        topology_elsewhere=elsewhere,
        updated={stored_key(kind, identity): UpdatedElement(*states) for kind, identity, *states in updated},
        answered=await load_revisions(connection, dataset, first, last, _MAX_ANSWERED_REVISIONS),
        documents=await connection.fetchval(_DOCUMENTS, dataset),
    )


async def load_base(connection: Connection, dataset: str, version: int) -> BaseVersion:
    """Load what has changed since a version, which is 0 before the first. Raises `UpdateError` if it is unknown."""
    [(newest, is_kept)] = await connection.fetch(
        "SELECT coalesce(max(version), 0), bool_or(version = $2::bigint + 1) FROM versions WHERE dataset = $1",
        dataset,
        version,
    )
    if version not in (0, newest) and not is_kept:
        raise unknown_base(version, newest)
    rows = await connection.fetch(_AT_BASE, dataset, version)
    return BaseVersion(version, {stored_key(kind, identity): body for kind, identity, body in rows})


def unknown_base(version: int, newest: int) -> UpdateError:
    why = "does not exist" if version > newest else "was superseded more than two years ago"
    now = f"The newest version is {newest}." if newest else "The dataset has no version yet: give 0, or none."
    return InvalidChangeError(f"The base version {version} {why}. {now}")


async def load_revisions(
    connection: Connection, dataset: str, first: int, last: int, limit: int | None = None
) -> list[tuple[UUID, int, Revision]]:
    """Return what these versions did to each element, with their submissions, the newest first."""
    rows = await connection.fetch(_REVISIONS, dataset, first, last, limit, False)
    return [
        (submission, version, Revision(stored_key(kind, identity), before, after[0] if after else None))
        for submission, version, _, kind, identity, before, after in rows
    ]


async def load_later_updates(connection: Connection, dataset: str, since: int) -> list[LaterUpdate]:
    rows = await connection.fetch(_REVISIONS, dataset, since + 1, 2**31 - 1, _MAX_LATER_REVISIONS, True)
    return [
        LaterUpdate(
            submission,
            version,
            msgspec.convert(periods or [], list[Period]),
            Revision(stored_key(kind, identity), before, after[0] if after else None),
        )
        for submission, version, periods, kind, identity, before, after in rows
    ]


async def store_version(
    connection: Writer,
    decision: SubmissionPublished,
    time: datetime,
    writes: Mapping[ElementKey, tuple[bytes | None, IndexColumns]],
) -> None:
    """Store a batch of a version's elements. A version may take several calls, each with other elements."""
    submission = decision.submission
    dataset, is_update = submission.dataset, submission.kind == "update"
    rows = [
        (key.kind, encode_identity(key.identity), *_lookup_columns(key), body, *index)
        for key, (body, index) in writes.items()
    ]
    version = (dataset, decision.version, decision.counts.model_dump(), time, submission.id, is_update)
    periods = [[str(day) for day in days] for days in decision.effective_periods] or None
    await connection.execute(_PUBLISH, *version, *zip(*rows, strict=True), periods)
    if withdrawn := [(dataset, kind, identity) for kind, identity, *_, body, _, _ in rows if body is None]:
        await connection.executemany(
            "DELETE FROM elements WHERE (dataset, kind, identity) = ($1, $2, $3)", withdrawn
        )
    if not is_update or decision.version % _UPDATES_BETWEEN_PURGES == 0:
        await connection.execute(_PURGE, dataset, time)


async def store_document(connection: Writer, document: DocumentUpload) -> None:
    await connection.execute(
        """
        INSERT INTO documents VALUES ($1, $2, $3) ON CONFLICT (dataset, key)
        DO UPDATE SET languages = ARRAY(SELECT DISTINCT unnest(documents.languages || excluded.languages) ORDER BY 1)
        """,
        document.dataset,
        document_key(document.reference),
        document.languages,
    )


def _lookup_columns(key: ElementKey) -> tuple[str | None, str | None, str | None]:
    first, second, *_ = *map(loose_id, point_ids(key)), None, None
    return first, second, loose_id(key.identity[0]) if key.kind is Kind.SECTION else None
