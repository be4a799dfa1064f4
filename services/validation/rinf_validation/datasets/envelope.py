"""The timestamp and event envelope that all decisions share."""

from datetime import UTC, datetime, timedelta
from uuid import UUID

from rinf_contracts.events import Event, EventData


def time_after(previous: datetime | None) -> datetime:
    """Return the current time, but later than `previous` even if the clock was set back."""
    now = datetime.now(UTC)
    return max(now, previous + timedelta(microseconds=1)) if previous else now


def decision_event(decision: EventData, *, on: UUID, dataset: str, time: datetime) -> Event:
    """Wrap a decision in an event. `on` is the id of the submission or request that it decides."""
    return Event.of(decision, source="/validation", subject=dataset, id=f"{on}-decision", time=time)
