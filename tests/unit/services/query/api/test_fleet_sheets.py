import io
import json
import zipfile
import zlib
from base64 import urlsafe_b64decode
from datetime import date
from urllib.parse import parse_qs, urlsplit

import pytest
from lxml import etree
from python_calamine import CalamineWorkbook
from xlsxwriter import Workbook

from rinf_chassis.http.problems import Problem
from rinf_query.api.journeys.fleet_checks.sheets.catalogue import KnownVehicle, KnownVehicles
from rinf_query.api.journeys.fleet_checks.sheets.reader import read_sheets
from rinf_query.api.journeys.fleet_checks.sheets.template import write_template
from rinf_query.api.journeys.fleet_checks.sheets.vehicle_fields import FIELDS, vehicle_columns
from rinf_query.api.journeys.fleet_checks.workbook import workbook_of

SAVED = KnownVehicles(
    [
        KnownVehicle("id-1", {"name": "Red Rover", "number": "91 54 7 380 001-8", "mass_t": 80}),
        *(KnownVehicle(f"id-{number}", {"name": "Twin"}) for number in (2, 3)),
    ]
)


def read(content):
    content = content if isinstance(content, bytes) else content.encode()
    return json.loads(read_sheets(content, "f", SAVED, ["Decin hl.n.", "Liège", "Orléans"]).as_json())


def values(found):
    return [each["vehicle"]["vehicles"][0]["vehicle"] for each in found["vehicles"]]


def notes(found, kind="problems"):
    return {each["source"]: each["detail"] for each in found[kind]}


def workbook(**sheets):
    with Workbook(file := io.BytesIO(), {"default_date_format": "dd.mm.yyyy"}) as book:
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return file.getvalue()


def rows_of(content, sheet):
    return CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_name(sheet).to_python()


@pytest.mark.parametrize(
    ("heading", "cell", "field", "value"),
    [
        ("Max. speed (km/h)", "160", "max_speed_kmh", 160),
        ("Vmax", "100 mph", "max_speed_kmh", 160.9344),
        ("AXLE LOAD t", "22,5", "axle_load_t", 22.5),
        ("Mass [kg]", "88 000", "mass_t", 88),
        ("Length (in mm)", "18\xa0980,5", "length_m", 18.9805),
        ("Length (mm)", "19.5 m", "length_m", 19.5),
        ("Length", "1.85E+01", "length_m", 18.5),
        ("Track gauge", "1.435", "track_gauges", ["1435"]),
        ("Track gauge", "1435,1520", "track_gauges", ["1435", "1520"]),
        ("Track gauge (mm)", "1435 mm / 1668 mm", "track_gauges", ["1435", "1668"]),
        ("Supply", "25 kV 50 Hz + 1,5 kV DC", "energy_supply_systems", ["AC 25kV-50Hz", "DC 1.5kV"]),
        ("Supply systems", "none", "energy_supply_systems", []),
        ("ETCS", "L1, Level 2", "etcs_levels", ["1", "2"]),
        ("ETCS versions", "2,1; 2", "etcs_versions", ["2.1", "2.0"]),
        ("Class B", "PZB90, ls", "class_b_protection", ["PZB 90", "LS"]),
        ("Rail inclinations", "1/20, 1:40", "rail_inclinations", ["1/20", "1/40"]),
        ("Countries", "cz SK", "area_of_use", ["CZ", "SK"]),
        ("Hauled", "Yes", "hauled", True),
        ("Magnetic brake", "no", "magnetic_brake", "not_fitted"),
        (
            "running_pairs",
            "160 km/h / 130 mm",
            "running_pairs",
            [{"speed_kmh": 160, "cant_deficiency_mm": 130}],
        ),
        ("Load table", "D4/67,5", "load_table", [{"line_category": "D4", "payload_t": 67.5}]),
        (
            "Non-coded restrictions",
            "No humps/ferries",
            "non_coded_restrictions",
            [{"text": "No humps/ferries"}],
        ),
    ],
)
def test_a_value_is_read_as_people_write_it(heading, cell, field, value):
    found = read(f'Name;{heading}\nOne;"{cell}"')
    assert (values(found), found["warnings"]) == ([{"name": "One", field: value}], [])


