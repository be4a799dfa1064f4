"""The settings that only the ingest service has."""

from pydantic import Field, SecretStr, field_validator

from rinf_chassis.settings import Settings
from rinf_contracts import limits


class IngestSettings(Settings):
    admin_token: SecretStr | None = Field(default=None, description="The first administrator's token.")
    max_upload_bytes: int = Field(default=limits.UPLOAD_BYTES, gt=0)

    @field_validator("admin_token", mode="before")
    @classmethod
    def _blank_is_unset(cls, token: object) -> object:
        return token.strip() or None if isinstance(token, str) else token
