"""What a page of another origin may do. No service answers here, so these are the gateway's own errors."""

import re

import pytest
from fastapi.testclient import TestClient

from rinf_cli.local.processes.ports import LOOPBACK, free_port
from rinf_gateway.cors import is_public_read
from rinf_gateway.path_owners import owner
from rinf_gateway.service import create_app
from rinf_gateway.upstreams import UPSTREAMS, url_variable
from tests.integration.services.gateway.access.table import TABLE

ALLOW = "Access-Control-Allow-Origin"


@pytest.fixture
def gateway(monkeypatch):
    for name in UPSTREAMS:
        monkeypatch.setenv(url_variable(name), f"http://{LOOPBACK}:{free_port()}")
    monkeypatch.setenv("RINF_ANONYMOUS_REQUESTS_PER_MINUTE", "1")
    app = create_app(lambda: 1 / 0)
    with TestClient(app, headers={"Origin": "https://a.example"}, raise_server_exceptions=False) as client:
        yield client


def preflight(gateway, method, path):
    asked = "Content-Type, Authorization,X-CSRF-Token, *"
    return gateway.options(
        path, headers={"Access-Control-Request-Method": method, "Access-Control-Request-Headers": asked}
    )


def test_every_anonymous_read_of_data_is_open_and_no_write_is():
    for rule in TABLE:
        method, path = re.sub(r"\?.*", "", rule.request).split()
        path = path if path.startswith(("/ogc", "/sparql")) else f"/api/v1{path}"
        is_data = owner(path, method) in ("query", "sparql") or path.endswith("organisation-names")
        if "anonymous" in rule.who or method != "GET":
            assert is_public_read(method, path) == ("anonymous" in rule.who and is_data), rule.request


def test_another_origin_can_read_every_error_of_a_public_read(gateway):
    answers = [gateway.get(f"/api/v1/{path}") for path in ("datasets", "openapi.json", "openapi.json")]
    assert [each.status_code for each in answers] == [503, 500, 429]
    for answer in answers:
        assert answer.headers[ALLOW] == answer.headers["Access-Control-Expose-Headers"] == "*"
        assert "Access-Control-Allow-Credentials" not in answer.headers


def test_a_preflight_allows_a_public_read_without_credentials_and_nothing_else(gateway):
    allowed = preflight(gateway, "POST", "/api/v1/route-checks")
    assert (allowed.status_code, allowed.headers[ALLOW]) == (200, "*")
    assert allowed.headers["Access-Control-Allow-Headers"] == "content-type"
    assert "Access-Control-Allow-Credentials" not in allowed.headers
    for method, path in (
        ("POST", "vehicles"),
        ("POST", "session"),
        ("GET", "me"),
        ("DELETE", "route-checks"),
    ):
        assert ALLOW not in preflight(gateway, method, f"/api/v1/{path}").headers


def test_an_answer_to_a_signed_in_browser_is_for_no_other_origin(gateway):
    answer = gateway.get("/api/v1/submissions", headers={"Cookie": "rinf_session=secret"})
    assert ALLOW not in answer.headers
    assert answer.headers["Vary"] == "Origin"
