import pytest

from rinf_chassis.kafka.durability import INFINITE_RETENTION, PartitionState, TopicState

FLUSHES = {"flush.messages": "1"}


def found(*, replicas=3, minimum=2, wanted=None, in_sync=None, has_leader=True, configs=None):
    partition = PartitionState(has_leader=has_leader, replicas=replicas, in_sync=in_sync or replicas)
    state = TopicState(
        name="rinf.changes",
        partitions=[PartitionState(has_leader=True, replicas=replicas, in_sync=replicas), partition],
        wanted_replication=wanted or replicas,
        configs=INFINITE_RETENTION | {"min.insync.replicas": str(minimum)} | (configs or {}),
    )
    return [f"{each.severity} {each.check}" for each in state.problems()]


@pytest.mark.parametrize(
    ("topic", "expected"),
    [
        ({}, []),
        ({"replicas": 1, "minimum": 1, "configs": FLUSHES}, []),
        ({"replicas": 2, "minimum": 1, "configs": FLUSHES}, []),
        ({"replicas": 1, "minimum": 1}, ["error flush"]),
        ({"replicas": 2, "minimum": 1}, ["error flush"]),
        ({"replicas": 1, "minimum": 2}, ["error flush", "warning min-insync-replicas"]),
        ({"replicas": 1, "minimum": 1, "wanted": 3, "configs": FLUSHES}, ["warning replication"]),
        ({"minimum": 1}, ["error min-insync-replicas"]),
        ({"minimum": 1, "configs": FLUSHES}, ["warning min-insync-replicas"]),
        ({"minimum": 3}, ["warning min-insync-replicas"]),
        ({"configs": {"retention.bytes": "1000"}}, ["error retention"]),
        ({"configs": {"cleanup.policy": "compact,delete"}}, ["error retention"]),
        ({"configs": {"unclean.leader.election.enable": "true"}}, ["error unclean-election"]),
        ({"configs": {"max.message.bytes": "65536"}}, ["error message-size"]),
        ({"in_sync": 2}, ["warning in-sync-replicas"]),
        ({"in_sync": 1}, ["error in-sync-replicas"]),
        ({"has_leader": False}, ["error in-sync-replicas"]),
    ],
)
def test_a_topic_is_judged_by_what_an_acknowledgement_means(topic, expected):
    assert found(**topic) == expected
