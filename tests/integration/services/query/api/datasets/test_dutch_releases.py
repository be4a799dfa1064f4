from tests.harness.networks import unzipped, xml_content

PATH = "/datasets/NL-RELEASES"
KINDS = ("operational_points", "sections")


def test_the_releases_give_the_expected_changes(netherlands, expected):
    versions = netherlands.anonymous.get(f"{PATH}/versions").json()["items"][::-1]
    for version, wanted in zip(versions[1:], expected["netherlands_changes"], strict=True):
        for kind in KINDS:
            assert {name: version["changes"][kind][name] for name in wanted[kind]} == wanted[kind]
    sections = [version["changes"]["sections"] for version in versions]
    assert any(counts["validity"] > counts["values"] > 0 for counts in sections)


def test_the_changes_from_first_to_last_add_up(netherlands):
    last, *_, first = netherlands.anonymous.get(f"{PATH}/versions").json()["items"]
    summary = netherlands.anonymous.get(f"{PATH}/changes", params={"from_version": 1}).json()["summary"]
    for kind in KINDS:
        assert (
            summary[kind]["added"] - summary[kind]["withdrawn"]
            == last["counts"][kind] - first["counts"][kind]
        )


def test_every_old_version_exports_as_it_was_submitted(netherlands, dutch_releases):
    for version, release in enumerate(dutch_releases, start=1):
        export = netherlands.anonymous.get(f"{PATH}/export", params={"version": version}).content
        same = xml_content(export) == xml_content(unzipped(release))
        assert same, release.name
