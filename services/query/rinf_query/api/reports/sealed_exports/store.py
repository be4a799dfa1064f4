"""Stores each export's files, so that they download again unchanged."""

from hashlib import sha256
from uuid import UUID

from pydantic import BaseModel, Field, JsonValue

from rinf_chassis.auth import Caller
from rinf_chassis.db.database import Connection, Database
from rinf_chassis.http.lists import Paging, fetch_page
from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import API
from rinf_contracts.seals import Issue, SealedFormat


class SealedFile(BaseModel):
    url: str = Field(description="The path that gives it.")
    size: int = Field(description="In bytes.")
    sha256: str = Field(description="Of the whole file, with its seal.")


class SealedExport(Issue):
    organisation: UUID = Field(description="Whose it is.")
    query: dict[str, JsonValue] = Field(description="What was asked. A train is described in full.")
    fingerprint: str = Field(description="Of the key that signed.")
    files: dict[SealedFormat, SealedFile] = Field(description="By format: `pdf`, `xlsx` and `json`.")


def describe_files(id: UUID, files: dict[SealedFormat, bytes]) -> dict[SealedFormat, SealedFile]:
    return {
        format: SealedFile(
            url=f"{API}/sealed-exports/{id}/{format}", size=len(file), sha256=sha256(file).hexdigest()
        )
        for format, file in files.items()
    }


async def save(connection: Connection, export: SealedExport, files: dict[SealedFormat, bytes]) -> None:
    await connection.execute(
        "INSERT INTO sealed_exports (id, organisation, kind, issued_at, answer) VALUES ($1, $2, $3, $4, $5)",
        export.id,
        export.organisation,
        export.kind,
        export.issued_at,
        export.model_dump_json().encode(),
    )
    await connection.executemany(
        "INSERT INTO sealed_files (export, format, content) VALUES ($1, $2, $3)",
        [(export.id, format, file) for format, file in files.items()],
    )


async def list_exports(
    database: Database, caller: Caller, kind: str | None, paging: Paging
) -> tuple[list[SealedExport], int]:
    sql = "SELECT answer FROM sealed_exports WHERE organisation = $1 AND kind = coalesce($2, kind)"
    rows, total = await fetch_page(database, paging, sql, "issued_at DESC, id", caller.organisation, kind)
    return [SealedExport.model_validate_json(row["answer"]) for row in rows], total


async def find(database: Database, caller: Caller, id: UUID) -> SealedExport:
    row = await database.pool.fetchrow("SELECT organisation, answer FROM sealed_exports WHERE id = $1", id)
    if row is None or not caller.may_see(row["organisation"]):
        raise Problem(
            404, "unknown-sealed-export", f"There is no sealed export {id}. {API}/sealed-exports lists yours."
        )
    return SealedExport.model_validate_json(row["answer"])


async def read_file(database: Database, export: SealedExport, format: SealedFormat) -> bytes:
    query = "SELECT content FROM sealed_files WHERE export = $1 AND format = $2"
    content: bytes = await database.pool.fetchval(query, export.id, format)
    return content
