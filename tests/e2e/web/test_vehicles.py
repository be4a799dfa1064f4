import pytest
from playwright.sync_api import expect

HEAD, WIDE_HEAD = "1600 mm (EP)", "1950 mm (Type 1)"


def save(page):
    page.get_by_role("button", name="Save", exact=True).click()


def test_the_form_draws_every_field_and_an_overridden_edit_must_be_settled(page, sign_in):
    client = sign_in("railway_undertaking").client
    given = {
        "name": "Loco",
        "pantograph_heads": [WIDE_HEAD],
        "by_supply": {"DC 3kV": {"pantograph_heads": [WIDE_HEAD]}},
    }
    fields = [field for group in client.get("/vehicle-fields").json()["vehicle"] for field in group["fields"]]
    saved = client.post("/vehicles", json=given).json()
    page.goto(f"/inbox?tab=vehicles&vehicle={saved['id']}&field=axle_load_t")

    expect(page.get_by_label("Axle load (t)")).to_be_focused()
    page.keyboard.type("20.05")
    drawn = page.locator("[data-field]").evaluate_all("all => all.map(each => each.dataset.field)")
    assert {path for path in drawn if "." not in path} == saved["vehicle"].keys()
    [by_supply] = (field for field in fields if field["name"] == "by_supply")
    assert {f"by_supply.DC 3kV.{field['name']}" for field in by_supply["fields"]} <= set(drawn)

    heads = page.locator("[data-field=pantograph_heads]")
    heads.get_by_role("combobox").select_option(HEAD)
    heads.get_by_role("button", name=f"Remove {WIDE_HEAD}").click()
    page.get_by_label("ETCS levels: there is none").check()
    save(page)
    expect(heads.get_by_label("Keep their own values")).to_be_focused()
    heads.get_by_role("button", name="Apply to every supply").click()
    save(page)

    expect(page.get_by_role("dialog")).to_have_count(0)
    edits = {"axle_load_t": 20.05, "pantograph_heads": [HEAD], "by_supply": None, "etcs_levels": []}
    assert client.get(f"/vehicles/{saved['id']}").json()["vehicle"] == saved["vehicle"] | edits


@pytest.mark.long
def test_vehicles_are_made_from_nothing_from_an_example_and_from_a_file(page, sign_in, assert_accessible):
    client = sign_in("railway_undertaking").client

    def newest():
        expect(page.get_by_role("dialog")).to_have_count(0)
        return client.get(f"/vehicles/{client.get('/vehicles').json()['items'][0]['id']}").json()

    page.goto("/inbox?tab=vehicles")
    page.get_by_role("button", name="New vehicle").click()
    page.get_by_label("Area of use", exact=True).fill("cz, sk")
    page.keyboard.press("Enter")
    page.get_by_role("button", name="Add to Load table").click()
    cell = page.locator("[data-field=load_table]")
    cell.get_by_label("Line category").select_option("D4")
    cell.get_by_label("Payload (t)").fill("66")
    assert_accessible(page)
    save(page)
    assert {name: value for name, value in newest()["vehicle"].items() if value is not None} == {
        "area_of_use": ["CZ", "SK"],
        "load_table": [{"line_category": "D4", "payload_t": 66, "speed_kmh": None}],
    }

    page.get_by_role("button", name="Multi system locomotive").click()
    page.get_by_label("Name", exact=True).fill("Ours")
    save(page)
    sources = newest()["sources"]
    assert [path for path, source in sources.items() if source["kind"] != "example"] == ["name"]

    def drop(length):
        items = {"0.1": "T", "4.8.1": length}.items()
        xml = "".join(
            f"<Characteristic><Code>{k}</Code><Value>{v}</Value></Characteristic>" for k, v in items
        )
        file = {
            "name": "type.xml",
            "mimeType": "text/xml",
            "buffer": f"<VehicleType>{xml}</VehicleType>".encode(),
        }
        page.locator("input[type=file]").set_input_files(file)

    drop(19)
    expect(page.locator("[data-field=length_m]")).to_contain_text("ERATV 4.8.1, imported by")
    page.keyboard.press("Escape")
    drop(20)
    expect(page.get_by_role("region", name="Differences")).to_contain_text("19 m20 m")
    page.get_by_role("button", name="Update it").click()
    expect(page.get_by_label("Length (m)")).to_have_value("20")
    expect(page.get_by_text("Imported from ERATV")).to_be_visible()
    assert client.get("/vehicles").json()["total"] == 3


@pytest.mark.long
def test_a_train_shows_its_own_values_and_those_of_a_vehicle_described_in_place(page, sign_in):
    client = sign_in("railway_undertaking").client
    given = {"stopping_distance_m": 900, "vehicles": ["freight-wagon", {"name": "Shunter", "mass_t": 40}]}
    id = client.post("/trains", json=given).json()["id"]
    page.goto(f"/inbox?tab=vehicles&vehicle={id}")
    expect(page.get_by_label("Stopping distance (m)").first).to_have_value("900")
    page.get_by_text("which only this train has").click()
    page.get_by_role("region", name="Gauge and load").get_by_label("Mass (t)").fill("44")
    page.get_by_role("button", name="Move Shunter forward").click()
    save(page)
    expect(page.get_by_role("dialog")).to_have_count(0)
    train = client.get(f"/trains/{id}").json()["train"]
    assert (train["stopping_distance_m"], train["vehicles"][0]["vehicle"]["mass_t"]) == (900, 44)


@pytest.mark.long
@pytest.mark.parametrize("edited", ["new", "freight-train"])
def test_an_edited_form_asks_before_it_closes(page, sign_in, edited):
    sign_in("railway_undertaking")
    answers, form = ["dismiss", "dismiss", "dismiss", "accept"], page.get_by_role("dialog")
    page.on("dialog", lambda question: getattr(question, answers.pop(0))())
    page.goto(f"/inbox?tab=vehicles&vehicle={edited}")
    if edited == "new":
        form.get_by_label("Name", exact=True).press_sequentially("Ours")
    else:
        form.get_by_role("button", name="Move ").first.click()
        form.get_by_role("button", name="Close").focus()
    page.keyboard.press("Escape")
    page.keyboard.press("Escape")
    form.get_by_role("button", name="Close").click()
    expect(form).to_be_visible()
    page.keyboard.press("Escape")
    expect(form).to_have_count(0)
    assert answers == []
