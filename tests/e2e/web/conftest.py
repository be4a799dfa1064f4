"""Chromium on the demo.

The content security policy forbids `eval`, so wait with `expect` and not with `page.wait_for_function`.
"""

import re
import secrets
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from rinf_chassis.auth import SESSION_COOKIE, hash_token
from scripts.web import WEB
from tests.harness.accounts import account, sql

# Chromium builds its address bar as two web pages for each window, which costs more than most tests do.
_ADDRESS_BAR = "WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,PreloadTopChromeWebUI"
# Our list replaces Playwright's, so it repeats the features that call other hosts or disturb automation.
_DISTURBING = (
    "AimEnabled,AvoidUnnecessaryBeforeUnloadCheckSync,DestroyProfileOnBrowserClose,HttpsUpgrades,"
    "HttpsFirstBalancedModeAutoEnable,LensOverlay,MediaRouter,NetworkTimeServiceQuerying,OptimizationHints,"
    "PaintHolding,PreconnectToSearch,Translate"
)
_FLAGS = [
    f"--disable-features={_ADDRESS_BAR},{_DISTURBING}",
    "--disable-gpu-compositing",  # Only the maps need the emulated graphics card.
    "--use-angle=swiftshader",
    "--enable-unsafe-swiftshader",
    "--disable-background-networking",
    "--disable-component-update",
]
_PATIENCE_MS = 60_000
# Chromium logs every refused request, also those that a page expects and explains.
_REFUSAL = re.compile(r"Failed to load resource: the server responded with a status of 4\d\d")
_SESSION = "INSERT INTO ingest.sessions (user_id, cookie_hash, expires_at) VALUES ($1, $2, now() + '1 day')"


@pytest.fixture(scope="session")
def register(demo):
    return demo


@pytest.fixture(scope="session")
def chromium():
    found = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    return found or pytest.skip("The browser tests need chromium on the PATH")


# Playwright holds this thread's event loop while it runs, which would break other folders' async tests.
@pytest.fixture(scope="package")
def browser(chromium):
    expect.set_options(timeout=_PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=_FLAGS)


@pytest.fixture
def page(browser, register):
    """Takes paths, as in `page.goto("/search")`. Errors, policy violations and outside requests fail the test."""
    faults = []

    def note_message(message):
        expected = _REFUSAL.match(message.text) and "/api/" in message.location["url"]
        if message.type == "error" and not expected:
            faults.append(f"{message.text} at {message.location['url']}")

    def note_request(request):
        if not request.url.startswith((f"{register.url}/", "data:", "blob:")):
            faults.append(f"A request to {request.url}")

    # Each frame of a map's animation would be drawn in software.
    display = {"viewport": {"width": 1280, "height": 800}, "reduced_motion": "reduce"}
    with browser.new_context(base_url=register.url, **display) as context:
        context.set_default_timeout(_PATIENCE_MS)
        context.on("console", note_message)
        context.on("request", note_request)
        context.on("weberror", lambda thrown: faults.append(thrown.error.stack or thrown.error.message))
        yield context.new_page()
    assert faults == []


@pytest.fixture
def sign_in(page, register):
    """Signs a new user in from the next `page.goto` on, and returns its `Account`."""

    def as_new_user(role, **options):
        user, secret = account(register, role, **options), secrets.token_urlsafe(32)
        sql(register, _SESSION, user.user, hash_token(secret))
        page.context.add_cookies([{"name": SESSION_COOKIE, "value": secret, "url": register.url}])
        return user

    return as_new_user


@pytest.fixture(scope="session")
def assert_accessible(wheel):
    """Fails on what axe finds serious or critical in the page as it is now."""
    # Building the wheel has installed the web application's packages.
    axe = (WEB / "node_modules/axe-core/axe.min.js").read_text()

    def check(page):
        if not page.evaluate("'axe' in window"):
            page.evaluate(f"() => {{ {axe} }}")
        found = page.evaluate(
            "axe.run({preload: false, resultTypes: ['violations']}).then(r => r.violations)"
        )
        serious = [
            f"{violation['id']}: {node['html']}: {node['failureSummary']}"
            for violation in found
            if violation["impact"] in ("serious", "critical")
            for node in violation["nodes"]
        ]
        assert not serious, "\n".join(serious)

    return check
