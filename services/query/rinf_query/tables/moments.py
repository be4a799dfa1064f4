"""The two time axes of a read, `on` and `known_at`, and the tables to read for them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, time
from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from rinf_chassis.db.database import Database
from rinf_query.tables.history.availability import require_time_retained, wait_for_history
from rinf_query.tables.history.backlog import EVERY_DATASET, Relevance, bordering

# In a query string, the plus sign of an offset reads as a space unless it was escaped.
_LOST_PLUS = re.compile(r"(?<=\d)([T ]\d\d:?\d\d[\d:.,]*) (\d\d(?::?\d\d)?)$")
_HISTORIC_DATASETS = (
    "SELECT dataset AS name, version, country, counts, known_from AS published_at, submission "
    "FROM history.versions"
)


def read_instant(given: object) -> datetime:
    """Parse a date or a time. A date stands for its end, and a time without a zone is in UTC."""
    text = _LOST_PLUS.sub(r"\1+\2", str(given).strip().upper())
    try:
        if len(text) <= len("2026-03-01"):
            return datetime.combine(date.fromisoformat(text), time.max, UTC)
        instant = datetime.fromisoformat(text)
        return instant.astimezone(UTC) if instant.tzinfo else instant.replace(tzinfo=UTC)
    except (ValueError, OverflowError):
        raise ValueError("give a date or a time, such as 2026-03-01 or 2026-03-01T14:30:00+01:00") from None


def _known_at(instant: datetime) -> str:
    stamp = f"'{instant.isoformat()}'::timestamptz"
    return f"known_from <= {stamp} AND (known_until IS NULL OR known_until > {stamp})"


@dataclass(frozen=True)
class Moment:
    """The time of a read. Write `FROM {moment.elements}` for `FROM elements`: name and columns are the same."""

    on: date
    elements: str = "elements"
    datasets: str = "datasets"
    standing_findings: str = "standing_findings"
    known_at: datetime | None = None
    """None for the present, which is read from the projection alone."""

    @property
    def known(self) -> str:
        """The SQL condition for any table that has `known_from` and `known_until`."""
        return _known_at(self.known_at) if self.known_at else "known_until IS NULL"

    async def wait_for_neighbours(self, database: Database, datasets: Sequence[str] | None) -> None:
        """Wait for the history of the datasets that describe the border points of these, if the read needs it."""
        if self.known_at and datasets:
            await wait_for_history(database, None, until=self.known_at, only=bordering(datasets))

    def as_known_at(self, instant: datetime) -> "Moment":
        known = _known_at(instant)
        return Moment(
            self.on,
            f"(SELECT * FROM history.elements WHERE {known}) elements",
            f"({_HISTORIC_DATASETS} WHERE {known}) datasets",
            f"(SELECT * FROM history.standing_findings WHERE {known}) standing_findings",
            instant,
        )

    def in_version(self, version: int) -> "Moment":
        """Return the moment that reads one version of one dataset. Call `require_version_retained` first."""
        held = f"since_version <= {version:d} AND (until_version IS NULL OR until_version > {version:d})"
        return replace(
            self,
            elements=f"(SELECT * FROM history.elements WHERE {held}) elements",
            datasets=f"({_HISTORIC_DATASETS} WHERE version = {version:d}) datasets",
        )


class KnownAtQuery(BaseModel):
    model_config = ConfigDict(extra="forbid")

    known_at: Annotated[datetime, BeforeValidator(read_instant)] | None = Field(
        default=None,
        description="Answer as the register did at this time. A date means the end of that day, and a time "
        "without a zone is in UTC. Now by default.",
    )


class MomentQuery(KnownAtQuery):
    """The base of the query of every read."""

    on: date | None = Field(default=None, description="The day on which the data applies. Today by default.")

    async def moment(
        self, database: Database, *datasets: str | None, only: Relevance = EVERY_DATASET
    ) -> Moment:
        """Return the moment, for these datasets or all. Raise 410 for a purged time, and 503 if history lags.

        `only` narrows the datasets for whose history it waits.
        """
        now = datetime.now(UTC)
        present = Moment(self.on or now.date())
        if self.known_at is None or self.known_at >= now:
            return present
        names = [name for name in datasets if name is not None] or None
        await wait_for_history(database, names, until=self.known_at, only=only)
        await require_time_retained(database, names, self.known_at)
        return present.as_known_at(self.known_at)
