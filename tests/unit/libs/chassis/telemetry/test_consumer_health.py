from rinf_chassis.telemetry.consumer_health import (
    STUCK_SECONDS,
    ConsumerHealth,
    LagSnapshot,
    PartitionProgress,
)


def reading(read_to, **unfinished):
    return LagSnapshot(partitions={0: PartitionProgress(read_to, read_to, unfinished)}, reading=True)


def test_a_dataset_stalls_only_when_it_stays_on_one_record():
    vitals = ConsumerHealth("history", "changes", stall_seconds=60)
    vitals.note(reading(10, CZ=0, ES=5), 0)
    vitals.note(reading(20, CZ=1, ES=5), 50)
    assert vitals.stall is None
    vitals.note(reading(20, CZ=2, ES=5), 100)
    assert vitals.stall == "The consumer history has made no progress on ES for 100 s."
    assert vitals.fatal is None
    vitals.note(reading(20, CZ=12), 110)
    now = vitals.status("history")
    assert (now.healthy, now.lag, now.oldest_pending_seconds) == (True, 8, 60)


def test_a_consumer_is_stuck_only_if_it_has_no_reason_not_to_read():
    vitals, idle = (
        ConsumerHealth("history", "changes", stall_seconds=60),
        LagSnapshot(partitions={}, reading=False),
    )
    vitals.note(reading(0), 0)
    vitals.excuse(STUCK_SECONDS)
    vitals.note(idle, STUCK_SECONDS + 1)
    assert vitals.fatal is None
    vitals.note(idle, 2 * STUCK_SECONDS + 1)
    assert "has read nothing" in vitals.fatal
