"""The workbook that a planner fills in."""

from collections.abc import Iterator

from rinf_query.api.journeys.fleet_checks.sheets.vehicle_fields import FIELDS, record_pattern
from rinf_query.api.journeys.vehicles.form import FormField
from rinf_spreadsheets.writer import Cell, Table, write_xlsx

HELP_SHEET = "How to fill it in"

_MAX_SHOWN_CHOICES = 12
_VEHICLES = {
    "Name": "Alone in its row: a saved vehicle or train, by its name, number or id, or an example.",
    "Based on": "A saved vehicle, an example or a row above. The row's other cells replace its values.",
    "Formation": "Vehicles from the front, as in the last example. It may state its own length, mass and speed.",
}
_ROUTES = {
    "Name": "What the matrix and the alerts call the route. By default, its two ends.",
    "From": "The name or the ID of an operational point.",
    "To": "The name or the ID of an operational point.",
    "Via": "Points to pass, in order, with ';' between them.",
    "Stops": "Points at which the train stops, in order, with ';' between them.",
    "Avoid": "Points not to pass, with ';' between them.",
    "Day": "The day of this route, if it is not that of the whole check.",
    "Prefer": "shortest or fastest.",
    "Direction": "any, or normal to keep to each track's normal running direction.",
    "Datasets": "Keep to these datasets, such as CZ, SK.",
    "Allow reversal": "yes or no.",
    "Avoid incompatible": "yes to find, for each vehicle, the best route that it can run.",
}
_EXAMPLES: tuple[dict[str, Cell], ...] = (
    {"Name": "diesel-railcar"},
    {
        "Name": "Light wagon",
        "Based on": "freight-wagon",
        "Mass (t)": 64,
        "Axle load (t)": 16,
        "Line category": "A",
    },
    {
        "Name": "Light freight",
        "Formation": "multi-system-locomotive + 12 x Light wagon",
        "Top speed (km/h)": 90,
    },
)


def write_template() -> Iterator[bytes]:
    fields = {_heading(field): _advice(field) for name, field in FIELDS.items() if name != "name"}
    vehicles = _VEHICLES | fields
    advice = [
        [sheet, f"{heading}: {text}"]
        for sheet, columns in (("Routes", _ROUTES), ("Vehicles", vehicles))
        for heading, text in columns.items()
    ]
    return write_xlsx(
        Table("Vehicles", list(vehicles), ([*map(row.get, vehicles)] for row in _EXAMPLES), frozen_columns=1),
        Table("Routes", list(_ROUTES), []),
        Table(HELP_SHEET, ("Sheet", "Column"), advice),
    )


def _heading(field: FormField) -> str:
    return f"{field.label} ({field.unit})" if field.unit else field.label


def _advice(field: FormField) -> str:
    words = [field.description]
    if field.choices:
        labels = [each.label for each in field.choices]
        words.append(
            f"From: {'; '.join(labels[:_MAX_SHOWN_CHOICES])}{'; …' * bool(labels[_MAX_SHOWN_CHOICES:])}."
        )
    if field.type == "record" and field.name != "non_coded_restrictions":
        is_flat = field.shape != "map" and all(each.shape == "one" for each in field.fields)
        words.append(f"Write {record_pattern(field)}." if is_flat else "Write it as JSON, as in the API.")
    if field.shape == "list":
        words.append("Put ';' between several, and write 'none' if there is none.")
    return " ".join(words)
