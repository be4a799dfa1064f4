"""Users and tokens that are limited to proposing, or to partial updates."""

import json

import pytest

from tests.harness.accounts import account, client_of
from tests.harness.networks import dataset, railway_line
from tests.harness.submitting import decided, new_name, publish, speed_change
from tests.integration.services.ingest.accounts.passwords import PASSWORD, redeem, reset_code, sign_in

NAME, A, B = (new_name() for _ in range(3))
FILE = dataset(*railway_line(A, B))
UPDATE = json.dumps({"changes": [speed_change(A, B, 80)]}).encode()
WRITES = {
    "check a file": ("POST", "submissions?dry_run=true", FILE),
    "check an update": ("POST", "updates?dry_run=true", UPDATE),
    "check a layout": ("PUT", "layouts/one?dry_run=true", b"{}"),
    "propose a file": ("POST", "submissions?propose=true", b"<RINFData/>"),
    "propose an update": ("POST", "updates?propose=true", b"{}"),
    "file": ("POST", "submissions", b"<RINFData/>"),
    "update": ("POST", "updates", b"{}"),
    "layout": ("PUT", "layouts/one", b"{}"),
    "document": ("POST", "documents?reference=a.txt&language=en", b"Rules"),
    "restriction": ("DELETE", "speed-restrictions/none", b""),
    "presumption": ("POST", "presumptions", b"{}"),
    "policy": ("PATCH", "policy", b"{}"),
}
CHECKS = {"check a file", "check an update", "check a layout"}


@pytest.fixture(scope="module", autouse=True)
def published(register):
    publish(register.admin, NAME, FILE)


@pytest.fixture
def manager(register):
    return account(register, "infrastructure_manager", datasets=[NAME])


def new_token(client, **fields):
    return client.post("/tokens", json={"name": "t", "scopes": ["read", "write"], **fields})


def with_token(register, client, **fields):
    return client_of(register, new_token(client, **fields).raise_for_status().json()["token"])


def write(client, what, name=NAME):
    method, path, body = WRITES[what]
    return client.request(
        method, f"/datasets/{name}/{path}", content=body, headers={"Content-Type": "application/json"}
    )


@pytest.mark.parametrize(
    ("limits", "allowed"),
    [
        (["propose_only"], {"propose a file", "propose an update"}),
        (["updates_only"], {"propose an update", "update", "document", "restriction"}),
        (["propose_only", "updates_only"], {"propose an update"}),
    ],
)
def test_a_limit_leaves_exactly_its_writes(register, manager, limits, allowed):
    limited = with_token(register, manager.client, limits=limits)
    answers = {what: write(limited, what) for what in WRITES}
    assert {what for what, answer in answers.items() if answer.status_code != 403} == CHECKS | allowed
    assert answers["file"].json()["type"].endswith("write-limited")


def test_a_refusal_says_what_to_do_instead(register, manager):
    proposer, updater = (
        with_token(register, manager.client, limits=[each]) for each in ("propose_only", "updates_only")
    )
    assert "propose=true" in write(proposer, "update").json()["detail"]
    assert "`rinf update`" in write(updater, "file").json()["detail"]


def test_a_limited_token_neither_makes_nor_revokes_a_wider_one(register, manager):
    limited = with_token(register, manager.client, limits=["propose_only"])
    child = new_token(limited, limits=["updates_only"]).json()
    assert child["limits"] == ["propose_only", "updates_only"]
    assert write(with_token(register, limited), "update").status_code == 403
    assert limited.delete(f"/tokens/{new_token(manager.client).json()['id']}").status_code == 403
    assert limited.delete(f"/tokens/{child['id']}").status_code == 204


def test_a_users_limit_binds_the_tokens_and_sessions_that_exist_until_it_is_lifted(register, manager):
    redeem(register, reset_code(register, manager), PASSWORD)
    browser, me = sign_in(register, manager.email)
    browser.headers["X-CSRF-Token"] = me.json()["csrf_token"]
    assert "limits" not in me.json() | new_token(browser).json()
    register.admin.patch(f"/users/{manager.user}", json={"limits": ["propose_only"]}).raise_for_status()
    clients = manager.client, browser, with_token(register, register.admin, user=manager.user)
    assert [write(each, "update").status_code for each in clients] == [403] * 3
    assert browser.get("/me").json()["limits"] == ["propose_only"]
    assert "limits" not in register.admin.patch(f"/users/{manager.user}", json={"limits": []}).json()
    assert [write(each, "update").status_code for each in clients] == [202] * 3


def test_whoever_could_lift_a_limit_cannot_be_given_one(register, manager):
    user = f"/users/{manager.user}"
    assert new_token(register.admin, scopes=["admin", "write"], limits=["propose_only"]).status_code == 422
    register.admin.patch(user, json={"limits": ["updates_only"]})
    assert register.admin.patch(user, json={"role": "administrator"}).status_code == 422
    assert register.admin.patch(user, json={"limits": ["read_only"]}).status_code == 422


def test_a_proposer_needs_no_option_where_approval_is_required_and_approves_nothing(register):
    name = new_name()
    publish(register.admin, name, FILE)
    register.admin.patch(f"/datasets/{name}/policy", json={"require_approval": True}).raise_for_status()
    proposer, updater = (
        with_token(
            register, account(register, "infrastructure_manager", datasets=[name]).client, limits=[limit]
        )
        for limit in ("propose_only", "updates_only")
    )
    proposal = decided(proposer, proposer.post(f"/datasets/{name}/updates", content=UPDATE).json()["id"])
    assert proposal["status"] == "proposed"
    assert updater.post(f"/submissions/{proposal['id']}/approval", json={}).status_code == 403
