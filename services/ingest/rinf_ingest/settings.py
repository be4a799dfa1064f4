"""The settings that only the ingest service has."""

from pydantic import Field, SecretStr, field_validator

from rinf_chassis.mail import MailSettings
from rinf_contracts import limits


class IngestSettings(MailSettings):
    admin_token: SecretStr | None = Field(default=None, description="The first administrator's token.")
    max_upload_bytes: int = Field(default=limits.UPLOAD_BYTES, gt=0)
    attempts_per_account: int = Field(
        default=10, gt=0, description="Wrong passwords for one account in 15 minutes."
    )
    attempts_per_address: int = Field(
        default=100,
        gt=0,
        description="Failed sign-ins, requests for access or password resets from one address in 15 minutes.",
    )

    @field_validator("admin_token", mode="before")
    @classmethod
    def _blank_is_unset(cls, token: object) -> object:
        return token.strip() or None if isinstance(token, str) else token
