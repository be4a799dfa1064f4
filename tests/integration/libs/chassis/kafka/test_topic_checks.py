import pytest

from rinf_chassis.kafka.topic_checks import check_topics
from rinf_chassis.kafka.topics import ensure_topic
from rinf_cli.local.processes.ports import LOOPBACK, free_port
from rinf_contracts.events import Topic
from tests.integration.libs.chassis.rig import Rig, event


async def test_topics_that_are_missing_or_made_by_the_register_have_no_problem(rig: Rig) -> None:
    await ensure_topic(rig.settings, Topic.CHANGES)
    await rig.send(event("XA", "first"))
    assert await check_topics(rig.settings) == []


async def test_a_topic_with_the_defaults_of_kafka_is_reported_at_start_and_on_request_and_still_used(
    rig: Rig, caplog: pytest.LogCaptureFixture
) -> None:
    await rig.create_topic({"retention.ms": "604800000", "flush.messages": str(2**63 - 1)})
    async with rig.consumer():
        await rig.send(first := event("XA", "first"))
        await rig.effects_up_to(first)

    problems = await check_topics(rig.settings)
    assert [(each.topic, each.check, each.severity) for each in problems] == [
        (rig.topic_name, "retention", "error"),
        (rig.topic_name, "flush", "error"),
    ]
    assert all(each.message in caplog.text for each in problems)


async def test_without_kafka_every_topic_is_reported_as_unchecked(rig: Rig) -> None:
    settings = rig.settings.model_copy(update={"kafka_bootstrap": f"{LOOPBACK}:{free_port()}"})
    problems = await check_topics(settings)
    assert [(each.check, each.severity) for each in problems] == [("unchecked", "warning")] * len(Topic)
