"""The endpoints by which managers impose, amend and lift temporary speed restrictions."""

from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Annotated, Any

from fastapi import Depends, Request, Response
from pydantic import ConfigDict, Field

from rinf_chassis.auth import DatasetUpdater
from rinf_chassis.http.path_parameters import DatasetName, RestrictionId
from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import API, api_router
from rinf_contracts.restriction_requests import RestrictionAction, RestrictionRequest, RestrictionStatus
from rinf_contracts.restrictions import RESTRICTION_ID, RestrictionFields, RestrictionTerms
from rinf_ingest.restrictions.intake import accept
from rinf_ingest.submissions.intake import submission_id
from rinf_ingest.submissions.upload import IdempotencyKey

router = api_router("Speed restrictions")


class NewRestriction(RestrictionTerms):
    model_config = ConfigDict(extra="forbid")

    id: str | None = Field(
        default=None, pattern=RESTRICTION_ID, description="Your own identification. By default one is made."
    )


class RestrictionAmendment(RestrictionFields):
    """Only the fields that are given change. Null clears one."""

    model_config = ConfigDict(extra="forbid")


@dataclass(frozen=True)
class _RequestSender:
    name: DatasetName
    caller: DatasetUpdater
    request: Request
    response: Response
    idempotency_key: IdempotencyKey = None

    async def send(
        self, action: RestrictionAction, id: str | None, terms: dict[str, Any]
    ) -> RestrictionStatus:
        organisation = self.caller.organisation
        request_id = submission_id(organisation, f"{self.name}:speed-restrictions", self.idempotency_key)
        asked = RestrictionRequest(
            id=request_id,
            dataset=self.name,
            action=action,
            restriction_id=id or f"TSR-{request_id.hex[:10].upper()}",
            terms=terms,
            organisation=organisation,
            received_at=datetime.now(UTC),
        )
        state = self.request.app.state
        asked = await accept(state.database, state.intake.producer, asked, self.caller.user)
        self.response.headers["Location"] = f"{API}/speed-restriction-requests/{asked.id}"
        return RestrictionStatus(**dict(asked))


RequestSender = Annotated[_RequestSender, Depends()]


@router.post("/datasets/{name}/speed-restrictions", status_code=202)
async def impose_speed_restriction(sender: RequestSender, new: NewRestriction) -> RestrictionStatus:
    """Impose a temporary speed restriction. Wait for the decision at the address in `Location`."""
    return await sender.send(
        "impose", new.id, new.model_dump(mode="json", exclude_unset=True, exclude={"id"})
    )


@router.patch("/datasets/{name}/speed-restrictions/{id}", status_code=202)
async def amend_speed_restriction(
    sender: RequestSender, id: RestrictionId, amendment: RestrictionAmendment
) -> RestrictionStatus:
    """Change some fields of a restriction. Of one that is lifted, only the note can change."""
    if not amendment.model_fields_set:
        raise Problem(422, "empty-amendment", "The amendment changes nothing. Give a field, such as note.")
    return await sender.send("amend", id, amendment.model_dump(mode="json", exclude_unset=True))


@router.delete("/datasets/{name}/speed-restrictions/{id}", status_code=202)
async def lift_speed_restriction(sender: RequestSender, id: RestrictionId) -> RestrictionStatus:
    """Lift a restriction now. It still shows on the earlier days on which it applied."""
    return await sender.send("lift", id, {})
