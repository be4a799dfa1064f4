"""The problems of Kafka's topics, for the status and the metrics."""

import asyncio
from time import monotonic

from rinf_chassis.settings import Settings
from rinf_chassis.telemetry.topic_problem import TopicProblem

_SECONDS_BETWEEN_CHECKS = 60.0


async def find_topic_problems(settings: Settings) -> list[TopicProblem]:
    # The gateway imports this module too, and starts sooner without Kafka's client.
    from rinf_chassis.kafka.topic_checks import check_topics

    return await check_topics(settings)


class TopicMonitor:
    """Checks the topics in the background, at most once a minute, so that a scrape never waits for Kafka."""

    def __init__(self) -> None:
        self.settings: Settings | None = None
        """Set by the one service that reports them."""
        self._problems: list[TopicProblem] = []
        self._checking: asyncio.Task[None] | None = None
        self._due = 0.0

    def latest(self) -> list[TopicProblem]:
        if self.settings and monotonic() >= self._due:
            self._due = monotonic() + _SECONDS_BETWEEN_CHECKS
            self._checking = asyncio.create_task(self._check(self.settings))
        return self._problems

    async def _check(self, settings: Settings) -> None:
        self._problems = await find_topic_problems(settings)


TOPIC_MONITOR = TopicMonitor()
