import os
import signal
from concurrent.futures import ThreadPoolExecutor

import psutil

from tests.harness.networks import dataset, railway_line
from tests.harness.submitting import accepted, decided, publish
from tests.harness.waiting import wait_until


def test_nothing_is_accepted_without_kafka_and_nothing_accepted_is_lost(own, own_servers):
    def network(speed):
        return dataset(*railway_line("XTA", "XTB", speed=speed))

    kafka = own_servers.kafka
    publish(own.admin, "XT", network(100))
    validation = psutil.Process(own.pid_of("validation"))
    validation.suspend()
    waiting = accepted(own.admin, "XT", network(110))
    assert own.admin.get(f"/submissions/{waiting}").json()["status"] == "received"
    with ThreadPoolExecutor(1) as thread:
        query = psutil.Process(own.pid_of("query"))
        asking = thread.submit(own.admin.get, f"/submissions/{waiting}?wait=60")
        wait_until(asking.running)
        own.admin.get("/datasets")
        query.terminate()
        assert asking.result().status_code == 503
    wait_until(lambda: own.anonymous.get("/datasets").is_success, 60)

    kafka.kill()
    os.kill(validation.pid, signal.SIGKILL)
    refused = own.admin.post("/datasets/XT/submissions", content=network(120))
    assert (refused.status_code, refused.json()["type"]) == (503, "urn:rinf:problem:log-unavailable")
    assert own.anonymous.get("/datasets/XT").json()["version"] == 1

    kafka.start()
    assert decided(own.admin, waiting)["version"] == 2
    wait_until(own.is_ready, 60)
    assert publish(own.admin, "XT", network(130))["version"] == 3
