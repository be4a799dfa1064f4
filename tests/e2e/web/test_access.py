"""Verifying an address, by keyboard, and what a page of another origin can read."""

import secrets

import pytest
from playwright.sync_api import expect

from rinf_chassis.auth import SESSION_COOKIE, hash_token
from tests.harness.accounts import sql
from tests.harness.receivers import Receiver

# The demo sends no e-mail, so a link's code is planted.
_PLANT = """
    INSERT INTO ingest.email_verifications SELECT $1, id, now() + '1 day' FROM ingest.access_requests WHERE email = $2
"""
_FETCH = """async ([url, options]) => {
    try {
        const answer = await fetch(url, options);
        return [answer.status, answer.headers.get("ETag") !== null];
    } catch { return "blocked"; }
}"""


def tab_to_and_press(page, control, key="Enter"):
    expect(control).to_be_visible()
    for _ in range(80):
        if control.evaluate("control => control === document.activeElement"):
            return page.keyboard.press(key)
        page.keyboard.press("Tab")
    raise AssertionError("The keyboard does not reach it")


def ask_for_access(register):
    email = f"{secrets.token_hex(4)}@example.org"
    asked = {"name": "Eva", "email": email, "organisation_name": email, "role": "railway_undertaking"}
    register.anonymous.post("/access-requests", json=asked).raise_for_status()
    return email


@pytest.mark.long
def test_an_administrator_sees_which_address_is_verified_and_vouches_for_another(
    page, register, sign_in, assert_accessible
):
    verified, unverified, code = ask_for_access(register), ask_for_access(register), secrets.token_urlsafe()
    sql(register, _PLANT, hash_token(code), verified)
    page.goto(f"/verify-email#{code}")
    tab_to_and_press(page, page.get_by_role("button", name="Verify my address"))
    expect(page.get_by_role("status")).to_contain_text(f"{verified} is verified")
    assert_accessible(page)

    administrator, rows = sign_in("administrator"), page.get_by_role("row")
    page.goto("/admin?tab=requests")
    expect(rows.filter(has_text=verified)).to_contain_text("Verified")
    expect(rows.filter(has_text=unverified)).to_contain_text("Unverified")
    tab_to_and_press(page, rows.filter(has_text=unverified).get_by_role("button", name="Approve"))
    tab_to_and_press(page, page.get_by_label("I know that the address"), "Space")
    assert_accessible(page)
    tab_to_and_press(page, page.get_by_role("button", name="Create the account"))
    expect(page.get_by_label("Password link")).to_be_visible()
    users = administrator.client.get("/users", params={"limit": 10_000}).json()["items"]
    assert [each["email_status"] for each in users if each["email"] == unverified] == ["vouched"]


def test_a_user_is_told_of_an_unverified_address(page, register, sign_in):
    user = sign_in("railway_undertaking")
    sql(register, "UPDATE ingest.users SET email_status = 'unverified' WHERE id = $1", user.user)
    page.goto("/account")
    tab_to_and_press(page, page.get_by_role("button", name="Send a verification link"))
    expect(page.get_by_role("alert")).to_contain_text("Ask an administrator to vouch")


def test_another_origin_reads_what_is_public_and_cannot_use_a_session(browser, page, register, sign_in):
    user, api = sign_in("railway_undertaking"), f"{register.url}/api/v1"
    [cookie] = [each for each in page.context.cookies() if each["name"] == SESSION_COOKIE]
    # Another port of the same host: another origin, but the same site, so that the browser sends the cookie.
    with Receiver() as elsewhere, browser.new_context() as context:
        context.add_cookies([cookie])
        other = context.new_page()
        other.goto(elsewhere.url)

        def fetch(path, **options):
            return other.evaluate(_FETCH, [api + path, options])

        assert fetch("/tiles/0/0/0.mvt") == [200, True]
        assert (
            fetch("/route-checks", method="POST", body="{}", headers={"Content-Type": "application/json"})[0]
            == 422
        )
        assert fetch("/sparql?query=ASK%7B%7D") != "blocked"
        assert fetch("/vehicles")[0] == 401
        assert fetch("/vehicles", credentials="include") == "blocked"
        assert fetch("/me", credentials="include") == "blocked"
        assert fetch("/vehicles", headers={"Authorization": f"Bearer {user.token}"}) == "blocked"
