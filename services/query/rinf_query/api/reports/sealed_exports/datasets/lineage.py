"""The files that made a version: the last full file, and the updates that it kept or that came after it."""

from datetime import datetime
from functools import partial
from typing import Literal
from uuid import UUID

from pydantic import BaseModel

from rinf_chassis.db.database import Database
from rinf_query.tables.schemas import ARCHIVED
from rinf_query.tables.submissions.merged_values import MergeSummary
from rinf_query.tables.waiting import wait_until_stored

MAX_UPDATES = 20_000
_CATCH_UP_SECONDS = 15

# `versions` and the archive outlive the retention period, so this can be told of a purged version too.
_FILES = """
    SELECT v.version, v.kind, known_from AS published_at, v.submission, names.name AS organisation, comment,
        decisions.approver IS NOT NULL AS approved, parcel.sha256, parcel.size
    FROM history.versions v
    LEFT JOIN decisions ON decisions.id = v.submission
    LEFT JOIN ingest.organisation_names names ON names.id = v.organisation
    LEFT JOIN archive.files ON files.submission = v.submission
    LEFT JOIN json_to_record(files.parcel::json) AS parcel (sha256 text, size bigint) ON true
    WHERE v.dataset = $1 AND {}
    ORDER BY v.version
"""
_LAST_FULL_FILE = """
    SELECT v.version, answer -> 'standing_updates' FROM history.versions v LEFT JOIN decisions ON id = submission
    WHERE v.dataset = $1 AND v.version <= $2 AND kind = 'dataset' ORDER BY v.version DESC LIMIT 1
"""


class SourceFile(BaseModel):
    version: int
    kind: Literal["dataset", "update"]
    published_at: datetime
    submission: UUID
    organisation: str | None
    approved: bool
    """Whether a second user approved it."""
    comment: str | None
    sha256: str | None
    """Of the bytes as submitted. None if the archive lacks them."""
    size: int | None


class Lineage(BaseModel):
    full_file: SourceFile
    merged_values: int = 0
    """How many values of earlier updates stood against the full file."""
    merged_updates: list[SourceFile]
    """The updates that set them, as far as the merge names them."""
    later_updates: list[SourceFile]
    unlisted_updates: int
    """How many of the later updates, the oldest, are past the limit."""


async def fetch_lineage(database: Database, dataset: str, version: int, submission: UUID) -> Lineage:
    # The archive follows the log in order, so it has the other files once it has this one.
    archived = partial(
        database.pool.fetchval, "SELECT true FROM archive.files WHERE submission = $1", submission
    )
    await wait_until_stored(database, ARCHIVED, str(submission), archived, seconds=_CATCH_UP_SECONDS)
    [(full, summary)] = await database.pool.fetch(_LAST_FULL_FILE, dataset, version)
    merge = MergeSummary(**summary) if summary else None
    first_listed = max(full, version - MAX_UPDATES) + 1
    rows = await database.pool.fetch(
        _FILES.format("(v.version = $2 OR v.version BETWEEN $3 AND $4 OR v.submission = ANY($5))"),
        dataset,
        full,
        first_listed,
        version,
        merge.kept_updates if merge else [],
    )
    files = [SourceFile(**row) for row in rows]
    return Lineage(
        full_file=next(each for each in files if each.version == full),
        merged_values=merge.kept if merge else 0,
        merged_updates=[each for each in files if each.version < full],
        later_updates=[each for each in files if each.version > full],
        unlisted_updates=first_listed - full - 1,
    )
