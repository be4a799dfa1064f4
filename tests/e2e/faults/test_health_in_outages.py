import time
from contextlib import suppress

import httpx
import psutil
import pytest
import yaml

from rinf_cli.services import SERVICES
from rinf_contracts.rights import Role
from rinf_gateway.upstreams import GATEWAY, url_variable
from tests.harness.accounts import account
from tests.harness.networks import dataset, railway_line
from tests.harness.paths import ROOT
from tests.harness.processes import frozen, living
from tests.harness.register import Register
from tests.harness.servers import local_servers
from tests.harness.submitting import accepted, decided, publish
from tests.harness.waiting import wait_until
from tests.integration.services.ingest.accounts.passwords import PASSWORD, redeem, reset_code, sign_in

pytestmark = pytest.mark.long

STALL_SECONDS = 2
BEHIND_THE_GATEWAY = set(SERVICES) - {GATEWAY}


def test_an_outage_of_a_server_makes_services_unready_and_asks_for_no_restart(tmp_path):
    env = {"RINF_STALL_SECONDS": str(STALL_SECONDS)}
    with local_servers(tmp_path) as servers, Register(servers, tmp_path / "register", env=env) as register:

        def failing(probe):
            addresses = {name: register.address(url_variable(name)) for name in BEHIND_THE_GATEWAY}
            answers = {
                name: httpx.get(url + probe, timeout=20, trust_env=False) for name, url in addresses.items()
            }
            return {name for name, answer in answers.items() if answer.is_error}

        publish(register.admin, "XT", dataset(*railway_line("XTA", "XTB", speed=100)))
        for speed, server, unaffected in (
            (110, servers.kafka, {"query", "sparql"}),
            (120, servers.postgres, set()),
        ):
            under_way = accepted(register.admin, "XT", dataset(*railway_line("XTA", "XTB", speed=speed)))
            with frozen(server):
                wait_until(lambda spared=unaffected: failing("/readyz") == BEHIND_THE_GATEWAY - spared, 60)
                assert not register.is_ready()
                long_stalled = time.monotonic() + 10 * STALL_SECONDS
                while time.monotonic() < long_stalled:
                    assert failing("/healthz") == set()
                    time.sleep(1)
            wait_until(register.is_ready, 90)
            assert decided(register.admin, under_way)["status"] == "published"


def test_services_that_start_without_kafka_pass_the_probe_and_serve_sign_in_and_the_inbox(tmp_path):
    manifest = yaml.safe_load((ROOT / "deploy/kubernetes/every-service.yaml").read_text())
    probe = manifest["spec"]["template"]["spec"]["containers"][0]["readinessProbe"]["httpGet"]["path"]

    def passes_the_probe(name):
        with suppress(httpx.TransportError):
            return httpx.get(register.address(url_variable(name)) + probe, trust_env=False).is_success

    with local_servers(tmp_path) as servers, Register(servers, tmp_path / "register") as register:
        member = account(register, Role.RAILWAY_UNDERTAKING)
        redeem(register, reset_code(register, member), PASSWORD).raise_for_status()
        servers.kafka.kill()
        for name in ("ingest", "notify", "query"):
            (process := psutil.Process(register.pid_of(name))).kill()
            wait_until(lambda gone=process: not living([gone]))
        wait_until(lambda: all(map(passes_the_probe, BEHIND_THE_GATEWAY)), 90)

        browser, answer = sign_in(register, member.email)
        assert (answer.is_success, browser.get("/alerts").status_code) == (True, 200)
        assert not register.admin.get("/operations/status").json()["healthy"]