@pytest.mark.parametrize(
    ("heading", "cell", "cause"),
    [
        ("Mass", "1.234", "can mean 1234 or 1.234"),
        ("Mass (lb)", "90", "cannot be converted"),
        ("Speed", "100-120", "not one number"),
        ("Speed", "100 120 140,", "not one number"),
        ("Speed", "-5", "negative"),
        ("Speed", "#N/A", "spreadsheet's error"),
        ("Supply", "25 kV DC", "not in the list"),
        ("Supply", "15 kV 50 Hz", "not in the list"),
        ("Loading gauge", "G1, G9", "'G9' is not in the list"),
        ("Magnetic brake", "yes", "switchable"),
        ("Coded restrictions", "1.3/80", "JSON"),
    ],
)
def test_a_value_that_is_not_certain_names_its_row_and_the_others_are_read(heading, cell, cause):
    found = read(f'Name;{heading};Hauled\nOne;"{cell}";no\nTwo;-;no')
    assert values(found) == [{"name": "Two", "hauled": False}]
    assert cause in notes(found)["f, row 2"]


def test_the_sheets_other_numbers_and_a_row_of_units_settle_a_value():
    found = read("Name;Mass;Axle load\n;[kg];-\nOne;88.000;22,125\nTwo;900;7,5")
    assert [(each["mass_t"], each["axle_load_t"]) for each in values(found)] == [(88, 22.125), (0.9, 7.5)]
    assert values(read(workbook(V=[["Name", "Length"], ["One", 18.985]])))[0]["length_m"] == 18.985


def test_no_column_is_dropped_or_reinterpreted_in_silence():
    found = read("Name,Lenght,Depot,Mass (empty),Notes,\nOne,20,Brno,80,x,y")
    said = " ".join(each["detail"] for each in found["warnings"])
    assert all(part in said for part in ("'Lenght'", "'length_m'?", "'Depot'", "'Mass (empty)'", "Column 6"))
    assert "Notes" not in said


def test_a_name_alone_is_a_saved_vehicle_or_an_example():
    found = read("Vehicle\nred rover\n91547380001-8\nDiesel railcar\nTwin\nRed Rovr")
    assert [each["vehicle"] for each in found["vehicles"]] == ["id-1", "id-1", "diesel-railcar"]
    assert "id-2, id-3" in notes(found)["f, row 5"]
    assert "Did you mean 'Red Rover'?" in notes(found)["f, row 6"]


def test_a_row_inherits_only_when_it_says_so_and_its_values_hold_under_every_supply():
    found = read("Name;Based on;Mean contact force\nRed Rover;;90\nMine;multi-system-locomotive;90")
    plain, copy = values(found)
    assert plain == {"name": "Red Rover", "contact_force_n": 90}
    assert (copy["name"], copy["mass_t"], copy["by_supply"]["DC 3kV"]) == ("Mine", 88, {})


def test_a_formation_couples_good_rows_above_and_known_vehicles():
    found = read(
        "Name;Formation;Mass;Hauled\nWagon;;20;yes\nBad;;x;\nT;Red Rover + 12 x Wagon;;\nU;2 x Bad;;\nV;Wagon;;no"
    )
    train = found["vehicles"][1]["vehicle"]
    assert [(each["vehicle"], each["count"]) for each in train["vehicles"]] == [
        ("id-1", 1),
        ({"name": "Wagon", "mass_t": 20, "hauled": True}, 12),
    ]
    assert list(notes(found)) == ["f, row 3", "f, row 5", "f, row 6"]


def test_one_workbook_holds_both_and_a_bad_route_is_named_by_sheet_and_row():
    routes = [
        ["Timetable 2027"],
        ["Route", "Origin", "Destination", "Via", "Date", "Runnable", "Prefer"],
        ["R1", "Praha hl.n.", "Brno", "Kolín, west > Pardubice", date(2027, 3, 1), "yes", "Fastest"],
        ["R2", "Praha"],
        ["R3", "A", "B", None, "01/02/2027"],
        [None, "A", "B"],
    ]
    found = read(workbook(Fleet=[["Name"], ["freight-train"]], Paths=routes, Old=[["x", "y"]]))
    assert found["routes"] == [
        {
            "source": "f, sheet 'Paths', row 3",
            "name": "R1",
            "from": "Praha hl.n.",
            "to": "Brno",
            "via": ["Kolín, west", "Pardubice"],
            "on": "2027-03-01",
            "avoid_incompatible": True,
            "by": "fastest",
        },
        {"source": "f, sheet 'Paths', row 6", "from": "A", "to": "B"},
    ]
    assert list(notes(found)) == ["f, sheet 'Paths', row 4", "f, sheet 'Paths', row 5"]
    assert list(notes(found, "warnings")) == ["f, sheet 'Old'"]


