"""The quality report as the sheets of a workbook."""

from collections.abc import Iterable, Iterator

from pydantic import BaseModel

from rinf_query.api.datasets.quality.report import (
    BorderPoint,
    Completeness,
    Kilometres,
    NetworkPart,
    ParameterCompleteness,
    QualityReport,
    RuleCount,
    ValidityCounts,
)
from rinf_spreadsheets.writer import Cell, Table, write_xlsx


def write_workbook(report: QualityReport) -> bytes:
    validity = {
        "operational_points": report.validity.operational_points,
        "sections": report.validity.sections,
    }
    measured = [
        (name, *_cells(each))
        for name, values in report.interoperability
        if isinstance(values, list)
        for each in values
    ]
    tables = (
        Table("Summary", ["Item", "Value"], _summary(report)),
        completeness_table(report.completeness),
        table_of("Findings", RuleCount, report.findings),
        Table(
            "Validity",
            ["elements", *ValidityCounts.model_fields],
            [(name, *_cells(counts)) for name, counts in validity.items()],
        ),
        table_of("Disconnected parts", NetworkPart, report.connectivity.disconnected_parts),
        table_of("One-sided border points", BorderPoint, report.one_sided_border_points),
        Table("Interoperability", ["characteristic", *Kilometres.model_fields], measured),
    )
    return b"".join(write_xlsx(*tables))


def completeness_table(completeness: Completeness) -> Table:
    return table_of("Completeness", ParameterCompleteness, completeness.parameters)


def table_of(title: str, shape: type[BaseModel], items: Iterable[BaseModel]) -> Table:
    """Return a sheet with a column for each field of `shape`, named as in the JSON."""
    return Table(title, list(shape.model_fields), [_cells(each) for each in items])


def _cells(item: BaseModel) -> list[Cell]:
    return [_cell(value) for _, value in item]


def _cell(value: object) -> Cell:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return ", ".join(value)
    return value if isinstance(value, int | float | None) else str(value)


def _summary(report: QualityReport) -> Iterator[tuple[str, Cell]]:
    yield "Dataset", report.dataset
    yield "Version", report.version
    yield "Valid on", str(report.on)
    if report.validity.message:
        yield "Note", report.validity.message
    yield "Share of due values given", report.completeness.share_of_due
    yield "Overdue values", report.completeness.overdue
    yield "Findings", sum(each.count for each in report.findings)
    yield "Separate networks", report.connectivity.parts
    yield "Points on no section", report.connectivity.points_on_no_section
    yield "One-sided border points", len(report.one_sided_border_points)
    yield "Line km", report.interoperability.line_km
    yield "Track km", report.interoperability.track_km
