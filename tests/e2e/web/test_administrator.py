import csv
import re
import secrets

import pytest
from playwright.sync_api import expect

from tests.harness.accounts import client_of
from tests.harness.submitting import new_name

PASSWORD = "a long enough password"


def press(within, name):
    within.get_by_role("button", name=name, exact=True).click()


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).click()


def fill(within, values):
    for label, value in values.items():
        within.get_by_label(label).fill(value)


def test_a_visitor_is_approved_granted_a_dataset_and_makes_a_token(
    page, sign_in, register, assert_accessible
):
    label, dataset = secrets.token_hex(4), new_name()
    name, email, organisation = f"<b>Eva</b> {label}", f"{label}@example.org", f"Rails {label}"
    dialog = page.get_by_role("dialog")
    page.on("dialog", lambda question: question.accept())

    page.goto("/request-access")
    fill(page, {"Your name": name, "E-mail address": email, "Organisation": organisation, "Country": "xt"})
    page.get_by_label("Role").select_option("infrastructure_manager")
    assert_accessible(page)
    press(page, "Send the request")
    expect(page.get_by_text("Your request is sent")).to_be_visible()

    sign_in("administrator")
    page.goto("/admin?tab=requests")
    request = page.get_by_role("row").filter(has_text=name)
    expect(request).to_be_visible()
    assert_accessible(page)
    press(request, "Approve")
    press(dialog, "Create the account")
    code = dialog.get_by_label("Password link").input_value().partition("#")[2]
    press(dialog, "Close")

    follow(page, "Organisations")
    page.get_by_label("Find a name").fill(label)
    press(page, f"Manage {organisation}")
    dialog.get_by_label("Dataset").fill(dataset)
    press(dialog, "Grant")
    expect(dialog.get_by_role("button", name=f"Revoke {dataset}")).to_be_visible()
    assert_accessible(page)
    press(dialog, "Close")
    assert_accessible(page)

    page.context.clear_cookies()
    page.goto(f"/reset-password#{code}")
    page.get_by_label("New password").fill(PASSWORD)
    assert_accessible(page)
    press(page, "Set the password")
    expect(page.get_by_text("Your password is set")).to_be_visible()
    page.goto("/account")
    page.get_by_role("main").get_by_role("link", name="Sign in").click()
    fill(page, {"E-mail address": email, "Password": "wrong"})
    press(page, "Sign in")
    expect(page.get_by_role("alert")).to_contain_text("password is wrong")
    assert_accessible(page)
    page.get_by_label("Password").fill(PASSWORD)
    press(page, "Sign in")

    expect(page.get_by_role("heading", level=1)).to_have_text(name)
    press(page, "New token")
    dialog.get_by_label("What it is for").fill("Nightly upload")
    press(dialog, "Create the token")
    program = client_of(register, dialog.get_by_label("Your token").input_value())
    me = program.get("/me").json()
    assert (me["role"], me["datasets"], me["scopes"]) == ("infrastructure_manager", [dataset], ["read"])
    press(dialog, "Close")
    assert_accessible(page)
    press(page.get_by_role("row").filter(has_text="Nightly upload"), "Revoke")
    expect(page.get_by_text("You have no tokens")).to_be_visible()
    assert program.get("/me").status_code == 401
    press(page, "Sign out")
    expect(page.get_by_role("heading", level=1)).to_have_text("Sign in")
    assert page.request.get("/api/v1/session").json() is None


@pytest.mark.long
def test_an_administrator_manages_a_user_and_finds_it_in_the_audit_trail(
    page, register, sign_in, assert_accessible
):
    administrator, name = sign_in("administrator"), f"Jan {secrets.token_hex(4)}"
    dialog, row = page.get_by_role("dialog"), page.get_by_role("row").filter(has_text=name)
    page.on("dialog", lambda question: question.accept())
    page.goto(f"/admin?q={name}")
    press(page, "New user")
    dialog.get_by_label("Name").fill(name)
    dialog.get_by_label("Organisation").select_option(administrator.organisation)
    assert_accessible(page)
    press(dialog, "Create the user")
    press(row, f"Manage {name}")
    dialog.get_by_label("Role").select_option("national_registration_entity")
    press(dialog, "Save")
    expect(row).to_contain_text("National registration entity")
    press(row, f"Manage {name}")
    press(dialog, "Disable")
    expect(row).to_contain_text("Disabled")
    assert_accessible(page)
    press(row, f"Manage {name}")
    press(dialog, "Erase")
    expect(page.get_by_text("No user matches")).to_be_visible()

    follow(page, "Signing keys")
    press(page, "Rotate the key")
    expect(page.get_by_text("In use")).to_be_visible()
    # A key that has sealed nothing, so that other tests' seals stay valid.
    fingerprint = register.admin.post("/signing-keys").json()["fingerprint"]
    page.reload()
    press(page, f"Revoke the key {fingerprint[:8]}")
    expect(page.get_by_role("row").filter(has_text=fingerprint)).to_contain_text("Revoked")
    expect(page.get_by_text("In use")).to_be_visible()
    assert_accessible(page)

    follow(page, "Audit trail")
    page.get_by_role("combobox", name="User").select_option(administrator.user)
    page.get_by_role("combobox", name="Action").select_option("user_changed")
    page.reload()
    expect(page.get_by_role("cell", name="User changed")).to_have_count(2)
    assert_accessible(page)
    with page.expect_download() as download:
        follow(page, "Download CSV")
    entries = csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines())
    assert [entry["action"] for entry in entries] == ["user_changed"] * 2


def test_a_visitor_on_a_phone_uses_the_menu_and_is_refused_nothing(page, assert_accessible):
    refused = []
    page.on("response", lambda answer: answer.status >= 400 and refused.append(answer.url))
    page.set_viewport_size({"width": 390, "height": 780})
    page.goto("/reset-password")
    press(page, "Menu")
    assert_accessible(page)
    follow(page, "Sign in")
    expect(page).to_have_title("Sign in · RINF register")
    expect(page.get_by_role("main")).to_be_focused()
    expect(page.get_by_role("navigation", name="Main")).to_be_hidden()
    assert refused == []


def test_signing_in_leads_only_to_this_site(page, sign_in, register):
    sign_in("railway_undertaking")
    page.goto("/sign-in?return_to=/admin")
    expect(page.get_by_role("heading", level=1)).to_have_text("Not for your role")
    page.goto(f"/sign-in?return_to=/.//127.0.0.1:{register.port}/account")
    expect(page).to_have_url(re.compile(rf"^{register.url}/($|[?#])"))
