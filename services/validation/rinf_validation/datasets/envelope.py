"""The time and the envelope of a decision, whatever it is on."""

from datetime import UTC, datetime, timedelta
from uuid import UUID

from rinf_contracts.events import Event, EventData


def time_after(previous: datetime | None) -> datetime:
    """A version is never older than the one before, even if the clock is set back."""
    now = datetime.now(UTC)
    return max(now, previous + timedelta(microseconds=1)) if previous else now


def decision_event(decision: EventData, *, on: UUID, dataset: str, time: datetime) -> Event:
    """`on` is the id of the submission or request that it decides."""
    return Event.of(decision, source="/validation", subject=dataset, id=f"{on}-decision", time=time)
