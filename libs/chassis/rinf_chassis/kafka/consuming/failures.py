"""Tells a failure that will pass from one that will not, and decides when a run of them is a holdup."""

from datetime import UTC, datetime, timedelta

import asyncpg
from aiokafka.errors import KafkaError

from rinf_chassis.http.problems import is_database_outage
from rinf_chassis.telemetry.reports import Holdup

_LASTING_FAILURES = 3
_TRANSIENT_TIME = timedelta(seconds=10)
_MAX_CAUSE_LENGTH = 500
_TRANSIENT_ERRORS = (
    OSError,
    KafkaError,
    asyncpg.TransactionRollbackError,
    asyncpg.LockNotAvailableError,
    asyncpg.ReadOnlySQLTransactionError,  # During a failover.
    asyncpg.PostgresSystemError,
)


def is_transient(error: BaseException) -> bool:
    """Return whether the error comes from a server or the machine, and not from the event or the code."""
    if not isinstance(error, Exception):
        return True  # Something that the attempt awaited was cancelled.
    return isinstance(error, _TRANSIENT_ERRORS) or is_database_outage(error)


class FailureCount:
    """The failed attempts at one event."""

    def __init__(self) -> None:
        self._since: datetime | None = None
        self._attempts = self._lasting = 0
        self._is_held_up = False

    def add(self, error: BaseException, dataset: str | None, now: datetime | None = None) -> Holdup | None:
        """Count a failure. Return a holdup from the third lasting one in a row, or after 10 s of any."""
        now, error = now or datetime.now(UTC), _first_leaf(error)
        self._since = self._since or now
        self._attempts += 1
        self._lasting = 0 if is_transient(error) else self._lasting + 1
        self._is_held_up |= self._lasting >= _LASTING_FAILURES or now - self._since >= _TRANSIENT_TIME
        if not self._is_held_up:
            return None
        return Holdup(
            dataset=dataset,
            since=self._since,
            attempts=self._attempts,
            transient=self._lasting == 0,
            error=type(error).__name__,
            cause=_printable(str(error)),
        )


def _first_leaf(error: BaseException) -> BaseException:
    return _first_leaf(error.exceptions[0]) if isinstance(error, BaseExceptionGroup) else error


def _printable(message: str) -> str:
    """Make a message that may quote the event fit for PostgreSQL and a terminal."""
    line = " ".join(message[:_MAX_CAUSE_LENGTH].split())
    return "".join(each if each.isprintable() else "\N{REPLACEMENT CHARACTER}" for each in line)
