"""The endpoints that take datasets, partial updates and ETCS layouts."""

from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Annotated
from uuid import UUID

from fastapi import Path, Query, Request, Response
from pydantic import BaseModel, ConfigDict, Field

from rinf_chassis.auth import Caller, DatasetWriter
from rinf_chassis.http.path_parameters import DatasetName
from rinf_chassis.service.app import API, api_router
from rinf_contracts import limits
from rinf_contracts.etcs import MAX_LAYOUT_BYTES
from rinf_contracts.events import Submission, SubmissionOptions, Submitter
from rinf_contracts.layout_decisions import LAYOUT_NAME
from rinf_contracts.updates import Update, UpdateTerms
from rinf_ingest.submissions.intake import Intake, submission_id
from rinf_ingest.submissions.upload import IdempotencyKey, file_body, receive

router = api_router("Submissions")


class Options(SubmissionOptions):
    """The options of a submission. Unknown ones are refused, since a misspelt `dry_run` must not publish."""

    model_config = ConfigDict(extra="forbid")


class UpdateOptions(Options, UpdateTerms):
    pass


class LayoutOptions(BaseModel):
    model_config = ConfigDict(extra="forbid")

    dry_run: bool = Field(default=False, description="Give the findings, and publish nothing.")
    strict: bool = Field(default=False, description="Reject it if it breaks a design rule.")


class Accepted(BaseModel):
    id: UUID


@dataclass(frozen=True)
class _SubmissionSender:
    """Accepts any kind of submission. It is no dependency, since FastAPI would build it on a thread."""

    request: Request
    response: Response
    caller: Caller
    name: str
    idempotency_key: str | None
    layout: str | None = None

    async def accept(self, options: Options, terms: UpdateTerms | None, *, limit: int) -> Accepted:
        intake: Intake = self.request.app.state.intake
        async with receive(
            self.request, limit=min(limit, self.request.app.state.settings.max_upload_bytes)
        ) as upload:
            submission = Submission(
                id=submission_id(self.caller.organisation, self.name, self.idempotency_key),
                dataset=self.name,
                kind="layout" if self.layout else "dataset" if terms is None else "update",
                layout=self.layout,
                options=SubmissionOptions(**dict(options)),
                terms=terms,
                submitter=Submitter(user=self.caller.user, organisation=self.caller.organisation),
                received_at=datetime.now(UTC),
            )
            await intake.accept(submission, upload, repeatable=self.idempotency_key is not None)
        self.response.headers["Location"] = f"{API}/submissions/{submission.id}"
        return Accepted(id=submission.id)


@router.post("/datasets/{name}/submissions", status_code=202, openapi_extra=file_body())
async def submit_dataset(
    request: Request,
    response: Response,
    caller: DatasetWriter,
    name: DatasetName,
    options: Annotated[Options, Query()],
    idempotency_key: IdempotencyKey = None,
) -> Accepted:
    """Submit a whole dataset. The body is the file, and its format is found from its bytes."""
    sender = _SubmissionSender(request, response, caller, name, idempotency_key)
    return await sender.accept(options, None, limit=limits.UPLOAD_BYTES)


@router.post("/datasets/{name}/updates", status_code=202, openapi_extra=file_body(Update))
async def submit_update(
    request: Request,
    response: Response,
    caller: DatasetWriter,
    name: DatasetName,
    options: Annotated[UpdateOptions, Query()],
    idempotency_key: IdempotencyKey = None,
) -> Accepted:
    """Submit a partial update: JSON, an XML fragment, triples, CSV or XLSX. All of it is applied, or none."""
    terms = UpdateTerms(**options.model_dump(include=set(UpdateTerms.model_fields)))
    sender = _SubmissionSender(request, response, caller, name, idempotency_key)
    return await sender.accept(options, terms, limit=limits.UPDATE_BYTES)


@router.put("/datasets/{name}/layouts/{layout}", status_code=202, openapi_extra=file_body())
async def submit_layout(
    request: Request,
    response: Response,
    caller: DatasetWriter,
    name: DatasetName,
    layout: Annotated[str, Path(pattern=LAYOUT_NAME, description="The layout's name in its dataset.")],
    options: Annotated[LayoutOptions, Query()],
    idempotency_key: IdempotencyKey = None,
) -> Accepted:
    """Submit an ETCS layout as JSON. It has versions of its own, and leaves the dataset's as they are."""
    sender = _SubmissionSender(request, response, caller, name, idempotency_key, layout)
    return await sender.accept(Options(**dict(options)), None, limit=MAX_LAYOUT_BYTES)
