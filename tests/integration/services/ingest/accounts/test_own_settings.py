"""The routes in this process, on a database of their own, with settings that the shared register lacks."""

import re
from email import message_from_bytes, policy
from types import SimpleNamespace

import pytest
from aiosmtpd.controller import Controller
from fastapi.testclient import TestClient
from opentelemetry.sdk.trace import TracerProvider
from opentelemetry.sdk.trace.export import SimpleSpanProcessor
from opentelemetry.sdk.trace.export.in_memory_span_exporter import InMemorySpanExporter

from rinf_chassis.db.database import Database
from rinf_chassis.http import tracing
from rinf_chassis.service.app import create_service
from rinf_cli.local.administrator import demo_credentials, first_start
from rinf_cli.local.processes.ports import LOOPBACK, free_port
from rinf_ingest.accounts.administrator import ADMINISTRATOR
from rinf_ingest.accounts.api import ROUTERS
from rinf_ingest.schema import SCHEMA
from rinf_ingest.settings import IngestSettings
from tests.harness.accounts import sql
from tests.integration.services.ingest.accounts.passwords import PASSWORD


class Mailbox(list):
    async def handle_DATA(self, _server, _session, envelope):
        self.append(message_from_bytes(envelope.content, policy=policy.default))
        return "250 OK"


@pytest.fixture
def own(servers, monkeypatch):
    monkeypatch.delenv("RINF_ADMIN_TOKEN", raising=False)
    url, mailbox = servers.new_database(), Mailbox()
    smtp = Controller(mailbox, LOOPBACK, free_port(), server_hostname="localhost")
    settings = IngestSettings(
        database_url=url,
        kafka_bootstrap="",
        attempts_per_address=4,
        smtp_host=LOOPBACK,
        smtp_port=smtp.port,
        smtp_security="none",
    )

    async def start(stack, state):
        state.settings = settings
        state.database = await stack.enter_async_context(Database(settings, SCHEMA))
        return {}

    admin = {"Authorization": f"Bearer {first_start(url).rpartition('RINF_TOKEN=')[2]}"}
    smtp.start()
    try:
        with TestClient(create_service("ingest", start, *ROUTERS), "https://testserver/api/v1") as client:
            yield SimpleNamespace(client=client, admin=admin, mailbox=mailbox, database_url=url)
    finally:
        smtp.stop()


def test_a_link_is_mailed_to_a_known_address_alone_and_the_cookie_is_secure(own):
    user, password, _ = demo_credentials(own.database_url)
    assert (
        "Secure"
        in own.client.post("/session", json={"user": user, "password": password}).headers["set-cookie"]
    )
    for email in (user, "nobody@example.org"):
        assert own.client.post("/password-resets", json={"email": email}).status_code == 202
    [message] = own.mailbox
    assert message["To"] == user
    [code] = re.findall(r"#(\S+)", message.get_content())
    assert own.client.post(
        "/password-resets/redemption", json={"code": code, "password": PASSWORD}
    ).is_success
    assert own.client.post("/session", json={"user": user, "password": PASSWORD}).is_success


EVA = "eva@example.org"


def ask_for_access(own):
    asked = {"name": "Eva", "email": EVA, "organisation_name": "Valley", "role": "railway_undertaking"}
    assert own.client.post("/access-requests", json=asked).status_code == 202


def pending(own):
    return own.client.get("/access-requests", headers=own.admin).json()["items"]


def approve(own):
    return own.client.post(f"/access-requests/{pending(own)[0]['id']}/approval", headers=own.admin).json()


def mailed(own, page):
    """The codes of the links to that page, oldest first."""
    return re.findall(rf"/{page}#(\S+)", "".join(message.get_content() for message in own.mailbox))


def verify(own, code):
    return own.client.post("/email-verifications/redemption", json={"code": code})


