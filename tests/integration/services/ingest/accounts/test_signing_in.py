import re

from tests.harness.accounts import sql
from tests.harness.submitting import new_name
from tests.integration.services.ingest.accounts.passwords import PASSWORD, redeem, reset_code, sign_in


def test_the_first_start_prints_a_password_that_signs_in(register):
    [password] = re.findall(r"password: (\S+)", register.output())
    assert sign_in(register, "admin", password)[1].json()["role"] == "administrator"


def test_a_cookie_changes_nothing_without_its_csrf_token(register, member):
    browser, answer = sign_in(register, member.email)
    assert "HttpOnly" in answer.headers["set-cookie"]
    assert browser.get("/me").json()["csrf_token"] == answer.json()["csrf_token"]
    assert browser.post("/tokens", json={"name": "mine"}).status_code == 403
    browser.headers["X-CSRF-Token"] = answer.json()["csrf_token"]
    assert browser.post("/tokens", json={"name": "mine"}).status_code == 201
    cookie = f"rinf_session={browser.cookies['rinf_session']}"
    assert browser.delete("/session").status_code == 204
    assert browser.get("/me", headers={"Cookie": cookie}).status_code == 401


def test_a_new_password_ends_every_session(register, member):
    browser, _ = sign_in(register, member.email)
    change = {"current_password": "not the password", "new_password": "another long one"}
    assert member.client.put("/me/password", json=change).status_code == 403
    assert member.client.put("/me/password", json=change | {"current_password": PASSWORD}).status_code == 204
    assert browser.get("/me").status_code == 401
    assert sign_in(register, member.email)[1].status_code == 401
    assert sign_in(register, member.email, "another long one")[1].status_code == 200


def test_a_reset_link_works_once_and_expires(register, member):
    code = reset_code(register, member)
    assert [redeem(register, code, PASSWORD).status_code for _ in range(2)] == [204, 422]
    code = reset_code(register, member)
    sql(register, "UPDATE ingest.password_resets SET expires_at = now() WHERE user_id = $1", member.user)
    assert redeem(register, code, PASSWORD).status_code == 422


def test_wrong_passwords_are_throttled_alike_for_known_and_unknown_users(register, member):
    for user in (member.email, f"{new_name()}@example.org"):
        assert [sign_in(register, user, "wrong")[1].status_code for _ in range(11)] == [401] * 10 + [429]
    assert int(sign_in(register, member.email)[1].headers["Retry-After"]) > 0
    redeem(register, reset_code(register, member), PASSWORD)
    assert sign_in(register, member.email)[1].status_code == 200
