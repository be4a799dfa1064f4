"""The page for SPARQL queries."""

from playwright.sync_api import expect


def test_a_visitor_runs_an_example_and_downloads_a_result(page, register, demo, assert_accessible):
    page.goto(f"{register.url}/query")
    page.get_by_role("link", name="Parameters by their number in the law").click()
    expect(page.get_by_role("region", name="Results")).to_contain_text(
        "era:maximumPermittedSpeed", timeout=120_000
    )
    page.get_by_label("SPARQL query").fill("SELECT ('<b>text</b>' AS ?markup) {}")
    page.get_by_role("button", name="Run").click()
    page.reload()
    expect(page.get_by_role("cell", name="<b>text</b>")).to_be_visible()
    assert_accessible(page)
    with page.expect_download() as download:
        page.get_by_role("button", name="Download CSV").click()
    assert download.value.path().read_text().split() == ["markup", "<b>text</b>"]
