"""The endpoint that managers upload documents to."""

from datetime import UTC, datetime
from typing import Annotated
from uuid import uuid4

from fastapi import Query, Request, Response
from pydantic import BaseModel, ConfigDict, Field, field_validator

from rinf_chassis.auth import DatasetUpdater, audit
from rinf_chassis.db.notifications import DOCUMENT_STORED
from rinf_chassis.http.path_parameters import DatasetName
from rinf_chassis.service.app import API, ServiceDatabase, api_router
from rinf_contracts import limits
from rinf_contracts.documents import EU_LANGUAGES, LANGUAGES, document_name
from rinf_contracts.events import DocumentUpload, Submitter
from rinf_ingest.documents.intake import StoredVersion, send, stored_versions
from rinf_ingest.submissions.upload import file_body, receive

router = api_router("Documents")


class DocumentTerms(BaseModel):
    model_config = ConfigDict(extra="forbid")

    reference: str = Field(
        max_length=2000,
        description="The text that parameters give. Padding, letter case and a path or URL around the file "
        "name do not count.",
    )
    language: list[str] = Field(description="An ISO 639-1 code, such as en. Repeat it for a file in several.")

    @field_validator("reference")
    @classmethod
    def _names_a_document(cls, reference: str) -> str:
        if name := document_name(reference):
            return name
        raise ValueError("It names no document. Give the text that the parameter holds, such as brakes.pdf")

    @field_validator("language")
    @classmethod
    def _are_languages(cls, given: list[str]) -> list[str]:
        codes = {code.strip().lower() for text in given for code in text.split(",")}
        if unknown := codes - LANGUAGES:
            raise ValueError(
                f"{min(unknown)[:20]!r} is no ISO 639-1 code of a language. "
                f"The official EU languages are {', '.join(sorted(EU_LANGUAGES))}"
            )
        return sorted(codes)


class UploadedDocument(BaseModel):
    reference: str = Field(description="The file name in the reference.")
    sha256: str = Field(description="The digest of the content.")
    size: int = Field(description="In bytes.")
    url: str = Field(description="The path that gives the file.")
    versions: list[StoredVersion] = Field(description="One for each language. Empty in a 202.")


@router.post(
    "/datasets/{name}/documents",
    status_code=201,
    openapi_extra=file_body(),
    responses={
        200: {"model": UploadedDocument, "description": "The newest version has this content already."},
        202: {"model": UploadedDocument, "description": "Safe on the log, and not yet readable."},
    },
)
async def upload_document(
    name: DatasetName,
    caller: DatasetUpdater,
    terms: Annotated[DocumentTerms, Query()],
    request: Request,
    response: Response,
    database: ServiceDatabase,
) -> UploadedDocument:
    """Store a document that parameters refer to. The body is the file. The dataset need not exist yet."""
    state, id = request.app.state, uuid4()
    limit = min(limits.DOCUMENT_BYTES, state.settings.max_upload_bytes)
    with database.watch(DOCUMENT_STORED, str(id)) as confirmation:
        async with receive(request, limit=limit) as upload:
            document = DocumentUpload(
                id=id,
                dataset=name,
                reference=terms.reference,
                languages=terms.language,
                submitter=Submitter(user=caller.user, organisation=caller.organisation),
                received_at=datetime.now(UTC),
            )
            await send(state.intake.producer, document, upload)
        sha256, action = upload.parcel.sha256, audit.Action.DOCUMENT_UPLOADED
        details = {"upload": id, "sha256": sha256, "languages": document.languages}
        await audit.record(
            database.pool, action, request=request, caller=caller, subject=name, details=details
        )
        versions = await stored_versions(confirmation)
    if not any(version.is_new for version in versions):
        response.status_code = 200 if versions else 202
    response.headers["Location"] = url = f"{API}/documents/{sha256}"
    return UploadedDocument(
        reference=document.reference, sha256=sha256, size=upload.parcel.size, url=url, versions=versions
    )
