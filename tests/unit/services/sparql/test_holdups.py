import pickle

import pytest

from rinf_sparql.settings import SparqlSettings
from rinf_sparql.store.follower import LogFollower
from rinf_sparql.store.snapshots import SnapshotTracker
from rinf_sparql.store.suspects import Suspect, suspecting


def error_from_the_writers_process():
    with pytest.raises(OverflowError) as raised, suspecting(Suspect("CZ", "0af7")):
        raise OverflowError("date value out of range")
    return pickle.loads(pickle.dumps(raised.value))


def test_a_batch_that_keeps_failing_is_reported_with_its_dataset_until_one_passes(tmp_path):
    settings = SparqlSettings(kafka_bootstrap="127.0.0.1:1", database_url="postgresql://127.0.0.1:1/none")
    follower = LogFollower(settings, None, SnapshotTracker(tmp_path))
    for _ in range(3):
        with pytest.raises(OverflowError), follower._reporting_holdups():
            raise error_from_the_writers_process()
    (holdup,) = follower._health.status("sparql").holdups
    assert (holdup.dataset, holdup.trace_id, holdup.error) == ("CZ", "0af7", "OverflowError")
    with follower._reporting_holdups():
        pass
    assert follower._health.status("sparql").holdups == []
