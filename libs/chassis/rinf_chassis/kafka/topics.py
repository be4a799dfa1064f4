"""Creates topics on first use, with infinite retention."""

import asyncio
import logging

from aiokafka.admin import AIOKafkaAdminClient, NewTopic
from aiokafka.admin.config_resource import ConfigResource, ConfigResourceType
from aiokafka.errors import TopicAlreadyExistsError, for_code

from rinf_chassis.kafka.clients import best_effort, client_options
from rinf_chassis.settings import Settings
from rinf_contracts.events import Topic

logger = logging.getLogger(__name__)

INFINITE_RETENTION = {"cleanup.policy": "delete", "retention.ms": "-1", "retention.bytes": "-1"}


class TopicCreationError(Exception):
    """The broker would not create a topic."""


def topic_name(settings: Settings, topic: Topic) -> str:
    return f"{settings.topic_prefix}.{topic}"


async def ensure_topic(settings: Settings, topic: Topic) -> None:
    name = topic_name(settings, topic)
    admin = AIOKafkaAdminClient(**client_options(settings), request_timeout_ms=15_000)
    try:
        await admin.start()
        # Looking first lets an account without the right to create topics use those made for it.
        if name in await admin.list_topics():
            await _check_retention(admin, name)
        else:
            await _create(admin, settings, name)
        while not await _has_leaders(admin, name):
            await asyncio.sleep(0.05)
    finally:
        await best_effort(admin.close())


async def _create(admin: AIOKafkaAdminClient, settings: Settings, name: str) -> None:
    replication = settings.topic_replication or min(3, len((await admin.describe_cluster())["brokers"]))
    # With three copies, an acknowledgement must mean two of them, or losing one broker could lose it.
    configs = INFINITE_RETENTION | {"min.insync.replicas": str(max(1, replication - 1))}
    new_topic = NewTopic(name, settings.topic_partitions, replication, topic_configs=configs)
    response = await admin.create_topics([new_topic])
    for _, code, *reason in response.topic_errors:
        if code not in (0, TopicAlreadyExistsError.errno):
            raise TopicCreationError(f"Kafka would not create {name}: {for_code(code).__name__} {reason}")


async def _has_leaders(admin: AIOKafkaAdminClient, name: str) -> bool:
    (description,) = await admin.describe_topics([name])
    return any(partition["leader"] >= 0 for partition in description["partitions"])


async def _check_retention(admin: AIOKafkaAdminClient, name: str) -> None:
    (response,) = await admin.describe_configs([ConfigResource(ConfigResourceType.TOPIC, name)])
    for code, _, _, _, entries in response.resources:
        if code:
            logger.warning("Cannot check that %s keeps its records: %s", name, for_code(code).__name__)
        for setting, value, *_ in entries:
            if (required := INFINITE_RETENTION.get(setting, value)) != value:
                logger.error("%s will lose events: %s is %s and must be %s", name, setting, value, required)
