"""Administration from a terminal."""

import json
import secrets

import pytest
from typer.testing import CliRunner

from rinf_cli.main import app
from tests.harness.accounts import client_of
from tests.harness.submitting import new_name


@pytest.fixture
def rinf(register):
    def run(*arguments, fails=False, **env):
        env = {"RINF_URL": register.url, "RINF_TOKEN": register.token, "RINF_DATA_DIR": None} | env
        result = CliRunner().invoke(app, [*arguments, "--json"], env=env, catch_exceptions=False)
        assert bool(result.exit_code) == fails, result.output
        return result.stderr if fails else json.loads(result.stdout)

    return run


def test_a_manager_is_let_in_and_out_by_name(register, rinf):
    name, dataset = secrets.token_hex(6), new_name()
    user = rinf("users", "create", name, "--organisation", f"{name} Rail", "--role", "infrastructure_manager")
    rinf("datasets", "grant", dataset, f"{name} rail")
    client = client_of(register, rinf("tokens", "create", "nightly", "--user", name)["token"])
    assert client.get("/me").json()["datasets"] == [dataset]
    assert {"name": dataset, "granted_to": [f"{name} Rail"]} in rinf("datasets", "list")
    rinf("datasets", "revoke", dataset, user["organisation"])
    rinf("users", "disable", name)
    assert client.get("/me").status_code == 401
    rinf("users", "enable", user["id"])
    rinf("users", "set-role", name, "railway_undertaking")
    me = client.get("/me").json()
    assert (me["role"], me["datasets"]) == ("railway_undertaking", [])
    assert "#" in rinf("users", "reset-password", name)["link"]
    rinf("tokens", "revoke", "nightly", "--user", name)
    assert rinf("tokens", "list", "--user", name) == []
    rinf("users", "erase", name, "--yes")
    assert "There is no user" in rinf("users", "enable", name, fails=True)


def test_a_request_joins_an_existing_organisation_only_when_the_administrator_says_so(register, rinf):
    name = secrets.token_hex(6)
    first, second, third = emails = [f"{name}{number}@example.org" for number in range(3)]
    for email in emails:
        asked = {"name": name, "email": email, "organisation_name": name, "role": "railway_undertaking"}
        register.anonymous.post("/access-requests", json=asked).raise_for_status()
    assert "3 requests are called" in rinf("users", "approve", name, fails=True)
    founder = rinf("users", "approve", first)["user"]
    assert "--organisation" in rinf("users", "approve", second, fails=True)
    assert (
        rinf("users", "approve", second, "--organisation", name, "--vouch-for-email")["user"]["organisation"]
        == founder["organisation"]
    )
    statuses = [each["email_status"] for each in rinf("users", "list") if each["name"] == name]
    assert statuses == ["unverified", "vouched"]
    assert rinf("users", "vouch", first)["email_status"] == "vouched"
    rinf("users", "decline", third)
    assert name not in [each["name"] for each in rinf("users", "requests")]
    assert [each["email"] for each in rinf("users", "list") if each["name"] == name] == [first, second]


def test_the_database_alone_gives_an_operator_a_new_token(register, rinf):
    issued = rinf("tokens", "recover", RINF_TOKEN=None, RINF_DATABASE_URL=register.database_url)
    assert client_of(register, issued["token"]).get("/users").status_code == 200
    rinf("tokens", "revoke", issued["id"])
