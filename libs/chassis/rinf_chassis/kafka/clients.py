"""How Kafka clients are configured, and how they are ended when the broker no longer answers.

aiokafka has no way to abort, so this module reaches into its private attributes.
"""

import asyncio
import ssl
from collections.abc import Awaitable, Collection
from typing import Any

from aiokafka import AIOKafkaConsumer, AIOKafkaProducer, TopicPartition
from aiokafka.admin import AIOKafkaAdminClient
from aiokafka.errors import ProducerClosed
from faststream.kafka.security import parse_security
from faststream.security import BaseSecurity, SASLPlaintext, SASLScram256, SASLScram512

from rinf_chassis.kafka.failover import FailoverClient
from rinf_chassis.retries import cancel_tasks
from rinf_chassis.settings import Settings


def bootstrap_servers(settings: Settings) -> list[str]:
    return [server.strip() for server in settings.kafka_bootstrap.split(",")]


def security(settings: Settings) -> BaseSecurity:
    tls = _tls_context(settings) if settings.kafka_security_protocol.endswith("SSL") else None
    if not settings.kafka_security_protocol.startswith("SASL"):
        return BaseSecurity(ssl_context=tls)
    assert settings.kafka_sasl_username and settings.kafka_sasl_password, "Settings checks these"
    credentials = settings.kafka_sasl_username, settings.kafka_sasl_password.get_secret_value()
    mechanisms = {"PLAIN": SASLPlaintext, "SCRAM-SHA-256": SASLScram256, "SCRAM-SHA-512": SASLScram512}
    return mechanisms[settings.kafka_sasl_mechanism](*credentials, ssl_context=tls)


def client_options(settings: Settings) -> dict[str, Any]:
    """Return the arguments that every aiokafka client takes."""
    return {"bootstrap_servers": bootstrap_servers(settings), **parse_security(security(settings))}


def new_admin(settings: Settings, **options: Any) -> AIOKafkaAdminClient:
    admin = AIOKafkaAdminClient(**client_options(settings), **options)
    FailoverClient.convert(admin._client)
    return admin


def new_producer(settings: Settings, **options: Any) -> AIOKafkaProducer:
    producer = AIOKafkaProducer(**client_options(settings), **options)
    FailoverClient.convert(producer.client)
    return producer


def new_consumer(settings: Settings, **options: Any) -> AIOKafkaConsumer:
    return with_failover(AIOKafkaConsumer(**client_options(settings), **options))


def with_failover(consumer: AIOKafkaConsumer) -> AIOKafkaConsumer:
    FailoverClient.convert(consumer._client)
    return consumer


def partitions_by_leader(consumer: AIOKafkaConsumer) -> dict[int | None, list[TopicPartition]]:
    """Return the assigned partitions of each broker. Under -1 are those that have no leader."""
    groups: dict[int | None, list[TopicPartition]] = {}
    for partition in consumer.assignment():
        groups.setdefault(consumer._client.cluster.leader_for_partition(partition), []).append(partition)
    return groups


def mute_partitions(producer: AIOKafkaProducer, partitions: Collection[TopicPartition]) -> None:
    """Keep the producer from sending, or sending again, what it has queued for these partitions."""
    queue = producer._message_accumulator
    drain = queue.drain_by_nodes
    if new := set(partitions):
        queue.drain_by_nodes = lambda ignore_nodes, muted_partitions: drain(
            ignore_nodes, muted_partitions | new
        )


async def abort_producer(producer: AIOKafkaProducer) -> None:
    """Close the producer and drop its queue. `stop()` alone would wait for the broker, and then send it."""
    queue = producer._message_accumulator
    queue.fail_all(ProducerClosed())
    for batches in queue._batches.values():
        for batch in batches:
            batch._drain_waiter.exception()  # Or asyncio logs it.
    await best_effort(_stop_sending(producer), seconds=0.8)


async def _stop_sending(producer: AIOKafkaProducer) -> None:
    # The sender answers the first cancellation by waiting for its request; the second ends that too.
    for _ in range(2):
        await cancel_tasks([producer._sender.sender_task], timeout=0.01)
    await producer.stop()


async def abort_consumer(consumer: AIOKafkaConsumer) -> None:
    """End whatever a `stop()` that timed out has left running."""
    consumer._closed = True
    names = ("_coordination_task", "_heartbeat_task", "_commit_refresh_task", "_reset_committed_task")
    await cancel_tasks([getattr(consumer._coordinator, name, None) for name in names], timeout=0)
    if fetcher := consumer._fetcher:
        await cancel_tasks([fetcher._fetch_task, *fetcher._pending_tasks], timeout=0)
    await best_effort(consumer._client.close())


async def best_effort(closing: Awaitable[object], seconds: float = 0.4) -> None:
    """Await a clean-up step for at most `seconds`, and ignore its errors: the client is discarded anyway."""
    step = asyncio.gather(closing, return_exceptions=True)
    await asyncio.wait([step], timeout=seconds)
    if step.cancel():
        step.add_done_callback(lambda _: step.cancelled() or step.exception())  # Or asyncio logs the error.


def _tls_context(settings: Settings) -> ssl.SSLContext:
    context = ssl.create_default_context(cafile=settings.kafka_ca_file)
    # Python 3.13 demands extensions that the certificates of Kafka's own guides lack, and Java's clients do not.
    context.verify_flags &= ~ssl.VERIFY_X509_STRICT
    if settings.kafka_cert_file:
        context.load_cert_chain(settings.kafka_cert_file, settings.kafka_key_file)
    return context
