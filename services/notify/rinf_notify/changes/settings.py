"""The settings of change alerts."""

from pydantic import Field

from rinf_chassis.settings import Settings


class ChangeSettings(Settings):
    alert_changes_days: int = Field(
        default=90, ge=1, le=36_500, description="How long the list of changes behind an alert is kept."
    )