def test_the_mailed_link_verifies_a_request_once_and_the_approval_mails_the_password_link(own):
    ask_for_access(own)
    [code] = mailed(own, "verify-email")
    assert verify(own, "guessed").status_code == 422
    assert not pending(own)[0]["email_verified"]
    assert verify(own, code).json() == {"email": EVA, "approved": False, "password_link_sent": False}
    assert verify(own, code).status_code == 422
    assert pending(own)[0]["email_verified"]
    approved = approve(own)
    assert approved["user"]["email_status"] == "verified"
    assert mailed(own, "reset-password") == [approved["password_reset"]["code"]]


def test_an_unverified_address_gets_no_password_link_until_it_is_verified(own):
    ask_for_access(own)
    path = f"/users/{approve(own)['user']['id']}"
    resaved = own.client.patch(path, json={"email": EVA.upper()}, headers=own.admin).json()
    assert resaved["email_status"] == "unverified"
    own.client.post("/password-resets", json={"email": EVA})
    assert not mailed(own, "reset-password")
    from_the_request, _ = mailed(own, "verify-email")
    assert verify(own, from_the_request).json()["password_link_sent"]
    assert len(mailed(own, "reset-password")) == 1


def test_a_user_replaces_an_expired_link_and_no_link_verifies_another_address(own):
    ask_for_access(own)
    approved = approve(own)
    sql(own, "UPDATE ingest.email_verifications SET expires_at = now()")
    assert verify(own, mailed(own, "verify-email")[-1]).status_code == 422
    issued = own.client.post(
        "/tokens", json={"name": "own", "user": approved["user"]["id"]}, headers=own.admin
    )
    eva = {"Authorization": f"Bearer {issued.json()['token']}"}
    assert [own.client.post("/email-verifications", headers=eva).status_code for _ in range(3)] == [
        202,
        202,
        429,
    ]
    own.client.patch(f"/users/{approved['user']['id']}", json={"email": "new@example.org"}, headers=own.admin)
    assert verify(own, mailed(own, "verify-email")[-1]).status_code == 422
    assert own.client.get("/me", headers=eva).json()["email_status"] == "vouched"


def test_requests_cannot_flood_an_address_and_all_are_taken(own):
    for _ in range(4):
        ask_for_access(own)
    assert (len(pending(own)), len(own.mailbox)) == (4, 3)


def test_a_request_that_was_stored_with_control_characters_is_listed_and_approved(own):
    ask_for_access(own)
    sql(own, "UPDATE ingest.access_requests SET name = $1, organisation_name = $1, reason = $1", "E\x7fva")
    assert pending(own)[0]["name"] == "E\x7fva"
    assert approve(own)["user"]["name"] == "E\ufffdva"


def test_one_address_is_throttled_across_accounts(own):
    answers = [own.client.post("/session", json={"user": user, "password": "wrong"}) for user in "abcde"]
    assert [answer.status_code for answer in answers] == [401, 401, 401, 401, 429]


def test_the_last_administrator_stays(own):
    path = f"/users/{ADMINISTRATOR}"
    for change in ({"disabled": True}, {"role": "railway_undertaking"}):
        assert own.client.patch(path, json=change, headers=own.admin).status_code == 409
    assert own.client.delete(path, headers=own.admin).status_code == 409
    assert first_start(own.database_url) is None


def test_traces_hold_no_secret_and_no_address(own, monkeypatch):
    provider, exporter = TracerProvider(), InMemorySpanExporter()
    provider.add_span_processor(SimpleSpanProcessor(exporter))
    monkeypatch.setattr(tracing, "_tracer", provider.get_tracer(__name__))
    user, password, token = demo_credentials(own.database_url)
    own.client.post("/session", json={"user": user, "password": password})
    own.client.get("/me", headers={"Authorization": f"Bearer {token}"})
    spans = "".join(span.to_json() for span in exporter.get_finished_spans())
    assert "/session" in spans
    assert [
        each for each in (user, password, token, own.client.cookies["rinf_session"]) if each in spans
    ] == []
