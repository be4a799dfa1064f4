"""The sources of a saved vehicle's values, and what a second import does to it."""

from datetime import UTC, datetime
from uuid import uuid4

from rinf_compatibility.eratv.report import Conversion, ImportReport
from rinf_contracts.vehicles import Vehicle
from rinf_query.api.journeys.vehicles.recognition import recognise, updated
from rinf_query.api.journeys.vehicles.sources import override_warnings, stored_sources, values_of, vehicle_of

NOW = datetime(2026, 5, 1, tzinfo=UTC)
HEAD, WIDE_HEAD = "1600 mm (EP)", "1950 mm (Type 1)"


def row(*, edited=(), imported=None, **values):
    sources = {path: {"kind": "edited", "at": NOW} for path in edited}
    return {"id": uuid4(), "vehicle": values, "imported": imported, "sources": sources}


def export(**values):
    return Conversion(vehicle=Vehicle(**values), import_report=ImportReport())


def described(**values):
    return Conversion(vehicle=Vehicle(**values), import_report=None)


def test_the_closest_saved_vehicle_is_recognised():
    sent = export(type_id="T", length_m=20)
    other, older = row(type_id="U", length_m=20), row(type_id="T", length_m=19)
    edited, same = row(name="Mine", imported=values_of(sent.vehicle)), row(type_id="T", length_m=20)
    assert recognise(sent, [other]) is None
    assert recognise(sent, [other, older]).by == "type"
    assert recognise(sent, [older, edited]).id == edited["id"]
    assert recognise(sent, [older, edited, same]).id == same["id"]


def test_vehicles_of_one_type_are_told_apart_by_their_numbers():
    saved = [row(type_id="T", number="91 80 6193 201-1")]
    assert recognise(described(type_id="T", number="91 80 6193 202-9"), saved) is None
    assert recognise(described(type_id="T", name="Another"), saved) is None
    assert recognise(described(number="918061932011"), saved).by == "number"


def test_an_update_takes_the_new_values_and_keeps_what_was_edited_or_removed():
    saved = row(type_id="T", max_speed_kmh=100, length_m=19, mass_t=80, edited=["max_speed_kmh", "gauges"])
    known = recognise(export(type_id="T", max_speed_kmh=200, length_m=20, gauges=["G1"]), [saved])
    assert updated(saved["vehicle"], known) == {"type_id": "T", "max_speed_kmh": 100, "length_m": 20}


def test_an_update_does_not_bury_an_edit_under_a_supplys_own_value():
    saved = row(type_id="T", pantograph_heads=[HEAD], edited=["pantograph_heads"])
    own = {"DC 1.5kV": {"pantograph_heads": [WIDE_HEAD], "contact_force_n": 90}}
    merged = vehicle_of(updated(saved["vehicle"], recognise(export(type_id="T", by_supply=own), [saved])))
    under = merged.under("DC 1.5kV")
    assert (under.pantograph_heads, under.contact_force_n) == ((HEAD,), 90)


def test_a_vehicle_from_before_sources_were_recorded_claims_only_what_is_known():
    old = {"vehicle": {"length_m": 20}, "sources": None, "import_report": None, "updated_at": NOW}
    assert stored_sources(old)["length_m"].kind == "unrecorded"
    imported = stored_sources(old | {"import_report": {"missing": []}})["length_m"]
    assert (imported.kind, imported.name, imported.user) == ("eratv", "4.8.1", None)


def test_a_general_value_that_does_not_apply_is_named():
    def warnings(supplies, *edited):
        own = {"DC 3kV": {"pantograph_heads": [WIDE_HEAD]}}
        vehicle = Vehicle(energy_supply_systems=supplies, pantograph_heads=[HEAD], by_supply=own)
        return " ".join(override_warnings(vehicle, stored_sources(row(edited=edited))))

    assert warnings(["DC 3kV", "AC 25kV-50Hz"]) == ""
    assert "pantograph_heads does not apply under DC 3kV" in warnings(["DC 3kV"])
    assert "does not apply under DC 3kV" in warnings(["DC 3kV", "AC 25kV-50Hz"], "pantograph_heads")
    assert "DC 3kV, which is not among" in warnings(["AC 25kV-50Hz"])


def test_an_edit_of_the_axle_load_is_said_to_yield_to_the_line_category():
    vehicle = Vehicle(axle_load_t=25, line_category="C2")
    [warning] = override_warnings(vehicle, stored_sources(row(edited=["axle_load_t"])))
    assert "reads line_category first" in warning
    assert override_warnings(vehicle, stored_sources(row(edited=["axle_load_t", "line_category"]))) == []
