"""The real networks, against the answers of a separate reader."""

SUPPLIES = {"DC 3 kV": "DC 3kV", "AC 25 kV": "AC 25kV-50Hz"}


def test_routes_have_the_expected_length_to_the_metre(national, expected):
    for case in expected["routes_km"]:
        for direction in ("any", "normal"):
            query = {"from": case["from"], "to": case["to"], "on": expected["day"], "direction": direction}
            response = national.admin.get("/routes", params=query)
            assert response.status_code == (200 if case[direction] else 422), response.text
            assert response.json().get("length_km") == case[direction], query


def test_routes_for_a_gauge_and_a_supply_have_the_expected_length(national, expected):
    for case in expected["routes_km_by_gauge_and_supply"]:
        vehicle = {
            "track_gauges": [case["vehicle"].split()[0]],
            "own_power": "own power" in case["vehicle"],
            "energy_supply_systems": [label for words, label in SUPPLIES.items() if words in case["vehicle"]],
        }
        query = {"from": case["from"], "to": case["to"], "on": expected["day"], "avoid_incompatible": True}
        check = national.admin.post("/route-checks", json=query | {"vehicle": vehicle}).json()
        assert (check["route"]["length_km"] if check["runnable_route_found"] else None) == case["any"], case
