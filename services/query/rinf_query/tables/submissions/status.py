"""The response models of a submission's status and findings."""

from datetime import datetime
from operator import not_
from typing import Annotated, Literal
from uuid import UUID

from pydantic import BaseModel, Field, computed_field

from rinf_compatibility.harms import Harm, harm_of
from rinf_contracts.events import Decision, Event, Submission, SubmissionOptions
from rinf_contracts.findings import Severity
from rinf_contracts.successions import Succession
from rinf_contracts.summaries import ChangeSummary, Counts, FindingCounts
from rinf_contracts.updates import UpdateTerms
from rinf_query.tables.submissions.merged_values import MergeSummary
from rinf_query.tables.submissions.people import Person, ReviewStep
from rinf_query.tables.submissions.route_impact import RouteImpact

_FOR_MANAGERS = "Present only for the dataset's managers."


class HeldUp(BaseModel):
    """Why something that was accepted has no decision yet. It gets one when the holdup ends."""

    since: datetime
    transient: bool = Field(description="Whether it may end by itself.")
    detail: str
    trace_id: str | None = Field(description="Of the event that fails, which may be an earlier submission's.")


WhileHeldUp = Annotated[
    HeldUp | None,
    Field(
        exclude_if=lambda held_up: held_up is None,
        description="Present only while the status is `received` and the dataset is held up.",
    ),
]


class SubmissionStatus(BaseModel):
    id: UUID
    dataset: str
    kind: Literal["dataset", "update", "layout"]
    layout: str | None = Field(default=None, description="For an ETCS layout: its name in the dataset.")
    status: Literal[
        "received",
        "published",
        "unchanged",
        "checked",
        "rejected",
        "proposed",
        "scheduled",
        "returned",
        "cancelled",
    ] = "received"
    version: int | None = Field(
        default=None, description="The dataset's version after the decision, or a layout's own."
    )
    changes: ChangeSummary = ChangeSummary()
    counts: Counts | None = None
    findings: FindingCounts = FindingCounts()
    comment: str | None = None
    reverts: UUID | None = Field(default=None, description="The update that this one undoes.")
    overwrites: list[UUID] = Field(
        default=[], description="The partial updates whose values this file changes."
    )
    standing_updates: MergeSummary | None = Field(
        default=None, exclude_if=not_, description="Present only for a full file against which updates stood."
    )
    successions: list[Succession] = Field(
        default=[], exclude_if=not_, description="Present only if it splits, joins or renames elements."
    )
    options: SubmissionOptions
    terms: UpdateTerms | None = Field(
        default=None, description="Those in the request's query, which its file does not hold."
    )
    checked_under: Literal["overwrite", "keep", "refuse"] | None = Field(
        default=None,
        exclude_if=not_,
        description="Present only for a dry run of a full file: the dataset's policy for standing "
        "updates. Send it with the file to publish it.",
    )
    organisation: UUID
    submitted_by: Person | None = Field(default=None, exclude_if=not_, description=_FOR_MANAGERS)
    approved_by: Person | None = Field(default=None, exclude_if=not_, description=_FOR_MANAGERS)
    reviews: list[ReviewStep] = Field(
        default=[], exclude_if=not_, description=f"The steps on it while it was held. {_FOR_MANAGERS}"
    )
    received_at: datetime
    decided_at: datetime | None = None
    trace_id: str | None
    held_up: WhileHeldUp = None
    watched_routes: RouteImpact | None = Field(
        default=None,
        exclude_if=lambda impact: impact is None,
        description="Present only for a dry run that passed, or a held submission: what it would do to the routes that "
        "undertakings watch.",
    )

    @property
    def is_private(self) -> bool:
        return self.status not in ("received", "published", "unchanged") or self.options.dry_run


def received_status(submission: Submission, trace_id: str | None) -> SubmissionStatus:
    is_dry_file = submission.kind == "dataset" and submission.options.dry_run and not submission.check_of
    return SubmissionStatus(
        id=submission.id,
        dataset=submission.dataset,
        kind=submission.kind,
        layout=submission.layout,
        options=submission.options,
        terms=submission.terms,
        checked_under=submission.policy.standing_updates if is_dry_file else None,
        organisation=submission.submitter.organisation,
        received_at=submission.received_at,
        trace_id=trace_id,
    )


def decided_status(event: Event, decision: Decision) -> SubmissionStatus:
    return received_status(decision.submission, event.trace_id).model_copy(
        update={
            "status": decision.status,
            "version": decision.version,
            "changes": decision.changes,
            "counts": decision.counts,
            "findings": decision.findings,
            "comment": decision.comment,
            "reverts": decision.reverts,
            "overwrites": decision.overwrites,
            "successions": decision.successions,
            "decided_at": event.time,
        }
    )


class FindingExample(BaseModel):
    element: str | None = None
    parameter: str | None = None
    value: str | None = None
    line: int | None = Field(default=None, description="The line in the submitted file.")
    detail: str | None = None


class FindingSummary(BaseModel):
    """One cause, however often it occurs."""

    rule: str
    severity: Severity
    message: str
    count: int
    examples: list[FindingExample]

    @computed_field  # type: ignore[prop-decorator]
    @property
    def harm(self) -> Harm:
        """What it does to those who use the data. An error is always `breaking`."""
        return harm_of(self.rule, self.severity, self.examples)
