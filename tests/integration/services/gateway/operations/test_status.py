"""Health and lag, as an operator and an orchestrator see them."""

import json

import httpx
import psutil
import pytest
from aiokafka.admin.config_resource import ConfigResource, ConfigResourceType
from typer.testing import CliRunner

from rinf_chassis.kafka.durability import INFINITE_RETENTION
from rinf_chassis.kafka.topics import topic_name
from rinf_chassis.service.app import create_service
from rinf_cli.main import app
from rinf_contracts.events import Topic
from rinf_contracts.rights import Role
from rinf_gateway.operations.status import CONSUMERS
from rinf_gateway.upstreams import url_variable
from tests.harness import networks
from tests.harness.accounts import account
from tests.harness.register import settings_of
from tests.harness.submitting import new_name, publish
from tests.harness.waiting import async_wait_until, wait_until
from tests.integration.libs.chassis.rig import Rig, new_settings, numbered, running_rig, write_down


def status(register):
    return register.admin.get("/operations/status").raise_for_status().json()


def test_the_terminal_shows_every_consumer_of_a_healthy_register(register):
    wait_until(lambda: status(register)["healthy"])
    env = {"RINF_URL": register.url, "RINF_TOKEN": register.token}
    shown = json.loads(CliRunner().invoke(app, ["status", "--json"], env=env).stdout)
    assert {(each["service"], each["name"], each["topic"]) for each in shown["consumers"]} == {
        (service, *consumer) for service, consumers in CONSUMERS.items() for consumer in consumers.items()
    }
    printed = CliRunner().invoke(app, ["status"], env=env)
    assert (printed.exit_code, printed.stdout.splitlines()[0]) == (0, "The register is healthy.")


def test_a_service_that_is_down_still_has_its_lag_shown(register):
    def history():
        return next(each for each in status(register)["consumers"] if each["name"] == "history")

    wait_until(lambda: history()["lag"] == 0)
    process = psutil.Process(register.pid_of("history"))
    process.suspend()
    try:
        publish(register.admin, new_name(), networks.dataset(*networks.railway_line(new_name(), new_name())))
        down = history()
    finally:
        process.resume()
    assert (down["healthy"], down["problem"]) == (False, "The history service is not answering.")
    assert down["lag"] >= 1
    wait_until(lambda: (now := history())["healthy"] and now["lag"] == 0)


@pytest.mark.long
async def test_a_topic_that_would_lose_events_is_shown_until_it_is_mended(register):
    env, settings = {"RINF_URL": register.url, "RINF_TOKEN": register.token}, settings_of(register.env)
    topic = topic_name(settings, Topic.VERDICTS)

    async def keep_for(admin, milliseconds):
        configs = INFINITE_RETENTION | {"flush.messages": "1", "retention.ms": milliseconds}
        await admin.alter_configs([ConfigResource(ConfigResourceType.TOPIC, topic, configs)])

    async with Rig(settings, None, None).admin() as admin:
        await keep_for(admin, "86400000")
        try:
            wait_until(lambda: status(register)["topic_problems"])
            printed = CliRunner().invoke(app, ["status"], env=env)
            metrics = f"{register.address(url_variable('ingest'))}/metrics"
            series = f'rinf_topic_problem{{check="retention",severity="error",topic="{topic}"}} 1'
            wait_until(lambda: series in httpx.get(metrics, trust_env=False).text, 90)
        finally:
            await keep_for(admin, "-1")
    assert (printed.exit_code, f"Kafka error: {topic}, retention" in printed.stdout) == (1, True)
    wait_until(lambda: (now := status(register))["healthy"] and not now["topic_problems"])


def test_nobody_but_an_administrator_sees_any_of_it(register):
    other = account(register, Role.RAILWAY_UNDERTAKING).client
    for path in ("/metrics", "/api/v1/operations/status", "/api/v1/operations/traces"):
        answers = [each.get(register.url + path) for each in (register.anonymous, other, register.admin)]
        assert [each.status_code for each in answers] == [401, 403, 200]
    for path in ("/internal/status", "/api/%2e%2e/internal/status"):
        assert "consumers" not in register.anonymous.get(register.url + path).text


async def test_a_stalled_dataset_fails_readiness_and_a_dead_task_fails_liveness(servers):
    settings = new_settings(servers.kafka_bootstrap, servers.new_database())
    settings.stall_seconds, failing = 0.5, True
    service = create_service("writer", None)

    async def handle(delivery):
        if failing:
            raise RuntimeError("not yet")
        await write_down(delivery)

    async def says(path, words):
        return words in (await client.get(path)).text

    async with (
        running_rig(settings) as rig,
        rig.consumer(handle) as consumer,
        httpx.AsyncClient(transport=httpx.ASGITransport(service), base_url="http://writer") as client,
    ):
        service.state.dependencies = {"consumer": consumer}
        await rig.send(*numbered("CZ", 3))
        await async_wait_until(lambda: says("/readyz", "no progress on CZ"))
        assert await says("/healthz", "alive")
        assert await says("/metrics", 'rinf_consumer_lag{consumer="writer",topic="submissions"} 3.0')
        assert not await says("/metrics", 'rinf_consumer_retries_total{consumer="writer"} 0.0')
        failing = False
        await async_wait_until(lambda: says("/readyz", '"ready"'))
        consumer._tasks[0].cancel()
        await async_wait_until(lambda: says("/healthz", "has died"))
