def test_each_country_has_its_sections_of_160_km_h_or_more(national, expected):
    wanted = expected["sections_with_a_track_of_160_kmh_or_more"]
    query = {"where": "1.1.1.1.2.5>=160", "on": expected["day"], "limit": 1}
    found = {
        name: national.anonymous.get("/sections", params={**query, "dataset": name}).json()["total"]
        for name in wanted
    }
    assert found == wanted
