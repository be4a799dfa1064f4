"""The ingest service alone, with a provider on loopback."""

import secrets
import subprocess
import sys
import threading

import pytest

from tests.harness.accounts import account, client_of, sql
from tests.harness.register import Register
from tests.harness.waiting import wait_until
from tests.integration.services.ingest.openid.provider import CLIENT, SECRET, Provider, new_key


@pytest.fixture(scope="module")
def provider():
    with Provider() as running:
        threading.Thread(target=running.serve_forever, daemon=True).start()
        yield running
        running.shutdown()


@pytest.fixture(scope="module")
def ingest(servers, provider, tmp_path_factory):
    env = {
        "RINF_OIDC_ISSUER": provider.issuer,
        "RINF_OIDC_CLIENT_ID": CLIENT,
        "RINF_OIDC_CLIENT_SECRET": SECRET,
    }
    alone = Register(servers, tmp_path_factory.mktemp("openid"), env=env)
    command = [sys.executable, "-m", "rinf_cli", "serve", "ingest", "--port", str(alone.port)]
    with subprocess.Popen(command, env=alone.env | {"RINF_PUBLIC_URL": alone.url}) as process:
        try:
            wait_until(lambda: process.poll() is not None or alone.is_ready(), 120)
            yield alone
        finally:
            process.terminate()


@pytest.fixture
def person(ingest, provider):
    known = account(ingest, "railway_undertaking")
    provider.claims = {"sub": secrets.token_hex(), "email": known.email.upper(), "email_verified": True}
    provider.signing_key, provider.broken = provider.published_key, False
    return known


def way_back(browser, **query):
    return browser.get(browser.get("/openid/sign-in", params=query).headers["Location"]).headers["Location"]


def signed_in_as(ingest):
    browser = client_of(ingest)
    answer = browser.get(way_back(browser))
    assert answer.status_code in (303, 401), answer.text
    return browser.get("/me").json().get("id")


def test_a_verified_address_signs_its_user_in_and_returns_to_the_page(ingest, person):
    browser = client_of(ingest)
    assert browser.get("/openid").json()["enabled"]
    assert browser.get(way_back(browser, return_to="/map?q=a%20b")).headers["Location"] == "/map?q=a%20b"
    assert browser.get("/me").json()["id"] == person.user
    [entry] = ingest.admin.get("/audit", params={"user": person.user}).json()["items"]
    assert (entry["action"], entry["details"]["through"]) == ("sign_in", "openid")


def test_once_linked_the_subject_counts_and_not_the_address(ingest, provider, person):
    assert signed_in_as(ingest) == person.user
    provider.claims["email"] = account(ingest, "administrator").email
    assert signed_in_as(ingest) == person.user
    provider.claims |= {"sub": "a successor", "email": person.email}
    assert signed_in_as(ingest) is None


def test_an_address_that_only_userinfo_gives_counts_for_the_same_subject(ingest, provider, person):
    full, provider.claims = provider.claims, {"sub": provider.claims["sub"]}
    provider.userinfo = full | {"sub": "another"}
    assert signed_in_as(ingest) is None
    provider.userinfo = full
    assert signed_in_as(ingest) == person.user


def test_a_verdict_that_only_userinfo_gives_counts_for_its_own_subject_and_address(ingest, provider, person):
    full = dict(provider.claims)
    del provider.claims["email_verified"]
    for fault in (
        {"sub": "another"},
        {"email": "another@example.org"},
        {"email": None},
        {"email_verified": False},
    ):
        provider.userinfo = full | fault
        assert signed_in_as(ingest) is None, fault
    provider.userinfo = full
    assert signed_in_as(ingest) == person.user
    provider.userinfo = "Down for maintenance"
    assert signed_in_as(ingest) == person.user


def test_an_unverified_address_is_linked_only_once_an_administrator_vouches(ingest, provider, person):
    email = provider.claims["email"] = f"{secrets.token_hex()}@example.org"
    asked = {"name": "Eva", "email": email, "organisation_name": email, "role": "railway_undertaking"}
    ingest.anonymous.post("/access-requests", json=asked).raise_for_status()
    [pending] = ingest.admin.get("/access-requests").json()["items"]
    user = ingest.admin.post(f"/access-requests/{pending['id']}/approval").json()["user"]
    assert (pending["email_verified"], user["email_status"]) == (False, "unverified")
    assert signed_in_as(ingest) is None
    ingest.admin.patch(f"/users/{user['id']}", json={"vouch_for_email": True}).raise_for_status()
    assert signed_in_as(ingest) == user["id"]


@pytest.mark.parametrize(
    "fault",
    [{"email_verified": False}, {"email_verified": "false"}, {"email": "stranger@example.org"}, {"iss": "another"},
     {"aud": "another"}, {"azp": "another"}, {"nonce": "another"}, {"exp": 1}, {"sub": ""}],
    ids=str,
)  # fmt: skip
def test_a_faulty_id_token_signs_nobody_in(ingest, provider, person, fault):
    provider.claims |= fault
    assert signed_in_as(ingest) is None


def test_a_key_counts_only_once_the_provider_publishes_it(ingest, provider, person):
    provider.signing_key = new_key()
    assert signed_in_as(ingest) is None
    provider.published_key = provider.signing_key
    assert signed_in_as(ingest) == person.user


def test_a_disabled_user_stays_out_and_an_erased_one_loses_the_link(ingest, person):
    assert signed_in_as(ingest) == person.user
    ingest.admin.patch(f"/users/{person.user}", json={"disabled": True}).raise_for_status()
    assert signed_in_as(ingest) is None
    ingest.admin.delete(f"/users/{person.user}").raise_for_status()
    assert not sql(ingest, "SELECT FROM ingest.openid_identities WHERE user_id = $1", person.user)


def test_only_the_browser_that_began_can_finish_and_only_once(ingest, person):
    browser, other = client_of(ingest), client_of(ingest)
    callback = way_back(browser)
    way_back(other)
    assert [each.get(callback).status_code for each in (other, browser, browser)] == [400, 303, 400]


@pytest.mark.parametrize(
    "path", ["https://a.invalid", "//a.invalid", "/\\a.invalid", "/\t/a.invalid", "/a\n"]
)
def test_the_way_back_never_leaves_the_site(ingest, path):
    assert ingest.anonymous.get("/openid/sign-in", params={"return_to": path}).status_code == 422


def test_a_broken_provider_is_named_as_the_cause(ingest, provider, person):
    provider.broken = True
    answer = ingest.anonymous.get("/openid/sign-in")
    assert (answer.status_code, answer.json()["type"]) == (503, "urn:rinf:problem:openid-unavailable")
