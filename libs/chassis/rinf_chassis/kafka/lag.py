"""Checks Kafka and the lag of consumer groups from outside a consumer, which may be down."""

import asyncio
from collections.abc import Iterable
from contextlib import suppress

from aiokafka.errors import KafkaError

from rinf_chassis.kafka.reader import LogReader
from rinf_chassis.settings import Settings

_TIMEOUT_SECONDS = 4.0


async def is_kafka_reachable(settings: Settings) -> bool:
    try:
        async with asyncio.timeout(_TIMEOUT_SECONDS), LogReader(settings) as log:
            await log.cluster_id()
    except (KafkaError, OSError):
        return False
    return True


async def group_lags(settings: Settings, consumers: Iterable[str]) -> dict[str, int]:
    """Return each consumer's lag over all its instances. One that Kafka does not report in time is left out."""
    lags = {}
    with suppress(KafkaError, OSError):
        async with asyncio.timeout(_TIMEOUT_SECONDS), LogReader(settings) as log:
            for name in consumers:
                if (lag := await log.lag(f"{settings.topic_prefix}.{name}")) is not None:
                    lags[name] = lag
    return lags
