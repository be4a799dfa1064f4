"""Checks the register's topics on a cluster that someone else may have configured."""

import asyncio

from aiokafka.errors import KafkaError

from rinf_chassis.kafka.placement import Placement
from rinf_chassis.kafka.reader import LogReader
from rinf_chassis.kafka.topics import topic_name
from rinf_chassis.settings import Settings
from rinf_chassis.telemetry.topic_problem import TopicProblem
from rinf_contracts.events import Topic

_TIMEOUT_SECONDS = 8.0


async def check_topics(settings: Settings) -> list[TopicProblem]:
    """Return the problems of the topics that exist, errors first. What Kafka does not tell in time is a warning."""
    unchecked = [topic_name(settings, topic) for topic in Topic]
    problems: list[TopicProblem] = []
    try:
        async with asyncio.timeout(_TIMEOUT_SECONDS), LogReader(settings) as log:
            states = [state for name in unchecked if (state := await log.topic_state(name))]
            problems += [problem for state in states for problem in state.problems()]
            # These checks read records, which takes each partition's leader.
            unchecked = [state.name for state in states if all(each.has_leader for each in state.partitions)]
            for name in list(unchecked):
                problems += await (await Placement.find(log, name)).problems(log)
                unchecked.remove(name)
    except (KafkaError, OSError) as error:
        message = (
            f"The topic is not fully checked, because Kafka did not answer: {error!r}. Look at the brokers."
        )
        problems += [
            TopicProblem(topic=name, check="unchecked", severity="warning", message=message)
            for name in unchecked
        ]
    return sorted(problems, key=lambda each: each.severity != "error")
