"""An event that keeps failing, as its sender and an operator see it."""

import json
import subprocess

import httpx
import pytest
from typer.testing import CliRunner

from rinf_cli.main import app
from rinf_gateway.upstreams import url_variable
from tests.harness.commands import RINF
from tests.harness.holdups import CAUSE, refusing
from tests.harness.networks import dataset, railway_line
from tests.harness.submitting import accepted, decided, findings, new_name, publish, submit
from tests.harness.waiting import async_wait_until, wait_until
from tests.integration.libs.chassis.rig import new_settings, numbered, running_rig, write_down


def network(name, speed=100):
    return dataset(*railway_line(f"{name}A", f"{name}B", speed=speed))


@pytest.mark.parametrize("consumer", ["validation", "projection"])
def test_a_failing_event_is_shown_to_all_concerned_and_passes_once_its_cause_is_gone(register, consumer):
    name, other = new_name(), new_name()
    env = {"RINF_URL": register.url, "RINF_TOKEN": register.token}
    with refusing(register, f"{consumer}.elements", name):
        stuck, behind = (accepted(register.admin, name, network(name, speed)) for speed in (100, 120))
        told = wait_until(lambda: register.anonymous.get(f"/submissions/{behind}").json().get("held_up"))
        assert "held_up" not in publish(register.admin, other, network(other))
        shown, printed = (CliRunner().invoke(app, ["status", *each], env=env) for each in (["--json"], []))
        metrics = httpx.get(f"{register.address(url_variable(consumer))}/metrics", trust_env=False).text

    trace = decided(register.admin, stuck)["trace_id"]
    assert (told["transient"], told["trace_id"]) == (False, trace)
    assert CAUSE not in str(told)
    (status,) = [each for each in json.loads(shown.stdout)["consumers"] if each["holdups"]]
    assert (status["name"], status["healthy"], printed.exit_code) == (consumer, False, 1)
    (holdup,) = status["holdups"]
    assert [holdup[each] for each in ("dataset", "cause", "submission", "trace_id")] == [
        name,
        CAUSE,
        stuck,
        trace,
    ]
    assert all(each in printed.stdout for each in (f"{name} is held up in {consumer}", CAUSE, trace))
    labels = f'cause="RaiseError",consumer="{consumer}",dataset="{name}",trace_id="{trace}"'
    assert f'rinf_consumer_held_up_since_seconds{{{labels},transient="false"}}' in metrics

    assert decided(register.admin, behind)["version"] == 2
    wait_until(lambda: register.admin.get("/operations/status").json()["healthy"])


def test_a_value_that_validation_cannot_store_is_rejected_and_holds_nothing_up(register):
    name = new_name()
    with refusing(register, "validation.elements", name, error="program_limit_exceeded"):
        status = submit(register.admin, name, network(name))
    assert [each["rule"] for each in findings(register.admin, status)] == ["not-processed"]
    assert publish(register.admin, name, network(name))["version"] == 1


@pytest.mark.long
def test_the_command_line_tells_the_sender_and_goes_on_waiting(register, tmp_path):
    name = new_name()
    (file := tmp_path / "network.xml").write_bytes(network(name))
    command = [*RINF, "submit", file, "--dataset", name]
    with refusing(register, "projection.elements", name):
        sending = subprocess.Popen(command, env=register.env, stdout=-1, stderr=-1, text=True)
        assert any(f"{name} is held up" in line for line in sending.stderr)
    assert "Published as version 1" in sending.communicate(timeout=120)[0]


async def test_every_instance_knows_of_a_holdup_until_the_event_has_passed(servers):
    failing = True

    async def handle(delivery):
        if failing:
            raise ValueError("not yet")
        await write_down(delivery)

    async def known_elsewhere():
        return (await other.status_of_group("writer")).holdups

    async with running_rig(new_settings(servers.kafka_bootstrap, servers.new_database())) as rig:
        other = rig.consumer().health
        async with rig.consumer(handle):
            await rig.send(*(events := numbered("CZ", 2)))
            (holdup,) = await async_wait_until(known_elsewhere)
            assert (holdup.dataset, holdup.record) == ("CZ", f"{rig.topic_name}[0]@0")
            failing = False
            await rig.effects_up_to(events[-1])
            assert await known_elsewhere() == []
