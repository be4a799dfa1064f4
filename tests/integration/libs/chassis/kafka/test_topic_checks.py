from pathlib import Path

import pytest
from aiokafka.protocol.admin import CreateAclsRequest

from rinf_chassis.kafka.topic_checks import check_topics
from rinf_chassis.kafka.topics import ensure_topic
from rinf_cli.local.kafka.broker import Kafka
from rinf_cli.local.processes.ports import LOOPBACK, free_port
from rinf_contracts.events import Topic
from tests.harness.waiting import async_wait_until
from tests.integration.libs.chassis.rig import Rig, event, new_settings, running_rig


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


@pytest.mark.long
async def test_a_principal_that_may_only_read_and_write_gets_a_warning(
    database_url: str, tmp_path: Path
) -> None:
    properties = {
        "authorizer.class.name": "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
        "allow.everyone.if.no.acl.found": "true",
    }
    a_topic, by_name, read, write, allow = 2, 3, 3, 4, 3
    kafka = Kafka(tmp_path / "kafka", properties=properties)
    settings = new_settings(kafka.bootstrap, database_url)
    try:
        kafka.start()
        await ensure_topic(settings, Topic.SUBMISSIONS)
        async with running_rig(settings) as rig:
            async with rig.admin() as admin:
                for operation in (read, write):
                    await admin._send_request(
                        CreateAclsRequest(
                            a_topic, rig.topic_name, by_name, "User:ANONYMOUS", "*", operation, allow
                        )
                    )
            (problem,) = await async_wait_until(lambda: check_topics(settings))
            assert (problem.check, problem.severity) == ("unchecked", "warning")
            assert "DescribeConfigs" in problem.message
            async with rig.consumer():
                await rig.send(first := event("XA", "first"))
                assert await rig.effects_up_to(first) == ["first"]
    finally:
        kafka.kill()
