"""The description from which the forms are drawn hides no field."""

import pytest

from rinf_contracts.vehicles import Train, Vehicle
from rinf_query.api.journeys.vehicles.form import vehicle_fields

GROUPS = vehicle_fields().vehicle
FIELDS = {field.name: field for group in GROUPS for field in group.fields}


def walk(fields, prefix=""):
    for field in fields:
        yield prefix + field.name, field
        yield from walk(field.fields, f"{prefix}{field.name}.")


def paths_in(schema, definitions, prefix=""):
    """Every property at every depth, by the JSON Schema and none of the form's code."""
    if "$ref" in schema:
        yield from paths_in(definitions[schema["$ref"].rpartition("/")[2]], definitions, prefix)
    for name, inner in schema.get("properties", {}).items():
        yield prefix + name
        yield from paths_in(inner, definitions, f"{prefix}{name}.")
    for inner in (*schema.get("anyOf", ()), schema.get("items"), schema.get("additionalProperties")):
        if inner:
            yield from paths_in(inner, definitions, prefix)


def test_the_forms_have_every_field_at_every_depth():
    schema = Vehicle.model_json_schema()
    assert sorted(dict(walk(FIELDS.values()))) == sorted(paths_in(schema, schema["$defs"]))
    assert {field.name for field in vehicle_fields().train} == Train.model_fields.keys() - {"vehicles"}


def test_every_field_has_a_group_and_a_label_in_plain_words():
    assert "Other" not in [group.title for group in GROUPS]
    every = walk([*FIELDS.values(), *vehicle_fields().train])
    assert [path for path, field in every if field.label == field.name or not field.description] == []


@pytest.mark.parametrize(
    "field", [each for each in FIELDS.values() if each.choices], ids=lambda each: each.name
)
def test_each_choice_is_stored_as_it_is_offered(field):
    for choice in field.choices:
        value = (choice.value,) if field.shape == "list" else choice.value
        assert getattr(Vehicle(**{field.name: value}), field.name) == value


def test_units_limits_and_shapes_follow_the_model():
    fields = dict(walk(FIELDS.values()))
    names = (
        "max_deceleration_m_s2",
        "min_wheel_diameter_mm",
        "by_supply.max_wire_height_m",
        "platform_heights",
    )
    assert [fields[name].unit for name in names] == ["m/s²", "mm", "m", "mm"]
    correction = fields["load_units.correction"]
    assert (correction.type, correction.minimum, correction.maximum) == ("integer", -99, 99)
    assert fields["running_pairs.speed_kmh"].required
    assert "DC 3kV" in [key.value for key in fields["by_supply"].keys]
    assert (fields["area_of_use"].type, fields["area_of_use"].shape) == ("text", "list")
