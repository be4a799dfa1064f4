"""Public endpoints that list and download documents."""

from typing import Annotated

from fastapi import Path, Query, Request
from fastapi.responses import StreamingResponse
from pydantic import Field

from rinf_chassis.admission import admit
from rinf_chassis.db.database import Database
from rinf_chassis.http.downloads import download
from rinf_chassis.http.lists import Page, Paging
from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import ServiceDatabase, api_router
from rinf_contracts.documents import document_key
from rinf_contracts.parcels import Parcel, unpack
from rinf_query.api.datasets.api import fetch_dataset
from rinf_query.api.datasets.documents.listing import Document, DocumentVersion, documents_of, versions_of
from rinf_query.api.workloads import SEARCHES, HeavyDatabase

router = api_router("Documents")

_LISTING_SECONDS = 0.05
_DatasetName = Annotated[str, Path(description="The dataset's name.")]


class ReferenceFilter(Paging):
    reference: str | None = Field(default=None, description="Only this one, as a parameter gives it.")

    @property
    def key(self) -> str | None:
        return None if self.reference is None else document_key(self.reference)


class DocumentFilter(ReferenceFilter):
    missing: bool | None = Field(default=None, description="Only references without a file, or with one.")


@router.get("/datasets/{name}/documents")
async def list_documents(
    name: _DatasetName, request: Request, database: HeavyDatabase, query: Annotated[DocumentFilter, Query()]
) -> Page[Document]:
    """The dataset's documents, and the references in its parameters that lack one."""
    await _require_dataset(database, name)
    async with admit(request, SEARCHES, _LISTING_SECONDS):
        documents = await documents_of(database, name, query.key)
    return query.slice(request, [each for each in documents if query.missing in (None, each.missing)])


@router.get("/datasets/{name}/documents/versions")
async def list_document_versions(
    name: _DatasetName,
    request: Request,
    database: ServiceDatabase,
    query: Annotated[ReferenceFilter, Query()],
) -> Page[DocumentVersion]:
    """Every version: by reference, then language, then the newest first."""
    await _require_dataset(database, name)
    return query.slice(request, [version for _, version in await versions_of(database, name, query.key)])


@router.get("/documents/{sha256}", response_class=StreamingResponse)
async def get_document(
    sha256: Annotated[str, Path(pattern="^[0-9a-fA-F]{64}$", description="The digest of the content.")],
    database: HeavyDatabase,
) -> StreamingResponse:
    """The file as uploaded, even if it is superseded or withdrawn.

    It is always a download, so that a browser runs nothing in it.
    """
    row = await database.pool.fetchrow(
        """
        SELECT file_name, parcel,
            ARRAY(SELECT content FROM archive.document_chunks WHERE sha256 = $1 ORDER BY position) AS chunks
        FROM archive.document_contents WHERE sha256 = $1
        """,
        sha256.lower(),
    )
    if row is None:
        raise Problem(
            404, "unknown-document", "No document has this SHA-256. /datasets/{name}/documents lists them."
        )
    parcel = Parcel.model_validate_json(row["parcel"])
    return download(unpack(parcel, row["chunks"]), row["file_name"], size=parcel.size)


async def _require_dataset(database: Database, name: str) -> None:
    """Raise a 404 unless the dataset is published or has documents, which may be uploaded first."""
    if not await database.pool.fetchval(
        "SELECT true FROM archive.document_versions WHERE dataset = $1 LIMIT 1", name
    ):
        await fetch_dataset(database, name)
