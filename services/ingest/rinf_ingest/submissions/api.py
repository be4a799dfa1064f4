"""The endpoints that take datasets, partial updates and ETCS layouts."""

from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Annotated, Literal
from uuid import UUID

from fastapi import Path, Query, Request, Response
from pydantic import BaseModel

from rinf_chassis.auth import Caller, DatasetContributor
from rinf_chassis.http.path_parameters import DatasetName
from rinf_chassis.service.app import API, api_router
from rinf_contracts import limits
from rinf_contracts.etcs import MAX_LAYOUT_BYTES
from rinf_contracts.events import Submission, SubmissionOptions, Submitter
from rinf_contracts.layout_decisions import LAYOUT_NAME
from rinf_contracts.reviews import DatasetPolicy
from rinf_contracts.updates import Update, UpdateTerms
from rinf_ingest.accounts.storage import fetch_country
from rinf_ingest.submissions.intake import Intake, submission_id
from rinf_ingest.submissions.options import FileOptions, LayoutOptions, UpdateOptions
from rinf_ingest.submissions.policies import fetch_policy, require_same_policy
from rinf_ingest.submissions.upload import IdempotencyKey, file_body, receive

router = api_router("Submissions")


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

    async def accept(
        self, kind: Literal["dataset", "update", "layout"], query: BaseModel, *, limit: int
    ) -> Accepted:
        intake: Intake = self.request.app.state.intake
        options = SubmissionOptions(**dict(query))
        terms = UpdateTerms(**query.model_dump(include=set(UpdateTerms.model_fields)))
        if self.caller.limits and not options.dry_run:
            await self._enforce_limits(intake, options, whole=kind == "dataset")
        async with receive(
            self.request,
            limit=min(limit, self.request.app.state.settings.max_upload_bytes),
            is_update=kind == "update",
        ) as upload:
            policy = DatasetPolicy() if self.layout else await fetch_policy(intake.database, self.name)
            if isinstance(query, FileOptions) and query.keep_updates is None:
                require_same_policy(self.name, policy, query.checked_under)
            if policy.require_approval and not options.dry_run:
                options.propose = True
            submission = Submission(
                id=submission_id(self.caller.organisation, self.name, self.idempotency_key),
                dataset=self.name,
                kind=kind,
                layout=self.layout,
                options=options,
                terms=terms if kind == "update" or terms != UpdateTerms() else None,
                policy=policy,
                country=await fetch_country(intake.database, self.name) if kind == "dataset" else None,
                submitter=Submitter(user=self.caller.user, organisation=self.caller.organisation),
                received_at=datetime.now(UTC),
            )
            await intake.accept(submission, upload, repeatable=self.idempotency_key is not None)
        self.response.headers["Location"] = f"{API}/submissions/{submission.id}"
        return Accepted(id=submission.id)

    async def _enforce_limits(self, intake: Intake, options: SubmissionOptions, *, whole: bool) -> None:
        if self.layout:
            self.caller.require_writer_of(self.name)
        # Set here, so that it stays a proposal if the policy changes during the upload.
        options.propose |= (await fetch_policy(intake.database, self.name)).require_approval
        self.caller.require_sender_to(self.name, whole=whole, proposed=options.propose)


@router.post("/datasets/{name}/submissions", status_code=202, openapi_extra=file_body())
async def submit_dataset(
    request: Request,
    response: Response,
    caller: DatasetContributor,
    name: DatasetName,
    options: Annotated[FileOptions, Query()],
    idempotency_key: IdempotencyKey = None,
) -> Accepted:
    """Submit a whole dataset. The body is the file, and its format is found from its bytes."""
    sender = _SubmissionSender(request, response, caller, name, idempotency_key)
    return await sender.accept("dataset", options, limit=limits.UPLOAD_BYTES)


@router.post("/datasets/{name}/updates", status_code=202, openapi_extra=file_body(Update))
async def submit_update(
    request: Request,
    response: Response,
    caller: DatasetContributor,
    name: DatasetName,
    options: Annotated[UpdateOptions, Query()],
    idempotency_key: IdempotencyKey = None,
) -> Accepted:
    """Submit a partial update: JSON, an XML fragment, triples, CSV or XLSX. All of it is applied, or none."""
    sender = _SubmissionSender(request, response, caller, name, idempotency_key)
    return await sender.accept("update", options, limit=limits.SHEET_BYTES)


@router.put("/datasets/{name}/layouts/{layout}", status_code=202, openapi_extra=file_body())
async def submit_layout(
    request: Request,
    response: Response,
    caller: DatasetContributor,
    name: DatasetName,
    layout: Annotated[str, Path(pattern=LAYOUT_NAME, description="The layout's name in its dataset.")],
    options: Annotated[LayoutOptions, Query()],
    idempotency_key: IdempotencyKey = None,
) -> Accepted:
    """Submit an ETCS layout as JSON. It has versions of its own, and leaves the dataset's as they are."""
    sender = _SubmissionSender(request, response, caller, name, idempotency_key, layout)
    return await sender.accept("layout", options, limit=MAX_LAYOUT_BYTES)
