"""Whose word on the client's address reaches a service: the real nginx and gateway, configured as they are shipped.

Each party calls from a loopback address of its own.
"""

import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager

import httpx
import pytest
import yaml

from rinf_cli.local.processes.ports import LOOPBACK, free_port
from rinf_gateway.upstreams import url_variable
from tests.harness.commands import RINF
from tests.harness.paths import ROOT
from tests.harness.receivers import Receiver
from tests.harness.waiting import wait_until

pytestmark = pytest.mark.skipif(
    sys.platform != "linux", reason="Only Linux has more than one loopback address"
)

BALANCER, STRANGER, CLIENT = "127.1.0.2", "127.2.0.3", "203.0.113.7"
FORWARDED = {"X-Forwarded-For": f"198.51.100.1, {CLIENT}", "X-Forwarded-Proto": "https"}


@pytest.fixture(scope="module")
def service():
    with Receiver() as running:
        yield running


@contextmanager
def listening(command, port, env=None):
    def answers():
        assert process.poll() is None
        try:
            return httpx.get(f"http://{LOOPBACK}:{port}/healthz", trust_env=False, verify=False)
        except httpx.TransportError:
            return None

    with subprocess.Popen(command, env=env) as process:
        try:
            wait_until(answers)
            yield port
        finally:
            process.terminate()


def gateway(service, trusted):
    port = free_port()
    env = {"FORWARDED_ALLOW_IPS": trusted, url_variable("query"): service.url.removesuffix("/hook")}
    return listening([*RINF, "serve", "gateway", "--port", str(port)], port, os.environ | env)


@pytest.fixture(scope="module")
def program():
    return shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin") or pytest.skip("It needs nginx")


@pytest.fixture(scope="module")
def compose_gateway(program, service):
    containers = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
    with gateway(service, containers["gateway"]["environment"]["FORWARDED_ALLOW_IPS"]) as port:
        yield port


def nginx(program, folder, gateway_port, trusted=None):
    port, site = free_port(), (ROOT / "deploy/nginx.conf").read_text()
    site = site.replace("listen 8080", f"listen {LOOPBACK}:{port}")
    site = site.replace("gateway:8000", f"{LOOPBACK}:{gateway_port}")
    if trusted:
        site = re.sub(r"# (set_real_ip_from) .*", rf"\1 {trusted};", site)
    kinds = "client_body", "proxy", "fastcgi", "uwsgi", "scgi"
    paths = "".join(f"{kind}_temp_path {folder / kind};" for kind in kinds)
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder}/pid; events {{}} http {{ access_log off; {paths}\n{site} }}"
    )
    return listening([program, "-e", "stderr", "-c", str(folder / "nginx.conf")], port)


def post(port, source, headers):
    with httpx.Client(transport=httpx.HTTPTransport(local_address=source, verify=False)) as client:
        return client.post(
            f"http://{LOOPBACK}:{port}/api/v1/route-checks", headers=headers, json={}, timeout=60
        )


def told(service, port, source, headers):
    post(port, source, headers).raise_for_status()
    return service.posts[-1].headers["x-forwarded-for"], service.posts[-1].headers["x-forwarded-proto"]


def test_compose_believes_nobody_until_a_load_balancer_is_named(program, service, compose_gateway, tmp_path):
    with nginx(program, tmp_path, compose_gateway) as port:
        assert told(service, port, BALANCER, FORWARDED) == (BALANCER, "http")


def test_compose_believes_a_named_load_balancer_and_nobody_else(program, service, compose_gateway, tmp_path):
    with nginx(program, tmp_path, compose_gateway, "127.1.0.0/16") as port:
        assert told(service, port, BALANCER, FORWARDED) == (CLIENT, "https")
        assert told(service, port, BALANCER, {"X-Forwarded-For": f"{CLIENT}, 127.1.0.9"}) == (CLIENT, "http")
        assert told(service, port, BALANCER, FORWARDED | {"X-Forwarded-Proto": "https, http"}) == (
            CLIENT,
            "http",
        )
        assert told(service, port, BALANCER, {}) == (BALANCER, "http")
        assert told(service, port, STRANGER, FORWARDED) == (STRANGER, "http")


def test_another_origin_can_read_that_the_gateway_is_down(program, tmp_path):
    with nginx(program, tmp_path, free_port()) as port:
        answer = post(port, STRANGER, {})
    assert (answer.status_code, answer.headers["Access-Control-Allow-Origin"]) == (503, "*")


@pytest.mark.long
def test_a_gateway_that_trusts_a_network_as_in_kubernetes_believes_nobody_else(service):
    with gateway(service, "127.1.0.0/16") as port:
        assert told(service, port, BALANCER, FORWARDED) == (CLIENT, "https")
        assert told(service, port, STRANGER, FORWARDED) == (STRANGER, "http")
