import re

import httpx
import pytest


@pytest.fixture(scope="module")
def site(register):
    with httpx.Client(base_url=register.url, trust_env=False) as client:
        yield client


@pytest.mark.parametrize("path", ["/", "/admin?tab=audit", "/datasets/IT.0064", "/apiary"])
def test_a_page_is_the_application_under_a_strict_policy(site, path):
    answer = site.get(path)
    assert '<div id="app">' in answer.text
    assert answer.headers["Cache-Control"] == "no-cache"
    assert answer.headers["X-Content-Type-Options"] == "nosniff"
    policy = answer.headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy
    assert not re.search(r"unsafe|\*|http", policy)


def test_a_script_is_compressed_for_those_who_ask_and_cached_for_good(site):
    script = re.search(r'src="(/assets/[^"]+\.js)"', site.get("/").text)[1]
    packed, plain = site.get(script), site.get(script, headers={"Accept-Encoding": "gzip;q=0"})
    assert (packed.headers["Content-Encoding"], plain.headers.get("Content-Encoding")) == ("gzip", None)
    assert packed.content == plain.content
    assert packed.headers["Content-Type"].startswith("text/javascript")
    assert "immutable" in packed.headers["Cache-Control"]
    assert site.get(script, headers={"If-None-Match": packed.headers["ETag"]}).status_code == 304


@pytest.mark.parametrize(
    "path", ["/api", "/api/v2/x", "/assets/gone.js", "/assets/..%2f..%2fservice.py", "/.sources", "/a%00.js"]
)
def test_an_unknown_route_or_file_is_a_problem_and_not_a_page(site, path):
    answer = site.get(path)
    assert (answer.status_code, answer.headers["Content-Type"]) == (404, "application/problem+json")


def test_a_write_outside_the_api_is_told_where_the_api_is(site):
    answer = site.post("/datasets/XA/submissions", content=b"<RINFData/>")
    assert answer.status_code == 405
    assert "/api/v1" in answer.json()["detail"]


def test_the_licences_of_the_bundled_packages_are_served(site):
    licences = site.get("/licences.txt").text
    assert "preact" in licences
    assert "SIL OPEN FONT LICENSE" in licences.upper()
