import pytest

from rinf_contracts.catalogue import Parameter


@pytest.fixture
def get(register):
    return lambda path, **query: register.anonymous.get(path, params=query)


def test_the_list_has_every_parameter_with_all_that_the_catalogue_knows(get):
    items = get("/parameters", limit=1000).json()["items"]
    assert len({item["number"] for item in items}) == 380
    assert set(items[0]) == {*Parameter.__struct_fields__, "codes", "due_from"}
    assert sum(item["due_from"] == "2026-03-31" for item in items) == 156


def test_filters_narrow_the_list(get):
    assert [get("/parameters", retired=retired).json()["total"] for retired in (False, True)] == [345, 35]
    found = get("/parameters", q="VYSKA nastupiste", element="platform").json()["items"]
    assert [item["xml_ids"][0] for item in found] == ["IPL_Height"]


@pytest.mark.parametrize("name", ["1.1.1.1.2.5", "ipp_maxspeed", "maximumPermittedSpeed"])
def test_a_parameter_is_found_by_any_of_its_names(get, name):
    assert get(f"/parameters/{name}").json()["number"] == "1.1.1.1.2.5"


def test_the_element_chooses_among_parameters_that_share_an_id(get):
    assert get("/parameters/ITP_NomGauge").json()["element"] == "section_track"
    assert get("/parameters/ITP_NomGauge", element="point_track").json()["number"] == "1.2.1.0.4.1"


def test_a_parameter_and_its_list_show_the_same_codes(get):
    gauge = get("/parameters/ITP_NomGauge").json()
    codes = get(f"/code-lists/{gauge['code_list']}").json()
    assert ("30", "1435") in [(code["code"], code["label"]) for code in gauge["codes"]]
    assert codes["codes"] == gauge["codes"] and gauge["number"] in codes["parameters"]
    assert codes in get("/code-lists").json()["items"]


@pytest.mark.parametrize(
    ("path", "meant"), [("/parameters/IPP_MaxSped", "IPP_MaxSpeed"), ("/code-lists/op-type", "op-types")]
)
def test_a_near_miss_gets_a_suggestion(get, path, meant):
    response = get(path)
    assert response.status_code == 404
    assert meant in response.json()["detail"]
