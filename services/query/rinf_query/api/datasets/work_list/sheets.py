"""Builds the template that mends findings: the values that they are about, each with what is wrong."""

from collections.abc import Iterator, Sequence
from itertools import islice

from msgspec.structs import replace

from rinf_chassis.http.problems import Problem
from rinf_contracts.catalogue import Parameter, load_catalogue
from rinf_contracts.network import Part
from rinf_query.api.datasets.templates.requested import MAX_ROWS
from rinf_query.api.datasets.templates.rows import COLUMNS, Cells, UpdateTemplate, write_rows
from rinf_query.api.datasets.work_list.places import Found, StoredElements, editable_parameter, located
from rinf_spreadsheets.writer import TableFormat

_ABSENT = "absent"
_AFTER_UNIT = COLUMNS.index("unit") + 1
_COLUMNS = (*COLUMNS[:_AFTER_UNIT], "notes", *COLUMNS[_AFTER_UNIT:])


def write_mending_sheet(
    findings: Sequence[Found], elements: StoredElements, version: int, format: TableFormat
) -> Iterator[bytes]:
    rows = list(islice(_rows(findings, elements, version, format), MAX_ROWS + 1))
    if not rows:
        raise Problem(
            422,
            "no-sheet",
            "No change of a value in a sheet mends these findings. Mend them in a whole file, or in a JSON update.",
        )
    if len(rows) > MAX_ROWS:
        advice = "Narrow it with group, line or point."
        raise Problem(422, "template-too-large", f"The sheet would have over {MAX_ROWS:,} rows. {advice}")
    return write_rows(rows, _COLUMNS, format)


def _rows(
    findings: Sequence[Found], elements: StoredElements, version: int, format: TableFormat
) -> Iterator[Cells]:
    template = UpdateTemplate(load_catalogue(), version, format=format)
    for part, place, own in located(filter(editable_parameter, findings), elements, template):
        by_parameter: dict[Parameter, list[Found]] = {}
        for found in own:
            if parameter := editable_parameter(found):
                by_parameter.setdefault(parameter, []).append(found)
        for parameter, about in by_parameter.items():
            notes = dict.fromkeys(text for each in about for text in (each.message, each.occurrence.detail))
            for row in _rows_of(parameter, part, place, version):
                yield row | {"notes": " ".join(filter(None, notes))}


def _rows_of(parameter: Parameter, part: Part, place: Cells, version: int) -> list[Cells]:
    """Return a row for each of the parameter's entries, since the fault may lie in any, or one to fill in."""
    template = UpdateTemplate(load_catalogue(), version, [parameter.number])
    absent: Cells = {"parameter": parameter.number, "parameter_name": parameter.name, "unit": parameter.unit}
    rows = [row | place for row in template.rows([replace(part, parts=[])])]
    return rows or [place | absent | {"value": _ABSENT, "current_value": _ABSENT}]
