import pytest

from tests.harness.networks import unzipped, xml_content
from tests.harness.submitting import publish


@pytest.mark.parametrize(
    "name",
    [
        "EE",
        "IT-3379",
        "LT-empty",
        *(pytest.param(name, marks=pytest.mark.long) for name in ("LU-0082", "LV")),
    ],
)
def test_a_small_national_file_comes_back_with_the_expected_counts(register, shared_data, expected, name):
    file = shared_data / "national" / f"{name}.zip"
    assert publish(register.admin, name, file.read_bytes())["counts"] == expected["counts"][name]
    assert xml_content(register.anonymous.get(f"/datasets/{name}/export").content) == xml_content(
        unzipped(file)
    )


def test_every_national_file_is_published_with_the_expected_counts(national, expected):
    datasets = national.anonymous.get("/datasets").json()["items"]
    assert {item["name"]: item["counts"] for item in datasets} == expected["counts"]


def test_every_export_holds_exactly_what_was_submitted(national, shared_data, expected):
    for name in expected["counts"]:
        export = national.anonymous.get(f"/datasets/{name}/export").content
        same = xml_content(export) == xml_content(unzipped(shared_data / "national" / f"{name}.zip"))
        assert same, name
