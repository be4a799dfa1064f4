import errno
from datetime import UTC, datetime, timedelta

import asyncpg
import pytest
from aiokafka.errors import NotEnoughReplicasError

from rinf_chassis.kafka.consuming.failures import FailureCount
from rinf_chassis.workers import WorkerDiedError

START = datetime(2027, 1, 4, tzinfo=UTC)
LASTING = [
    asyncpg.ProgramLimitExceededError("index row size"),
    asyncpg.DataError("invalid input"),
    asyncpg.UniqueViolationError("duplicate key"),
    asyncpg.InsufficientPrivilegeError("permission denied"),
    OverflowError("date value out of range"),
    WorkerDiedError("A worker process died."),
]
TRANSIENT = [
    ConnectionError("refused"),
    TimeoutError(),
    OSError(errno.ENOSPC, "No space left on device"),
    asyncpg.DiskFullError("could not extend file"),
    asyncpg.DeadlockDetectedError("deadlock"),
    asyncpg.AdminShutdownError("terminating"),
    asyncpg.InterfaceError("connection is closed"),
    NotEnoughReplicasError(),
]


def reports(*errors, seconds_apart=0):
    failures = FailureCount()
    times = (START + timedelta(seconds=number * seconds_apart) for number in range(len(errors)))
    return [failures.add(error, "CZ", time) for error, time in zip(errors, times, strict=True)]


@pytest.mark.parametrize("error", LASTING, ids=repr)
def test_an_error_of_the_event_is_a_holdup_at_its_third_time(error):
    first, second, third = reports(error, error, error)
    assert (first, second) == (None, None)
    assert (third.transient, third.attempts, third.error) == (False, 3, type(error).__name__)


@pytest.mark.parametrize("error", TRANSIENT, ids=repr)
def test_an_outage_is_a_holdup_only_after_ten_seconds(error):
    *early, last = reports(*[error] * 6, seconds_apart=2)
    assert early == [None] * 5
    assert (last.transient, last.since) == (True, START)


def test_an_outage_does_not_end_a_holdup():
    assert reports(*[LASTING[0]] * 3, ConnectionError())[-1].transient


def test_the_cause_is_the_inner_error_in_one_printable_line():
    error = ExceptionGroup("in a task group", [ValueError("a\0b\ud800\nc" + "x" * 6000)])
    holdup = reports(error, error, error)[-1]
    assert (holdup.error, holdup.cause[:7], len(holdup.cause)) == ("ValueError", "a\ufffdb\ufffd cx", 500)
