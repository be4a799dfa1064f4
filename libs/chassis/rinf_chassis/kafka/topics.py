"""Creates topics on first use, so that they keep every event, and logs the problems of those that exist."""

import asyncio
import logging

from aiokafka.admin import AIOKafkaAdminClient, NewTopic
from aiokafka.errors import PolicyViolationError, TopicAlreadyExistsError, for_code

from rinf_chassis.kafka.clients import best_effort, new_admin
from rinf_chassis.kafka.durability import INFINITE_RETENTION, TopicState, wanted_replication
from rinf_chassis.settings import Settings
from rinf_contracts.events import Topic

logger = logging.getLogger(__name__)


class TopicCreationError(Exception):
    """The broker would not create a topic."""


def topic_name(settings: Settings, topic: Topic) -> str:
    return f"{settings.topic_prefix}.{topic}"


async def ensure_topic(settings: Settings, topic: Topic) -> None:
    name = topic_name(settings, topic)
    admin = new_admin(settings, request_timeout_ms=15_000)
    try:
        await admin.start()
        # Looking first lets an account without the right to create topics use those made for it.
        if name in await admin.list_topics():
            for problem in (await TopicState.describe(admin, settings, name)).problems():
                level = logging.ERROR if problem.severity == "error" else logging.WARNING
                logger.log(level, "%s: %s", name, problem.message)
        else:
            await _create(admin, settings, name)
        while not await _has_leaders(admin, name):
            await asyncio.sleep(0.05)
    finally:
        await best_effort(admin.close())


async def _create(admin: AIOKafkaAdminClient, settings: Settings, name: str) -> None:
    replication = wanted_replication(settings, len((await admin.describe_cluster())["brokers"]))
    # With three copies, an acknowledgement must mean two of them, or losing one broker could lose it.
    configs = INFINITE_RETENTION | {"min.insync.replicas": str(max(1, replication - 1))}
    # With fewer, it must mean the disk. Where a policy forbids that setting, the checks report its absence.
    choices = [configs | {"flush.messages": "1"}, configs] if replication < 3 else [configs]
    for choice in choices:
        new_topic = NewTopic(name, settings.topic_partitions, replication, topic_configs=choice)
        ((_, code, *reason),) = (await admin.create_topics([new_topic])).topic_errors
        if code != PolicyViolationError.errno:
            break
    if code not in (0, TopicAlreadyExistsError.errno):
        raise TopicCreationError(f"Kafka would not create {name}: {for_code(code).__name__} {reason}")


async def _has_leaders(admin: AIOKafkaAdminClient, name: str) -> bool:
    (description,) = await admin.describe_topics([name])
    return any(partition["leader"] >= 0 for partition in description["partitions"])
