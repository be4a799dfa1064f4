from rinf_contracts.rights import Role
from tests.harness.accounts import account, sql


def test_a_train_couples_its_own_organisations_vehicles_and_keeps_them_from_deletion(register):
    own, other = (account(register, Role.RAILWAY_UNDERTAKING).client for _ in range(2))
    wagon = own.post("/vehicles", json={"name": "Flat", "length_m": 20}).json()["id"]
    coupled = {"vehicles": ["diesel-railcar", {"vehicle": wagon, "count": 3}, {"length_m": 5}]}
    train = own.post("/trains", json=coupled).json()["id"]

    assert other.post("/trains", json=coupled).status_code == 422
    assert "is a train" in own.post("/trains", json={"vehicles": [train]}).json()["detail"]
    assert own.delete(f"/vehicles/{wagon}").status_code == 409
    assert own.delete(f"/trains/{train}").status_code == 204
    assert own.delete(f"/vehicles/{wagon}").status_code == 204


def test_a_conversion_saves_nothing_and_a_misspelt_field_is_named(register):
    client = account(register, Role.RAILWAY_UNDERTAKING).client
    export = "<VehicleType><Characteristic><Code>4.8.1</Code><Value>12</Value></Characteristic></VehicleType>"
    assert client.post("/vehicles/conversion", content=export).json()["vehicle"]["length_m"] == 12
    assert client.get("/vehicles").json()["total"] == 0
    assert "gauges" in client.post("/vehicles", content=export).json()["import_report"]["missing"]
    assert "length_m" in client.post("/vehicles", json={"lenght_m": 3}).json()["detail"]


def export(length, speed=160):
    items = {"0.1": "11-000-0001-1-001", "4.8.1": length, "4.1.2.1": speed}
    listed = (
        f"<Characteristic><Code>{k}</Code><Value>{v}</Value></Characteristic>" for k, v in items.items()
    )
    return f"<VehicleType>{''.join(listed)}</VehicleType>"


def test_an_export_is_recognised_after_edits_and_each_value_keeps_its_source(register):
    user = account(register, Role.RAILWAY_UNDERTAKING)
    client = user.client
    first = client.post("/vehicles", content=export(19)).json()
    path, again = f"/vehicles/{first['id']}", client.post("/vehicles", content=export(19))
    assert (again.status_code, again.json()["id"], again.json()["outcome"]) == (201, first["id"], "unchanged")
    assert client.put(path, json=first["vehicle"]).json()["updated_at"] == first["updated_at"]

    edited = client.put(path, json=first["vehicle"] | {"max_speed_kmh": 100}).json()
    assert edited["import_report"] == first["import_report"]
    assert edited["sources"]["length_m"] == first["sources"]["length_m"]
    assert (edited["sources"]["length_m"]["name"], edited["sources"]["max_speed_kmh"]["kind"]) == (
        "4.8.1",
        "edited",
    )
    assert edited["sources"]["max_speed_kmh"]["user_name"]
    assert client.post("/vehicles?if_known=keep", content=export(19)).json()["recognised"]["by"] == "import"

    newer = client.post("/vehicles?if_known=update", content=export(20, 200)).json()
    assert (newer["id"], newer["vehicle"]["length_m"], newer["vehicle"]["max_speed_kmh"]) == (
        first["id"],
        20,
        100,
    )
    # Unasked, a program never gets an id with other values than it sent.
    beside = client.post("/vehicles", content=export(20, 200)).json()
    assert (beside["outcome"], beside["recognised"]["id"]) == ("created", first["id"])
    assert (
        account(register, Role.RAILWAY_UNDERTAKING).client.post("/vehicles", content=export(19)).status_code
        == 201
    )

    register.admin.delete(f"/users/{user.user}").raise_for_status()
    assert register.admin.get(path).json()["sources"]["max_speed_kmh"]["user_name"] is None


def test_the_same_json_twice_is_two_vehicles_unless_asked_otherwise(register):
    client = account(register, Role.RAILWAY_UNDERTAKING).client
    one, two, three = (
        client.post(f"/vehicles{query}", json={"name": "Flat"}).json()
        for query in ("", "", "?if_known=reuse")
    )
    assert two["recognised"]["id"] == three["id"] == one["id"]
    assert [client.delete(f"/vehicles/{each['id']}").status_code for each in (one, two)] == [204, 204]


def test_a_vehicle_saved_before_sources_were_recorded_opens_and_is_recognised(register):
    client = account(register, Role.RAILWAY_UNDERTAKING).client
    id = client.post("/vehicles", content=export(19)).json()["id"]
    forget = (
        "UPDATE undertakings.vehicles SET sources = NULL, imported = NULL, import_report = NULL WHERE id = $1"
    )
    sql(register, forget, id)
    assert client.get(f"/vehicles/{id}").json()["sources"]["length_m"]["kind"] == "unrecorded"
    assert client.post("/vehicles?if_known=update", content=export(20)).json()["id"] == id
