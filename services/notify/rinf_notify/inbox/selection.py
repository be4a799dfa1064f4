"""Filters an organisation's alerts in SQL."""

from dataclasses import dataclass
from datetime import datetime
from typing import Self
from uuid import UUID

from pydantic import BaseModel, ConfigDict, Field

from rinf_chassis.db.database import Database
from rinf_chassis.http.verdicts import WantedVerdicts
from rinf_contracts.alerts import Alert, AlertKind
from rinf_contracts.events import DATASET_NAME

CHANGE_KINDS = [
    AlertKind.CHANGE,
    AlertKind.TAKES_EFFECT,
    AlertKind.ROUTE_VERDICT,
    AlertKind.SPEED_RESTRICTION,
    AlertKind.LAYOUT,
    AlertKind.ASSESSMENT_LAPSED,
    AlertKind.DATA_REQUEST,
    AlertKind.DATA_PROVIDED,
]
MANAGER_KINDS = [AlertKind.CONFIRMATION, AlertKind.LAPSE_WARNING, AlertKind.UPDATE_UNDONE]
MAX_POSITION = 2**63 - 1
_HAS_VERDICT = "(body->>'verdict' = ANY({0}) OR body->'route_counts' ?| {0})"


class InboxAlert(Alert):
    acknowledged_at: datetime | None = Field(description="When someone in the organisation acknowledged it.")


class AlertFilter(BaseModel):
    model_config = ConfigDict(extra="forbid")

    subscription: UUID | None = Field(default=None, description="Keep to this subscription.")
    dataset: str | None = Field(default=None, pattern=DATASET_NAME, description="Keep to this dataset.")
    kind: list[AlertKind] = Field(
        default=[],
        max_length=20,
        description="Repeat it for several. By default all but `test` and those of `/confirmations`.",
    )
    verdict: WantedVerdicts = []


@dataclass(frozen=True)
class AlertSelection:
    """An SQL condition on `alerts`. It holds only the filters given, so that each has a plan of its own."""

    condition: str
    arguments: tuple[object, ...]

    @classmethod
    def of(cls, organisation: UUID, wanted: AlertFilter) -> Self:
        return (
            cls("organisation = $1", (organisation,))
            .where("kind = ANY({})", wanted.kind or CHANGE_KINDS)
            .where("subscription = {}", wanted.subscription)
            .where("dataset = {}", wanted.dataset)
            .where(_HAS_VERDICT, wanted.verdict or None)
        )

    def where(self, condition: str, value: object) -> Self:
        """Add a condition, whose `{}` stands for the value. A value of None adds nothing."""
        if value is None:
            return self
        numbered = condition.format(f"${len(self.arguments) + 1}")
        return type(self)(f"{self.condition} AND {numbered}", (*self.arguments, value))

    def unacknowledged(self) -> Self:
        return type(self)(f"{self.condition} AND acknowledged_at IS NULL", self.arguments)

    async def count(self, database: Database) -> int:
        query = f"SELECT count(*) FROM alerts WHERE {self.condition}"
        return int(await database.pool.fetchval(query, *self.arguments))

    async def read(self, database: Database, limit: int, *, oldest: bool = False) -> dict[int, InboxAlert]:
        """Return the alerts by position, the newest first unless `oldest`."""
        rows = await database.pool.fetch(
            f"""
            SELECT position, body, acknowledged_at FROM alerts WHERE {self.condition}
            ORDER BY position {"ASC" if oldest else "DESC"} LIMIT {limit:d}
            """,
            *self.arguments,
        )
        return {position: InboxAlert(**body, acknowledged_at=at) for position, body, at in rows}
