import pytest

from tests.harness.builders.compatibility import row, section
from tests.harness.builders.eratv import characteristic, imported


def cells(*rows):
    return [dict(zip(("line_category", "payload_t", "speed_kmh"), each, strict=False)) for each in rows]


WAGON = {"hauled": True, "max_speed_kmh": 120, "load_table": cells(("B1", 46), ("C2", 55), ("D3", 64.5, 100))}


@pytest.mark.parametrize(
    ("track", "payload", "outcome", "said"),
    [
        ("IPP_LoadCap=D4 160; IPP_MaxSpeed=100", None, "compatible", "On D4 the wagon may carry 64.5 t."),
        ("IPP_LoadCap=D4 160", None, "restricted", "no more than 100 km/h"),
        ("IPP_LoadCap=D4 160", 55, "compatible", "may carry 55 t"),
        ("IPP_LoadCap=D2 120", None, "restricted", "Load the wagon with no more than 55 t."),
        ("IPP_LoadCap=C4 120", 56, "incompatible", "may carry 55 t, and it carries 56 t"),
        ("IPP_LoadCap=C4 120; IPP_LoadCap=D4 60", 56, "restricted", "no more than 60 km/h"),
        ("IPP_LoadCap=C4 120; IPP_LoadCap=NYA", 56, "unknown", "no usable value"),
        ("IPP_LoadCap=NYA", 65, "incompatible", "ends at 64.5 t"),
        ("IPP_LoadCap=D4 000", 0, "unknown", "no usable value"),
        ("IPP_LoadCap=A 120", 0, "unknown", "load_table has no payload"),
        ("IPP_LoadCap=RA5 120", 0, "unknown", "outside the table"),
    ],
)
def test_the_load_table_decides(track, payload, outcome, said):
    (found,) = row(1, WAGON | {"payload_t": payload}, section(track)).stretches
    assert found.outcome == outcome and said in found.reason


@pytest.mark.parametrize(
    ("values", "unit", "table"),
    [
        (["A (37,5)", "D4 (65)", "D5 (65)"], "t", [("A", 37.5), ("D4", 65)]),
        (["B (47)"], "t", [("B1", 47), ("B2", 47)]),
        (["A 35 t; C2, C3: 57 t"], "", [("A", 35), ("C2", 57), ("C3", 57)]),
        (["C2 (57000)"], "kg", [("C2", 57)]),
        (["S: D4 (65)", "C2 (57) at 120 km/h"], "t", [("D4", 65, 100), ("C2", 57, 120)]),
        (["D4 (65)", "D4 (63)", "A (0)"], "t", [("D4", 63)]),
    ],
)
def test_a_load_table_is_read(values, unit, table):
    vehicle = imported(characteristic("4.5.1", *values, unit=unit)).vehicle
    assert [cell.model_dump(exclude_none=True) for cell in vehicle.load_table] == cells(*table)
    assert vehicle.non_coded_restrictions is None


@pytest.mark.parametrize("values", [["C2 (57)", "D4 (65) in Sweden"], ["C (40)", "D (45)"]])
def test_a_cell_with_a_reservation_or_a_table_of_gross_masses_keeps_the_row_open(values):
    vehicle = imported(characteristic("4.5.1", *values, unit="t")).vehicle
    found = row(1, vehicle, section("IPP_LoadCap=D4 120"))
    assert (found.outcome, found.open_to) == ("unknown", ["manual"])


@pytest.mark.parametrize(
    ("values", "line", "outcome"),
    [
        (["B1 (45)", "D2 (63) if braked, at 90 km/h"], "D2", "unknown"),
        (["B1 (45)", "D2 (63) if braked, at 90 km/h"], "D4", "unknown"),
        (["B1 (45)", "D2 (63) if braked, at 90 km/h"], "C4", "incompatible"),
        (["B1 (45)", "D2 (63), otherwise 55"], "C4", "unknown"),
        (["B1 (45)", "see the load panel"], "B1", "unknown"),
        (["B1 (45)", "D4 (70)", "C2 (55) if braked"], "C3", "unknown"),
        (["C2 (55) if braked"], "C2", "unknown"),
    ],
)
def test_a_load_is_no_conflict_where_an_unread_cell_could_allow_it(values, line, outcome):
    vehicle = imported(characteristic("4.5.1", *values, unit="t")).vehicle
    laden = vehicle.model_copy(update={"payload_t": 52, "line_category": "D4"})
    (found,) = row(1, laden, section(f"IPP_LoadCap={line} 120")).stretches
    assert found.outcome == outcome and "table ends" not in str(found)
