"""Judges whether a topic keeps what Kafka has acknowledged, on which every 202 depends."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, Self

from aiokafka.admin import AIOKafkaAdminClient
from aiokafka.admin.config_resource import ConfigResource, ConfigResourceType
from aiokafka.errors import for_code

from rinf_chassis.settings import Settings
from rinf_chassis.telemetry.topic_problem import TopicProblem

INFINITE_RETENTION = {"cleanup.policy": "delete", "retention.ms": "-1", "retention.bytes": "-1"}

_MIN_MESSAGE_BYTES = 1_000_000


def wanted_replication(settings: Settings, brokers: int) -> int:
    return settings.topic_replication or min(3, brokers)


@dataclass(frozen=True, kw_only=True)
class PartitionState:
    has_leader: bool
    replicas: int
    in_sync: int


@dataclass(frozen=True, kw_only=True)
class TopicState:
    name: str
    partitions: Sequence[PartitionState]
    wanted_replication: int
    configs: Mapping[str, str]
    """Without those that the broker does not disclose."""
    refusal: str | None = None
    """The error with which the broker refused to describe the configuration."""

    @classmethod
    async def describe(cls, admin: AIOKafkaAdminClient, settings: Settings, name: str) -> Self:
        brokers = len((await admin.describe_cluster())["brokers"])
        (topic,) = await admin.describe_topics([name])
        (response,) = await admin.describe_configs([ConfigResource(ConfigResourceType.TOPIC, name)])
        ((code, *_, entries),) = response.resources
        return cls(
            name=name,
            partitions=[
                PartitionState(
                    has_leader=each["leader"] >= 0, replicas=len(each["replicas"]), in_sync=len(each["isr"])
                )
                for each in topic["partitions"]
            ],
            wanted_replication=wanted_replication(settings, brokers),
            configs={setting: value for setting, value, *_ in entries if value is not None},
            refusal=for_code(code).__name__ if code else None,
        )

    def problems(self) -> list[TopicProblem]:
        return [*self._configuration(), *self._replication(), *self._acknowledgement(), *self._availability()]

    @property
    def _replicas(self) -> int:
        return min((each.replicas for each in self.partitions), default=self.wanted_replication)

    def _configuration(self) -> Iterator[TopicProblem]:
        if self.refusal:
            yield self._problem(
                "unchecked",
                "warning",
                f"Kafka does not show the topic's configuration ({self.refusal}), so retention, flushing and "
                "min.insync.replicas are not checked. Allow the register DescribeConfigs on its topics.",
            )
        wrong = {
            setting: required
            for setting, required in INFINITE_RETENTION.items()
            if self.configs.get(setting, required) != required
        }
        if wrong:
            found = " and ".join(f"{setting} is {self.configs[setting]}" for setting in wrong)
            mend = ",".join(f"{setting}={required}" for setting, required in wrong.items())
            yield self._problem(
                "retention", "error", f"Kafka will delete events, because {found}. Set {mend} on the topic."
            )
        if (limit := int(self.configs.get("max.message.bytes", _MIN_MESSAGE_BYTES))) < _MIN_MESSAGE_BYTES:
            yield self._problem(
                "message-size",
                "error",
                f"Kafka will refuse large events, because max.message.bytes is {limit}. "
                "Set max.message.bytes=1048588 on the topic.",
            )

    def _replication(self) -> Iterator[TopicProblem]:
        if self._replicas < self.wanted_replication:
            yield self._problem(
                "replication",
                "warning",
                f"The replication factor is {self._replicas} and should be {self.wanted_replication}. Add replicas "
                f"with kafka-reassign-partitions.sh, or accept it with RINF_TOPIC_REPLICATION={self._replicas}.",
            )
        if self._replicas > 1 and self.configs.get("unclean.leader.election.enable") == "true":
            yield self._problem(
                "unclean-election",
                "error",
                "A replica that lacks acknowledged events may become the leader. "
                "Set unclean.leader.election.enable=false on the topic.",
            )

    def _acknowledgement(self) -> Iterator[TopicProblem]:
        """An acknowledgement must mean that two brokers have the event, or that one has it on disk."""
        if "min.insync.replicas" not in self.configs:
            return
        minimum = int(self.configs["min.insync.replicas"])
        flushes = self.configs.get("flush.messages") == "1"
        if minimum == 1 and self._replicas >= 3:
            yield self._problem(
                "min-insync-replicas",
                "warning" if flushes else "error",
                "min.insync.replicas is 1, so Kafka may acknowledge an event that only one broker has. "
                "Set min.insync.replicas=2 on the topic.",
            )
        elif min(minimum, self._replicas) == 1 and not flushes:
            yield self._problem(
                "flush",
                "error",
                "Kafka may acknowledge an event that is only in one broker's memory, where a power cut loses it. "
                "Set flush.messages=1 on the topic, or use three replicas and min.insync.replicas=2.",
            )
        if minimum > 1 and minimum >= self._replicas:
            yield self._problem(
                "min-insync-replicas",
                "warning",
                f"min.insync.replicas is {minimum} and the replication factor is {self._replicas}, so writing "
                "cannot outlast the loss of a broker. Use three replicas and min.insync.replicas=2.",
            )

    def _availability(self) -> Iterator[TopicProblem]:
        minimum = int(self.configs.get("min.insync.replicas", 1))
        total = len(self.partitions)
        if closed := sum(
            not each.has_leader or each.in_sync < min(minimum, each.replicas) for each in self.partitions
        ):
            yield self._problem(
                "in-sync-replicas",
                "error",
                f"{closed} of {total} partitions take no events, because they have no leader or too few in-sync "
                "replicas. Bring back the brokers that are down.",
            )
        elif behind := sum(each.in_sync < each.replicas for each in self.partitions):
            yield self._problem(
                "in-sync-replicas",
                "warning",
                f"{behind} of {total} partitions have a replica that is out of sync. "
                "Bring back the broker that is down or slow.",
            )

    def _problem(self, check: str, severity: Literal["error", "warning"], message: str) -> TopicProblem:
        return TopicProblem(topic=self.name, check=check, severity=severity, message=message)
