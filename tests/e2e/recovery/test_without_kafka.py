import os
import signal
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from tests.harness.networks import dataset, railway_line
from tests.harness.register import Register
from tests.harness.servers import running_servers
from tests.harness.submitting import accepted, decided, publish
from tests.harness.waiting import wait_until


@pytest.mark.long
def test_nothing_is_accepted_without_kafka_and_nothing_accepted_is_lost(tmp_path):
    def network(speed):
        return dataset(*railway_line("XTA", "XTB", speed=speed))

    with running_servers(tmp_path) as servers, Register(servers, tmp_path / "register") as register:
        publish(register.admin, "XT", network(100))
        validation = psutil.Process(register.pid_of("validation"))
        validation.suspend()
        waiting = accepted(register.admin, "XT", network(110))
        assert register.admin.get(f"/submissions/{waiting}").json()["status"] == "received"
        with ThreadPoolExecutor(1) as thread:
            query = psutil.Process(register.pid_of("query"))
            asking = thread.submit(register.admin.get, f"/submissions/{waiting}?wait=60")
            wait_until(asking.running)
            register.admin.get("/datasets")
            query.terminate()
            assert asking.result().status_code == 503
        wait_until(lambda: register.anonymous.get("/datasets").is_success, 60)

        servers.kafka.kill()
        os.kill(validation.pid, signal.SIGKILL)
        refused = register.admin.post("/datasets/XT/submissions", content=network(120))
        assert (refused.status_code, refused.json()["type"]) == (503, "urn:rinf:problem:log-unavailable")
        assert register.anonymous.get("/datasets/XT").json()["version"] == 1

        servers.kafka.start()
        assert decided(register.admin, waiting)["version"] == 2
        wait_until(register.is_ready, 60)
        assert publish(register.admin, "XT", network(130))["version"] == 3
