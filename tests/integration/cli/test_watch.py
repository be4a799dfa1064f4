"""`rinf watch` and `rinf demo-change`, as processes."""

import json
import os
import signal
import subprocess
import sys

import pytest

from tests.harness import networks
from tests.harness.accounts import account
from tests.harness.submitting import new_name, publish
from tests.harness.waiting import wait_until


@pytest.fixture
def manager(register):
    name = new_name()
    user = account(register, "infrastructure_manager", datasets=[name])
    publish(user.client, name, networks.dataset(*networks.railway_line(new_name(), new_name())))
    wait_until(lambda: user.client.get("/confirmations").json()["total"])
    started = []

    def rinf(*arguments):
        command = [sys.executable, "-m", "rinf_cli", *arguments, "--dataset", name]
        env, pipe = register.env | {"RINF_TOKEN": user.token}, subprocess.PIPE
        started.append(subprocess.Popen(command, env=env, stdout=pipe, stderr=pipe, text=True))
        return started[-1]

    yield user.client, rinf
    for process in started:
        with process:
            process.kill()


def test_watch_shows_each_alert_once_across_a_crash_of_the_service(register, manager):
    client, rinf = manager
    watch = rinf("watch", "--line", "1", "--confirmations", "--json", "--count", "4")
    assert "Waiting" in watch.stderr.readline()
    assert "100 → 80 km/h" in rinf("demo-change").communicate(timeout=60)[0]
    os.kill(register.pid_of("notify"), signal.SIGKILL)
    assert "Reconnecting" in watch.stderr.readline()
    wait_until(register.is_ready)
    assert "80 → 100 km/h" in rinf("demo-change").communicate(timeout=60)[0]

    shown = [json.loads(line) for line in watch.communicate(timeout=60)[0].splitlines()]
    assert sorted((alert["version"], alert["kind"]) for alert in shown) == [
        (version, kind) for version in (2, 3) for kind in ("change", "confirmation")
    ]
    assert client.get("/subscriptions").json()["items"] == []


def test_a_watch_that_is_stopped_leaves_no_subscription(manager):
    client, rinf = manager
    watch = rinf("watch")
    assert "Waiting" in watch.stderr.readline()
    assert client.get("/subscriptions").json()["total"] == 1
    watch.terminate()
    assert watch.wait(60) == 0
    assert client.get("/subscriptions").json()["total"] == 0
