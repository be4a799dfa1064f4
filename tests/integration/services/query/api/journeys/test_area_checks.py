import csv
import io
import json

import pytest

from rinf_contracts.rights import Role
from tests.harness.accounts import account
from tests.harness.commands import run_rinf
from tests.harness.in_memory.vector_tiles import decoded, tile_at
from tests.harness.networks import dataset, parameter, point, section, track
from tests.harness.submitting import new_name, publish, speed_change, update

ELECTRIC = {"name": "Wren", "energy_supply_systems": ["DC 3kV"], "own_power": False}
SUPPLY = "ECS_VoltFreq"


@pytest.fixture
def line(register):
    """Four points. The middle section is 25 kV, and the others 3 kV."""
    name = new_name()
    ids = [f"{name}{letter}" for letter in "ABCD"]
    points = [point(id, f"={id} <b>", at=(50, 14 + n / 50)) for n, id in enumerate(ids)]
    sections = [
        section(
            *ids[n : n + 2],
            track("1", parameter("ECS_SystemType", "10"), parameter(SUPPLY, code)),
            length=2**n,
        )
        for n, code in enumerate(["DC30", "AC10", "DC30"])
    ]
    publish(register.admin, name, dataset(*points, *sections))
    return name, ids


def test_the_answer_follows_every_version_every_edit_and_every_assessment(register, line):
    name, ids = line
    client, other = (account(register, Role.RAILWAY_UNDERTAKING).client for _ in range(2))
    vehicle = client.post("/vehicles", json=ELECTRIC).json()["id"]
    asked = {"vehicle": vehicle, "datasets": [name], "depot": f"={ids[0]} <b>"}

    def figures():
        found = client.post("/area-checks", json=asked).json()
        return found["length_km"]["incompatible"], found["reach"]["not_incompatible"]["length_km"]

    first = client.post("/area-checks", json=asked).json()
    assert first["length_km"] == {"compatible": 0, "restricted": 0, "unknown": 5, "incompatible": 2}
    assert (first["systems"][0]["name"], first["systems"][0]["more_reachable"]["length_km"]) == (
        "AC 25kV-50Hz",
        6,
    )
    for path in ("/area-checks/sections", f"/area-checks{tile_at(10, 50, 14.03)}"):
        statuses = [each.get(path, params=asked).status_code for each in (client, other, register.anonymous)]
        assert statuses == [200, 422, 401]

    update(register.admin, name, speed_change(ids[2], ids[3], "AC10", parameter=SUPPLY))
    assert figures() == (6, 1)
    both = ELECTRIC | {"energy_supply_systems": ["DC 3kV", "AC 25kV-50Hz"]}
    client.put(f"/vehicles/{vehicle}", json=both).raise_for_status()
    assert figures() == (0, 7)
    judged = {
        "vehicle": vehicle,
        "row": 7,
        "scope": {"datasets": [name]},
        "outcome": "incompatible",
        "reason": "Noise",
    }
    assessment = client.post("/assessments", json=judged).json()["id"]
    assert figures() == (7, 0)
    client.delete(f"/assessments/{assessment}").raise_for_status()
    assert figures() == (0, 7)


def test_the_sections_come_as_a_list_as_tiles_and_from_the_command_line(register, line, tmp_path):
    name, ids = line
    client = account(register, Role.RAILWAY_UNDERTAKING).client
    asked = {
        "vehicle": client.post("/vehicles", json=ELECTRIC).json()["id"],
        "datasets": name,
        "depot": ids[0],
    }

    [blocked] = client.get(
        "/area-checks/sections", params=asked | {"row": 21, "outcome": "incompatible"}
    ).json()["items"]
    assert (blocked["start"], blocked["reachable"], blocked["opened_by"]) == (
        ids[1],
        None,
        ["Own power", "AC 25kV-50Hz"],
    )
    assert "AC 25kV-50Hz" in blocked["reasons"][0]["track_value"]
    tile = client.get(f"/area-checks{tile_at(8, 50, 14.2)}", params=asked | {"system": "AC 25kV-50Hz"})
    shown = {each["properties"]["start"]: each["properties"] for each in decoded(tile.content)["sections"]}
    assert [(shown[id]["verdict"], shown[id]["reachable"], "opened" in shown[id]) for id in ids[1:3]] == [
        ("incompatible", "with_system", True),
        ("unknown", "with_system", False),
    ]
    assert "private" in tile.headers["Cache-Control"]
    for wrong, kind in (
        ({"system": "Steam"}, "system"),
        ({"depot": "Atlantis"}, "point"),
        ({"datasets": "Q"}, "dataset"),
    ):
        assert (
            client.get("/area-checks/sections", params=asked | wrong)
            .json()["type"]
            .endswith(f"unknown-{kind}")
        )
    features = client.get("/area-checks/sections", params=asked | {"format": "geojson"}).json()["features"]
    assert features[0]["geometry"]["coordinates"] == [[14, 50], [14.02, 50]]

    (tmp_path / "wren.json").write_text(json.dumps(ELECTRIC))
    options = ["--vehicle", tmp_path / "wren.json", "--datasets", name, "--depot", ids[0]]
    run = run_rinf("reach", *options, "--output", tmp_path / "area.csv", "--url", register.url)
    assert "1.0 km and 1 point on nothing incompatible" in run.stdout, run.stderr
    rows = list(csv.DictReader(io.StringIO((tmp_path / "area.csv").read_text("utf-8-sig"))))
    assert [row["verdict"] for row in rows] == ["unknown", "incompatible", "unknown"]
    assert rows[0]["start_name"].startswith("'=")


def test_real_sections_sum_to_the_network_and_agree_with_single_checks(national, expected):
    asked = {
        "vehicle": "multi-system-locomotive",
        "datasets": ["CZ"],
        "on": expected["day"],
        "depot": "CZ57076",
    }
    found = national.admin.post("/area-checks", json=asked).json()
    listed = national.admin.get(
        "/sections", params={"dataset": "CZ", "on": expected["day"], "format": "json"}
    )
    total = sum(each["length_km"] for each in listed.json()["items"])
    assert sum(found["length_km"].values()) == pytest.approx(total, abs=0.002)
    compared = []
    for verdict in ("unknown", "incompatible"):
        page = national.admin.get("/area-checks/sections", params=asked | {"verdict": verdict, "limit": 12})
        for each in page.json()["items"]:
            ends = {"from": each["start"], "to": each["end"], "vehicle": asked["vehicle"], "on": asked["on"]}
            check = national.admin.post("/route-checks", json=ends).json()
            if [leg["section"]["line"] for leg in check["route"]["legs"]] == [each["line"]]:
                compared.append((verdict, check["verdict"]))
    assert set(compared) == {("unknown", "unknown"), ("incompatible", "incompatible")}
