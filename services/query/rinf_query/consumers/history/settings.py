"""The settings that only the history service has."""

from pydantic import Field, field_validator

from rinf_chassis.settings import Settings

LEGAL_RETENTION_YEARS = 2


class HistorySettings(Settings):
    history_retention_years: int = Field(
        default=LEGAL_RETENTION_YEARS,
        le=1000,
        description="How long withdrawn and superseded data is kept. It can be raised, not lowered.",
    )

    @field_validator("history_retention_years")
    @classmethod
    def _require_legal_minimum(cls, years: int) -> int:
        if years < LEGAL_RETENTION_YEARS:
            raise ValueError(
                f"withdrawn data must be kept for {LEGAL_RETENTION_YEARS} years. "
                f"Set RINF_HISTORY_RETENTION_YEARS to {LEGAL_RETENTION_YEARS} or more, or unset it"
            )
        return years
