"""What a manager sees of the audit trail."""

import pytest

from tests.harness.accounts import account, client_of
from tests.harness.submitting import new_name


def colleague(register, organisation, role, name):
    fields = {"name": name, "role": role, "organisation": organisation}
    user = register.admin.post("/users", json=fields).json()["id"]
    scopes = ["read", "write", *(["admin"] if role == "administrator" else [])]
    token = register.admin.post("/tokens", json={"name": "t", "scopes": scopes, "user": user}).json()["token"]
    return user, client_of(register, token)


def trail(manager, **query):
    return manager.client.get(f"/organisations/{manager.organisation}/audit", params=query).raise_for_status()


def test_a_manager_reads_what_colleagues_did_and_nothing_of_another_organisation(register):
    name = new_name()
    ours, theirs = (account(register, "infrastructure_manager", datasets=[name]) for _ in range(2))
    eva, as_eva = colleague(register, ours.organisation, "infrastructure_manager", "Eva Novak")
    sent = [
        each.post(f"/datasets/{name}/updates", content=b"{}").json()["id"] for each in (as_eva, theirs.client)
    ]
    assert [(each["id"], each["user_name"]) for each in trail(ours).json()["items"]] == [
        (sent[0], "Eva Novak")
    ]
    assert trail(ours, organisation=theirs.organisation).json()["total"] == 0
    assert trail(ours, user=theirs.user).json()["total"] == 0
    assert ours.client.get(f"/organisations/{theirs.organisation}/audit").status_code == 404
    register.admin.delete(f"/users/{eva}")
    table = trail(ours, format="csv").text
    assert (sent[0] in table, sent[1] in table, "Eva" in table) == (True, False, False)


@pytest.mark.parametrize("role_now", ["administrator", "infrastructure_manager"])
def test_what_an_administrator_among_the_colleagues_did_to_others_is_left_out(register, role_now):
    ours, theirs = (account(register, "infrastructure_manager") for _ in range(2))
    user, admin = colleague(register, ours.organisation, "administrator", "An administrator")
    for answer in (
        admin.post(f"/datasets/{new_name()}/grants", json={"organisation": theirs.organisation}),
        admin.post("/tokens", json={"name": "t", "user": theirs.user}),
        admin.patch(f"/users/{theirs.user}", json={"disabled": True}),
        admin.post(f"/users/{ours.user}/password-resets"),
        register.admin.patch(f"/users/{user}", json={"role": role_now}),
    ):
        answer.raise_for_status()
    own = ours.client.post("/tokens", json={"name": "t"}).json()["id"]
    assert [each["subject"] for each in trail(ours).json()["items"]] == [own]
    register.admin.delete(f"/users/{user}")
