"""Lists a dataset's documents: the stored ones, and those that parameters refer to but that are missing."""

from datetime import datetime
from operator import not_

from pydantic import BaseModel, Field

from rinf_chassis.admission import run_in_thread
from rinf_chassis.db.database import Database
from rinf_chassis.service.app import API
from rinf_contracts.documents import document_key, document_name
from rinf_query.tables.submissions.standing_findings import regroup_findings


class DocumentVersion(BaseModel):
    reference: str = Field(description="The file name in the reference that it was uploaded under.")
    language: str = Field(description="An ISO 639-1 code.")
    version: int = Field(description="Counts from 1 for each reference and language.")
    sha256: str = Field(description="The digest of the content.")
    size: int = Field(description="In bytes.")
    uploaded_at: datetime = Field(description="When the register received it.")
    url: str = Field(description="The path that gives the file.")
    withdrawn_at: datetime | None = Field(
        default=None,
        exclude_if=not_,
        description="When the manager withdrew it. It no longer holds, and can still be fetched.",
    )


class Document(BaseModel):
    reference: str = Field(description="The file name that parameters give.")
    missing: bool = Field(
        description="Whether published parameters refer to it, and it has no file that holds."
    )
    files: list[DocumentVersion] = Field(
        description="The newest version in each language, unless it is withdrawn."
    )
    withdrawn: list[DocumentVersion] = Field(
        default=[], exclude_if=not_, description="The newest versions that are withdrawn."
    )


async def versions_of(
    database: Database, dataset: str, key: str | None, *, newest_only: bool = False
) -> list[tuple[str, DocumentVersion]]:
    """Return each version with its document's key, sorted by reference, then language, then newest first."""
    rows = await database.pool.fetch(
        f"""
        SELECT {"DISTINCT ON (key, language)" if newest_only else ""}
            key, reference, language, version, sha256, size, uploaded_at, withdrawn_at
        FROM archive.document_versions JOIN archive.document_contents USING (sha256)
        WHERE dataset = $1 AND ($2::text IS NULL OR key = $2)
        ORDER BY key, language, version DESC
        """,
        dataset,
        key,
    )
    return [(row["key"], DocumentVersion(**row, url=f"{API}/documents/{row['sha256']}")) for row in rows]


async def documents_of(database: Database, dataset: str, key: str | None) -> list[Document]:
    documents: dict[str, Document] = {}
    for own, file in await versions_of(database, dataset, key, newest_only=True):
        document = documents.setdefault(own, Document(reference=file.reference, missing=False, files=[]))
        (document.withdrawn if file.withdrawn_at else document.files).append(file)
    rows = await database.pool.fetch(
        "SELECT groups FROM standing_findings WHERE dataset = $1 AND rule = 'document-missing'", dataset
    )
    for reference in await run_in_thread(_references, [row["groups"] for row in rows]):
        if key in (None, own := document_key(reference)):
            lacking = Document(reference=document_name(reference), missing=True, files=[])
            document = documents.setdefault(own, lacking)
            document.missing = not document.files
    return [documents[own] for own in sorted(documents)]


def _references(findings: list[bytes]) -> list[str]:
    return sorted(
        {each.value for group in regroup_findings(findings) for each in group.occurrences if each.value}
    )
