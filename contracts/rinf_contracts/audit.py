"""Audit trail entries. They refer to users by id only, so that erasing a user leaves the trail intact."""

from enum import StrEnum
from uuid import UUID

from pydantic import BaseModel, Field, JsonValue


class Action(StrEnum):
    SIGN_IN = "sign_in"
    SIGN_IN_FAILED = "sign_in_failed"
    SIGN_OUT = "sign_out"
    REFUSAL = "refusal"

    ORGANISATION_CREATED = "organisation_created"
    ORGANISATION_CHANGED = "organisation_changed"
    USER_CREATED = "user_created"
    USER_CHANGED = "user_changed"
    USER_ERASED = "user_erased"
    RIGHT_GRANTED = "right_granted"
    RIGHT_REVOKED = "right_revoked"
    TOKEN_CREATED = "token_created"
    TOKEN_REVOKED = "token_revoked"
    ACCESS_REQUESTED = "access_requested"
    ACCESS_APPROVED = "access_approved"
    ACCESS_DECLINED = "access_declined"
    PASSWORD_CHANGED = "password_changed"
    PASSWORD_RESET_REQUESTED = "password_reset_requested"
    PASSWORD_RESET = "password_reset"

    SUBMISSION = "submission"
    UPDATE = "update"
    SUBMISSION_UNCONFIRMED = "submission_unconfirmed"
    """Kafka did not acknowledge a submission or an update, and the sender got a 503 response."""
    SUBMISSION_CONFIRMED = "submission_confirmed"
    """A retry of an unconfirmed submission or update was accepted."""
    REVIEW = "review"
    """A proposed or scheduled submission was approved, returned, commented on or cancelled."""
    POLICY_CHANGED = "policy_changed"
    SPEED_RESTRICTION = "speed_restriction"
    """A request to impose, amend or lift a temporary speed restriction."""
    DOCUMENT_UPLOADED = "document_uploaded"
    DOCUMENT_WITHDRAWN = "document_withdrawn"

    SUBSCRIPTION_CREATED = "subscription_created"
    SUBSCRIPTION_CHANGED = "subscription_changed"
    SUBSCRIPTION_DELETED = "subscription_deleted"
    FEED_CREATED = "feed_created"
    FEED_REVOKED = "feed_revoked"
    VEHICLE_SAVED = "vehicle_saved"
    VEHICLE_DELETED = "vehicle_deleted"
    TRAIN_SAVED = "train_saved"
    TRAIN_DELETED = "train_deleted"
    ROUTE_SAVED = "route_saved"
    ROUTE_DELETED = "route_deleted"
    ASSESSMENT_RECORDED = "assessment_recorded"
    ASSESSMENT_WITHDRAWN = "assessment_withdrawn"
    EVIDENCE_ATTACHED = "evidence_attached"
    DATA_REQUESTED = "data_requested"
    DATA_REQUEST_WITHDRAWN = "data_request_withdrawn"
    PRESUMPTION_DECLARED = "presumption_declared"
    PRESUMPTION_WITHDRAWN = "presumption_withdrawn"
    FINDINGS_ASSIGNED = "findings_assigned"
    FINDINGS_ACCEPTED = "findings_accepted"
    FINDINGS_REOPENED = "findings_reopened"
    EXPORT_SEALED = "export_sealed"
    KEY_ROTATED = "key_rotated"
    KEY_REVOKED = "key_revoked"


class Deed(BaseModel):
    """An audited action: who did what, and to which subject."""

    action: Action
    user: UUID | None = Field(default=None, description="Who acted, if known.")
    organisation: UUID | None = Field(default=None, description="The user's organisation at the time.")
    subject: str | None = Field(default=None, description="What was acted on: a dataset's name, or an id.")
    details: dict[str, JsonValue] = Field(default={}, description="Further facts, which vary by action.")
