from itertools import islice

from rinf_chassis.retries import backoff_delays


def test_pauses_between_attempts_grow_up_to_a_cap() -> None:
    seconds = list(islice(backoff_delays(first=0.05, longest=5), 50))
    assert 0 < seconds[0] < seconds[1] < seconds[2]
    assert all(3 < pause <= 5 for pause in seconds[10:])
