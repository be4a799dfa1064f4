from tests.harness.accounts import account
from tests.harness.submitting import new_name, submit


def writing(caller, name):
    return caller.client.post(
        f"/datasets/{name}/submissions?dry_run=true", content=b"<RINFData/>"
    ).status_code


def test_a_manager_writes_a_dataset_only_while_it_is_granted(register):
    name, manager = new_name(), account(register, "infrastructure_manager")
    assert writing(manager, name) == 403
    for _ in range(2):
        assert register.admin.post(
            f"/datasets/{name}/grants", json={"organisation": manager.organisation}
        ).is_success
    assert register.admin.get(f"/datasets/{name}/grants").json()["total"] == 1
    assert writing(manager, name) == 202
    assert register.admin.delete(f"/datasets/{name}/grants/{manager.organisation}").status_code == 204
    assert writing(manager, name) == 403


def test_the_country_that_an_administrator_sets_outweighs_the_name(register):
    name = f"XQ-{new_name()}"
    first, second = (account(register, "national_registration_entity", country=each) for each in ("XQ", "XR"))
    assert (writing(first, name), writing(second, name)) == (202, 403)
    register.admin.put(f"/datasets/{name}/country", json={"country": "XR"})
    assert register.admin.get(f"/datasets/{name}/country").json() == {"country": "XR"}
    assert (writing(first, name), writing(second, name)) == (403, 202)


def test_a_grant_helps_neither_an_undertaking_nor_a_token_that_only_reads(register):
    name = new_name()
    assert writing(account(register, "railway_undertaking", datasets=[name]), name) == 403
    assert writing(account(register, "infrastructure_manager", datasets=[name], scopes=["read"]), name) == 403


def test_a_dry_run_is_seen_by_its_organisation_with_the_scope_read(register):
    name = new_name()
    owner, other = (account(register, "infrastructure_manager", datasets=[name]) for _ in range(2))
    path = f"/submissions/{submit(owner.client, name, b'<RINFData/>', dry_run=True)['id']}"
    blind = owner.client.post("/tokens", json={"name": "upload", "scopes": ["write"]}).json()["token"]
    assert other.client.get(path).status_code == 404
    assert register.anonymous.get(path).status_code == 401
    assert register.anonymous.get(path, headers={"Authorization": f"Bearer {blind}"}).status_code == 403
    assert register.admin.get(path).status_code == 200
