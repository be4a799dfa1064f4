"""Chooses passwords and signs in as a browser would."""

from tests.harness.accounts import client_of

PASSWORD = "příliš žluťoučký kůň"


def reset_code(register, member):
    return register.admin.post(f"/users/{member.user}/password-resets").json()["code"]


def redeem(register, code, password):
    return register.anonymous.post("/password-resets/redemption", json={"code": code, "password": password})


def sign_in(register, user, password=PASSWORD):
    browser = client_of(register)
    return browser, browser.post("/session", json={"user": user, "password": password})
