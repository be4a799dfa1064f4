"""Builds the template that answers a request for data: one row for each missing value, with `value` left empty."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from uuid import UUID

from rinf_contracts.catalogue import Parameter, ValueType, load_catalogue
from rinf_contracts.differences.grouping import step_to
from rinf_contracts.network import Kind, Part
from rinf_query.api.datasets.templates.rows import COLUMNS, Cells, UpdateTemplate, write_rows
from rinf_query.planning.data_requests.answers import Elements, entries_in, is_usable, part_on
from rinf_query.planning.data_requests.store import StoredElements
from rinf_query.planning.data_requests.values import MissingValue
from rinf_query.planning.data_requests.wording import note_on
from rinf_spreadsheets.writer import TableFormat

MAX_ROWS = 30_000
"""Every row of a request's sheet is meant to be answered, and so many answers fit in one update."""

_AFTER_UNIT = COLUMNS.index("unit") + 1
_COLUMNS = (
    *COLUMNS[:_AFTER_UNIT],
    "description",
    "notes",
    "new_part_manager",
    *COLUMNS[_AFTER_UNIT:],
    "data_request",
)
_MAX_LISTED_CODES = 12
_FORMS = {
    ValueType.BOOLEAN: "yes or no",
    ValueType.INTEGER: "A whole number",
    ValueType.DECIMAL: "A number",
    ValueType.LOAD_CAPABILITY: "A line category and a speed, such as D4 100",
    ValueType.GRADIENT_PROFILE: "Each gradient and the kilometre where it starts, such as 3.8(307.613)",
    ValueType.RAISED_PANTOGRAPHS: "The number, the spacing in m and the speed, such as 2 200 160",
    ValueType.VERTICAL_RADIUS: "The radii of crest and hollow, such as 600+900",
}


def write_answer_sheet(
    request: UUID, stored: StoredElements, day: date, values: Sequence[MissingValue], format: TableFormat
) -> Iterator[bytes]:
    return RequestTemplate(request, stored.version, day, stored.decode()).write(values, format)


@dataclass(frozen=True)
class RequestTemplate:
    request: UUID
    version: int
    day: date
    elements: Elements

    def write(self, values: Sequence[MissingValue], format: TableFormat) -> Iterator[bytes]:
        adds_parts = any(value.ids_to_give for value in values)
        columns = [each for each in _COLUMNS if adds_parts or each != "new_part_manager"]
        return write_rows(self.rows(values, format), columns, format)

    def rows(self, values: Sequence[MissingValue], format: TableFormat = "xlsx") -> Iterator[Cells]:
        template = UpdateTemplate(load_catalogue(), self.version, format=format)
        places = {id(part): cells for each in self.elements.values() for part, cells in template.places(each)}
        for value in values:
            if (part := part_on(self.elements.get(value.element, ()), value, self.day)) is None:
                continue
            asked: Cells = {"name": value.place, "notes": note_on(value), "data_request": str(self.request)}
            asked |= _cells_of_new_part(value, part)
            if id(part) not in places:
                asked["notes"] = "Its track, platform or tunnel has no ID. Give the value in a whole file."
            yield (
                places.get(id(part), {}) | asked | (_parameter_cells(value, part) if value.parameter else {})
            )


def _cells_of_new_part(value: MissingValue, point: Part) -> Cells:
    """Return the cells that name a lacking part. A platform's track is filled in if there is no choice."""
    cells: Cells = dict.fromkeys(value.ids_to_give)
    tracks = [step_to(part).id for part in point.parts if part.kind is Kind.POINT_TRACK] if cells else []
    if len(set(tracks)) == 1:
        cells["track"] = tracks[0]
    elif tracks:
        cells["notes"] = f"{note_on(value)} The point's tracks are: {', '.join(dict.fromkeys(tracks))}."
    return cells


def _parameter_cells(value: MissingValue, part: Part) -> Cells:
    """Return the cells with which the answer fills the gap, and leaves the part's other values alone."""
    catalogue = load_catalogue()
    parameter = catalogue[value.parameter]
    present = entries_in(part, parameter.number, value.set)
    unread = [each.given for each in present if each.given and not is_usable(parameter.number, each)]
    is_new_beside_others = not present and parameter.number in catalogue.index(part)
    adds = (parameter.repeats and not unread) or (is_new_beside_others and not parameter.set_group)
    words = (catalogue.in_words(parameter, each) for each in present if each.given or each.applies != "Y")
    return {
        "parameter": parameter.number,
        "parameter_name": parameter.name,
        "unit": parameter.unit,
        "description": _how_to_write(parameter),
        "current_value": "; ".join(dict.fromkeys(words)) or None,
        "op": "add" if adds else None,
        "set": value.set or _set_to_name(parameter, part),
        "old_value": unread[0] if unread and len(present) > 1 else None,
    }


def _set_to_name(parameter: Parameter, part: Part) -> str | None:
    """Return a Set for a new entry that the check reads in any. An update has to name one of several."""
    catalogue = load_catalogue()
    if not parameter.set_group or parameter.number in catalogue.index(part):
        return None
    members = zip(catalogue.of_entries(part), part.entries, strict=True)
    return next((e.group for p, e in members if p and p.set_group == parameter.set_group and e.group), None)


def _how_to_write(parameter: Parameter) -> str:
    form = _FORMS.get(parameter.type, "A text")
    if parameter.type not in _FORMS and (codes := load_catalogue().codes(parameter)):
        labels = [code.label for code in codes.codes if not code.retired]
        form = "One of: " + "; ".join(labels[:_MAX_LISTED_CODES])
        if len(labels) > _MAX_LISTED_CODES:
            form += f"; or another from /api/v1/parameters/{parameter.number}"
    return f"{form}. N/A if it does not apply." + (
        " Copy the row for each further value." if parameter.repeats else ""
    )
