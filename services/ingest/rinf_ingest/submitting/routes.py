"""The routes that managers write to."""

from datetime import UTC, datetime
from typing import Annotated
from uuid import UUID

from fastapi import Header, Path, Query, Request, Response
from pydantic import BaseModel, ConfigDict

from rinf_chassis.access import SignedIn
from rinf_chassis.web.service import API, api_router
from rinf_contracts.events import DATASET_NAME, Submission, SubmissionOptions, Submitter
from rinf_ingest.submitting.intake import Intake, submission_id
from rinf_ingest.submitting.upload import receive

router = api_router("Submissions")

_FILE_BODY = {
    "requestBody": {
        "required": True,
        "content": {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}},
    }
}


class Options(SubmissionOptions):
    """A misspelt `dry_run` must not publish, so unknown options are refused."""

    model_config = ConfigDict(extra="forbid")


class Accepted(BaseModel):
    id: UUID


@router.post("/datasets/{name}/submissions", status_code=202, openapi_extra=_FILE_BODY)
async def submit_dataset(
    request: Request,
    response: Response,
    caller: SignedIn,
    name: Annotated[str, Path(pattern=DATASET_NAME)],
    options: Annotated[Options, Query()],
    idempotency_key: Annotated[str | None, Header(min_length=1, max_length=255)] = None,
) -> Accepted:
    """Submit a whole dataset. The body is the file, and its format is found from its bytes."""
    intake: Intake = request.app.state.intake
    async with receive(request, limit=request.app.state.settings.max_upload_bytes) as upload:
        submission = Submission(
            id=submission_id(caller.organisation, name, idempotency_key),
            dataset=name,
            options=SubmissionOptions(**dict(options)),
            submitter=Submitter(user=caller.user, organisation=caller.organisation),
            received_at=datetime.now(UTC),
        )
        await intake.accept(submission, upload, repeatable=idempotency_key is not None)
    response.headers["Location"] = f"{API}/submissions/{submission.id}"
    return Accepted(id=submission.id)
