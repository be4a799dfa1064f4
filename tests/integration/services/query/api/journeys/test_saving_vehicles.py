from rinf_contracts.rights import Role
from tests.harness.accounts import account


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
