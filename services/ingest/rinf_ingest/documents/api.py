"""The endpoints by which managers upload and withdraw documents."""

from datetime import UTC, datetime
from typing import Annotated
from uuid import uuid4

from fastapi import Query, Request, Response
from pydantic import BaseModel, ConfigDict, Field, field_validator

from rinf_chassis.auth import DatasetUpdater, audit
from rinf_chassis.db.notifications import DOCUMENT_CHECKED, DOCUMENT_STORED
from rinf_chassis.http.path_parameters import DatasetName
from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import API, ServiceDatabase, api_router
from rinf_contracts import limits
from rinf_contracts.documents import EU_LANGUAGES, LANGUAGES, document_name
from rinf_contracts.events import DocumentUpload, DocumentWithdrawal, Submitter
from rinf_ingest.documents.intake import (
    StoredVersion,
    findings_renewed,
    send,
    send_withdrawal,
    stored_versions,
)
from rinf_ingest.submissions.upload import file_body, receive

router = api_router("Documents")

_RENEWED = (
    "Whether the dataset's findings show the change already. If not, they will once validation has caught up."
)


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


class WithdrawalTerms(DocumentTerms):
    language: list[str] = Field(
        default=[], description="Only this language. It may be repeated. All by default."
    )


class WithdrawnDocument(BaseModel):
    reference: str = Field(description="The file name in the reference.")
    versions: list[StoredVersion] = Field(
        description="The version withdrawn in each language. Empty in a 202."
    )
    findings_renewed: bool = Field(description=_RENEWED)


class UploadedDocument(BaseModel):
    reference: str = Field(description="The file name in the reference.")
    sha256: str = Field(description="The digest of the content.")
    size: int = Field(description="In bytes.")
    url: str = Field(description="The path that gives the file.")
    versions: list[StoredVersion] = Field(description="One for each language. Empty in a 202.")
    findings_renewed: bool = Field(default=False, description=_RENEWED)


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
    with (
        database.watch(DOCUMENT_STORED, str(id)) as confirmation,
        database.watch(DOCUMENT_CHECKED, str(id)) as checked,
    ):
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
        renewed = bool(versions) and await findings_renewed(checked)
    if not any(version.is_new for version in versions):
        response.status_code = 200 if versions else 202
    response.headers["Location"] = url = f"{API}/documents/{sha256}"
    return UploadedDocument(
        reference=document.reference,
        sha256=sha256,
        size=upload.parcel.size,
        url=url,
        versions=versions,
        findings_renewed=renewed,
    )


@router.delete(
    "/datasets/{name}/documents",
    responses={202: {"model": WithdrawnDocument, "description": "Safe on the log, and not yet shown."}},
)
async def withdraw_document(
    name: DatasetName,
    caller: DatasetUpdater,
    terms: Annotated[WithdrawalTerms, Query()],
    request: Request,
    response: Response,
    database: ServiceDatabase,
) -> WithdrawnDocument:
    """State that a document no longer holds. Nothing is deleted: anyone can still list and fetch its versions."""
    withdrawal = DocumentWithdrawal(
        id=(id := uuid4()),
        dataset=name,
        reference=terms.reference,
        languages=terms.language,
        submitter=Submitter(user=caller.user, organisation=caller.organisation),
        received_at=datetime.now(UTC),
    )
    with (
        database.watch(DOCUMENT_STORED, str(id)) as confirmation,
        database.watch(DOCUMENT_CHECKED, str(id)) as checked,
    ):
        await send_withdrawal(request.app.state.intake.producer, withdrawal)
        details = {"withdrawal": id, "reference": terms.reference, "languages": terms.language}
        action = audit.Action.DOCUMENT_WITHDRAWN
        versions = await stored_versions(confirmation)
        if confirmation.message and not versions:
            languages = f" in {', '.join(terms.language)}" if terms.language else ""
            detail = f"{name} has no document {terms.reference!r}{languages}."
            raise Problem(404, "unknown-document", f"{detail} {API}/datasets/{name}/documents lists them.")
        await audit.record(
            database.pool, action, request=request, caller=caller, subject=name, details=details
        )
        renewed = bool(versions) and await findings_renewed(checked)
    response.status_code = 200 if versions else 202
    return WithdrawnDocument(reference=terms.reference, versions=versions, findings_renewed=renewed)
