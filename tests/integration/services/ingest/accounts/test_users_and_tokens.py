from tests.harness.accounts import account, client_of, sql
from tests.harness.submitting import new_name
from tests.integration.services.ingest.accounts.passwords import PASSWORD, redeem, sign_in


def test_a_token_is_shown_once_notes_its_use_and_ends_when_revoked(register, member):
    issued = member.client.post("/tokens", json={"name": "nightly"}).json()
    client = client_of(register, issued["token"])
    listed = client.get("/tokens")
    assert issued["token"] not in listed.text
    assert listed.json()["items"][0]["last_used_at"]
    assert (
        account(register, "railway_undertaking").client.delete(f"/tokens/{issued['id']}").status_code == 404
    )
    assert member.client.delete(f"/tokens/{issued['id']}").status_code == 204
    assert client.get("/me").status_code == 401


def test_a_token_makes_none_that_is_wider_or_lives_longer(register, member):
    short = member.client.post("/tokens", json={"name": "short", "expires_in_days": 2}).json()
    client = client_of(register, short["token"])
    for wish in ({"scopes": ["write"]}, {"expires_in_days": 3}, {"user": member.organisation}):
        assert client.post("/tokens", json={"name": "more", **wish}).status_code == 403
    assert client.post("/tokens", json={"name": "same"}).json()["expires_at"] == short["expires_at"]
    assert client.delete(f"/tokens/{member.token_id}").status_code == 403
    sql(register, "UPDATE ingest.tokens SET expires_at = now() WHERE id = $1", short["id"])
    assert client.get("/me").status_code == 401


def test_a_change_of_role_or_a_disabling_acts_on_the_next_request(register):
    deputy = account(register, "administrator")
    assert deputy.client.get("/users").status_code == 200
    register.admin.patch(f"/users/{deputy.user}", json={"role": "railway_undertaking"})
    assert deputy.client.get("/users").status_code == 403
    register.admin.patch(f"/users/{deputy.user}", json={"disabled": True})
    assert deputy.client.get("/me").status_code == 401


def test_an_erased_user_leaves_only_an_id_in_a_whole_trail(register, member):
    browser, _ = sign_in(register, member.email)
    assert register.admin.delete(f"/users/{member.user}").status_code == 204
    assert {browser.get("/me").status_code, member.client.get("/me").status_code} == {401}
    [user] = register.admin.get("/users", params={"organisation": member.organisation}).json()["items"]
    assert (user["id"], user["name"], user["email"]) == (member.user, None, None)
    trail = register.admin.get("/audit", params={"user": member.user}).json()["items"]
    assert "sign_in" in {entry["action"] for entry in trail}
    assert register.admin.patch(f"/users/{member.user}", json={"disabled": False}).status_code == 404


def test_an_approved_request_becomes_a_user_who_chooses_a_password(register, member):
    name = new_name()
    asked = {"name": "Eva", "organisation_name": name, "role": "infrastructure_manager"}
    emails = f"{name}@example.org", member.email
    answers = [register.anonymous.post("/access-requests", json=asked | {"email": email}) for email in emails]
    assert {(answer.status_code, answer.text) for answer in answers} == {(202, "null")}
    waiting = register.admin.get("/access-requests?limit=10000").json()["items"]
    new, known = (f"/access-requests/{each['id']}" for each in waiting if each["organisation_name"] == name)
    assert register.admin.post(f"{known}/approval").status_code == 409
    assert register.admin.delete(known).status_code == 204
    approved = register.admin.post(f"{new}/approval").json()
    redeem(register, approved["password_reset"]["code"], PASSWORD)
    me = sign_in(register, emails[0].lower())[1].json()
    assert me["role"] == "infrastructure_manager"
    names = register.anonymous.get("/organisation-names", params={"id": me["organisation"]}).json()
    assert names["items"] == [{"id": me["organisation"], "name": name}]


def test_text_that_cannot_be_stored_is_refused(register):
    for text in ("\\u0000", "\\ud800"):
        for path, body in (
            ("/organisations", '{"name": "a%s"}'),
            ("/session", '{"user": "a%s", "password": "x"}'),
        ):
            answer = register.admin.post(
                path, content=body % text, headers={"Content-Type": "application/json"}
            )
            assert answer.status_code == 422