def test_a_file_in_a_windows_code_page_gives_its_names_or_says_that_it_cannot():
    czech = read("From;To;Via\nDěčín hl.n.;Břeclav;Žďár nad Sázavou".encode("cp1250"))
    assert [(each["from"], each["via"]) for each in czech["routes"]] == [
        ("Děčín hl.n.", ["Žďár nad Sázavou"])
    ]
    assert read("From;To\nLiège;Sète".encode("cp1252"))["routes"][0]["to"] == "Sète"
    assert "code page" in notes(read("From;To\nA;Sète".encode("cp1252")))["f, row 2"]
    other = read("From;To;Via\nA;B;София".encode("cp1251"))
    assert other["problems"] or other["routes"][0]["via"] == ["София"]


def test_a_row_that_a_comma_has_split_or_a_quote_has_broken_loses_no_row_before_it():
    found = read('name,mass\nOne,22,5\nTwo,30\n"Three,40\n')
    assert ([each["name"] for each in values(found)], len(found["problems"])) == (["Two"], 2)


@pytest.mark.parametrize(
    ("content", "cause"), [("", "No row names"), ("from,to\n" + "A,B\n" * 2001, "limit of 2,000 routes")]
)
def test_a_file_without_a_header_or_past_the_limit_is_refused(content, cause):
    with pytest.raises(Problem, match=cause):
        read(content)


def test_the_template_is_read_without_a_remark_and_has_every_field():
    content = b"".join(write_template())
    found = read(content)
    assert (len(found["vehicles"]), found["problems"], found["warnings"]) == (3, [], [])
    assert set(map(vehicle_columns().named, rows_of(content, "Vehicles")[0])) >= FIELDS.keys()
    filled = read(workbook(Routes=[*rows_of(content, "Routes"), ["R", "A", "B"]]))
    assert (len(filled["routes"]), filled["warnings"]) == (1, [])


def test_each_cell_of_the_workbook_links_to_its_check_and_names_stay_text():
    train = {"vehicles": [{"vehicle": {"mass_t": 80.0}, "count": 1}]}
    query = {"from": "A", "to": "B & C", "via": ["D", "E"], "on": "2027-03-01", "avoid_incompatible": True}
    check = {
        "on": "2027-03-01",
        "checked_at": "2027-01-01T10:00:00Z",
        "counts": {},
        "problems": [{"source": "row 4", "detail": "Bad."}],
        "vehicles": [
            {"name": name, "vehicle": it} for name, it in (("=1+1", train), ("<r>b</r>", "id-1"), ("c", None))
        ],
        "routes": [{"name": "R", "query": query}],
        "cells": [{"vehicle": number, "route": 0, "verdict": "unknown", "why": "?"} for number in (0, 1)],
    }
    content = b"".join(workbook_of(json.dumps(check).encode(), "https://example.org"))
    names, cells = rows_of(content, "Matrix")
    assert (names[1:], cells) == (["=1+1", "<r>b</r>", "c"], ["R", "unknown", "unknown", "not checked"])
    links = etree.fromstring(zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/_rels/sheet1.xml.rels"))
    packed, named = (parse_qs(urlsplit(each.get("Target")).query) for each in links)
    assert (named["to"], named["via"], named["avoid_incompatible"]) == (["B & C"], ["D", "E"], ["true"])
    assert json.loads(zlib.decompress(urlsafe_b64decode(packed["train"][0] + "=="))) == train
    assert (named["vehicle"], rows_of(content, "Problems")[1][0]) == (["id-1"], "row 4")

    check["cells"][0]["route"] = 5
    with pytest.raises(Problem, match="not listed"):
        workbook_of(json.dumps(check).encode(), "")
