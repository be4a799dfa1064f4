import pytest

from tests.harness.networks import dataset, point, railway_line, section, xml_content
from tests.harness.submitting import findings, new_name, publish, speed_change, submit, update

FILE = dataset(*railway_line("XTA", "XTB", "XTC"))


@pytest.fixture
def name(register):
    publish(register.admin, name := new_name(), FILE)
    return name


def export(register, name):
    return register.anonymous.get(f"/datasets/{name}/export").content


def test_an_update_is_published_and_reverted_as_new_versions(register, name):
    status = update(register.admin, name, speed_change("XTA", "XTB", 80), comment="Works")
    assert (status["version"], status["comment"]) == (2, "Works")
    assert status["changes"]["sections"] == {"added": 0, "changed": 1, "withdrawn": 0}
    assert xml_content(export(register, name)) == xml_content(FILE.replace(b'Value="100"', b'Value="80"', 1))

    undone = update(register.admin, name, revert=status["id"])
    assert (undone["version"], undone["reverts"]) == (3, status["id"])
    assert xml_content(export(register, name)) == xml_content(FILE)


def test_a_stale_update_is_rejected_only_if_the_same_values_changed(register, name):
    update(register.admin, name, speed_change("XTA", "XTB", 80))
    other = speed_change("XTA", "XTB", 300, parameter="IPP_MaxAltitude")
    assert update(register.admin, name, other, base_version=1)["status"] == "published"

    [group] = findings(
        register.admin, update(register.admin, name, speed_change("XTA", "XTB", 90), base_version=1)
    )
    assert group["rule"] == "update-stale"
    assert "100 → 80 km/h" in group["examples"][0]["detail"]
    assert update(register.admin, name, other, base_version=9)["status"] == "rejected"


def test_an_export_carries_the_periods_and_a_file_that_drops_them_says_so(register, name):
    announced = update(register.admin, name, speed_change("XTA", "XTB", 80), effective_from="2031-03-01")
    update(register.admin, name, speed_change("XTB", "XTC", 100, parameter="IPP_MaxAltitude"))
    exported = export(register, name)
    assert b'<SOLTrack ValidityDateStart="2031-03-01">' in exported
    assert submit(register.admin, name, exported)["status"] == "unchanged"
    assert publish(register.admin, name, exported.replace(b'Value="80"', b'Value="100"'))["overwrites"] == [
        announced["id"]
    ]


def test_a_point_that_another_dataset_needs_is_not_withdrawn(register):
    mine, theirs, id = new_name(), new_name(), new_name()
    publish(register.admin, mine, dataset(point(id)))
    publish(register.admin, theirs, dataset(point("XTA"), section("XTA", id)))
    [group] = findings(register.admin, update(register.admin, mine, {"op": "withdraw", "point": id}))
    assert group["rule"] == "update-point-needed"
    assert theirs in group["examples"][0]["element"]


def test_an_update_mends_the_standing_finding_of_its_element(register):
    publish(register.admin, name := new_name(), dataset(*railway_line("XTA", "XTB", "XTC", speed=900)))
    update(register.admin, name, speed_change("XTA", "XTB", 90))
    groups = register.anonymous.get(
        f"/datasets/{name}/findings", params={"rule": "value-out-of-range"}
    ).json()["items"]
    assert [group["count"] for group in groups] == [1]


def test_an_update_of_no_dataset_is_rejected(register):
    status = update(register.admin, new_name(), speed_change("XTA", "XTB", 80))
    assert "Submit the whole" in findings(register.admin, status)[0]["message"]
