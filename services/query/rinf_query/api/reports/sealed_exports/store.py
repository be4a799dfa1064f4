"""Stores each export's files, so that they download again unchanged."""

from hashlib import sha256
from typing import Literal
from uuid import UUID

from asyncpg import Record
from pydantic import BaseModel, Field, JsonValue

from rinf_chassis.auth import Caller
from rinf_chassis.db.database import Connection, Database
from rinf_chassis.http.lists import Paging, fetch_page
from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import API
from rinf_compatibility import CheckOutcome
from rinf_contracts.seals import Issue, SealedFormat


class ExportFilter(Paging):
    kind: Literal["search", "route", "check", "certificate", "export", "network_statement"] | None = Field(
        default=None, description="Keep to this kind."
    )
    verdict: CheckOutcome | None = Field(default=None, description="Keep to the checks with this verdict.")
    saved_route: UUID | None = Field(default=None, description="Keep to the sign-offs of this watched route.")


class SealedFile(BaseModel):
    url: str = Field(description="The path that gives it.")
    size: int = Field(description="In bytes.")
    sha256: str = Field(description="Of the whole file, with its seal.")


class SealedExport(Issue):
    organisation: UUID = Field(description="Whose it is.")
    query: dict[str, JsonValue] = Field(description="What was asked. A train is described in full.")
    fingerprint: str = Field(description="Of the key that signed.")
    files: dict[SealedFormat, SealedFile] = Field(
        description="By format: `pdf`, `xlsx` and `json`, and `zip` for the export of a dataset."
    )
    saved_route: UUID | None = Field(
        default=None,
        description="The route that is watched since the sign-off. Null once it is deleted or replaced.",
    )


# The person's name is looked up on reading, so that erasing a user leaves it only in the signed files.
_SELECT = """
    SELECT organisation, answer, verdict, saved_route, (SELECT name FROM ingest.user_names WHERE id = signed_by)
    FROM sealed_exports
"""


def _export_of(row: Record) -> SealedExport:
    export = SealedExport.model_validate_json(row["answer"])
    export.verdict, export.saved_route = row["verdict"], row["saved_route"]
    if export.signed_off_by:
        export.signed_off_by.person = row["name"]
    return export


def describe_files(id: UUID, files: dict[SealedFormat, bytes]) -> dict[SealedFormat, SealedFile]:
    return {
        format: SealedFile(
            url=f"{API}/sealed-exports/{id}/{format}", size=len(file), sha256=sha256(file).hexdigest()
        )
        for format, file in files.items()
    }


async def save(
    connection: Connection, export: SealedExport, files: dict[SealedFormat, bytes], caller: Caller
) -> None:
    signatory = export.signed_off_by and export.signed_off_by.model_copy(update={"person": None})
    await connection.execute(
        "INSERT INTO sealed_exports (id, organisation, kind, issued_at, answer, verdict, signed_by, saved_route) "
        "VALUES ($1, $2, $3, $4, $5, $6, $7, $8)",
        export.id,
        export.organisation,
        export.kind,
        export.issued_at,
        export.model_copy(update={"signed_off_by": signatory}).model_dump_json().encode(),
        export.verdict,
        signatory and caller.user,
        export.saved_route,
    )
    await connection.executemany(
        "INSERT INTO sealed_files (export, format, content) VALUES ($1, $2, $3)",
        [(export.id, format, file) for format, file in files.items()],
    )


async def list_exports(
    database: Database, caller: Caller, wanted: ExportFilter
) -> tuple[list[SealedExport], int]:
    sql = f"""{_SELECT} WHERE organisation = $1 AND kind = coalesce($2, kind)
        AND ($3::text IS NULL OR verdict = $3) AND ($4::uuid IS NULL OR saved_route = $4)"""
    filters = (caller.organisation, wanted.kind, wanted.verdict, wanted.saved_route)
    rows, total = await fetch_page(database, wanted, sql, "issued_at DESC, id", *filters)
    return [*map(_export_of, rows)], total


async def find(database: Database, caller: Caller, id: UUID) -> SealedExport:
    row = await database.pool.fetchrow(f"{_SELECT} WHERE id = $1", id)
    if row is None or not caller.may_see(row["organisation"]):
        raise Problem(
            404, "unknown-sealed-export", f"There is no sealed export {id}. {API}/sealed-exports lists yours."
        )
    return _export_of(row)


async def read_file(database: Database, export: SealedExport, format: SealedFormat) -> bytes:
    if format not in export.files:
        detail = f"Only the export of a dataset has a ZIP archive. This one has {', '.join(export.files)}."
        raise Problem(404, "unknown-sealed-file", detail)
    query = "SELECT content FROM sealed_files WHERE export = $1 AND format = $2"
    content: bytes = await database.pool.fetchval(query, export.id, format)
    return content
