"""Filters a set of changes, and returns them as a page or a table."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial
from typing import Literal
from uuid import UUID

from fastapi import Request
from fastapi.responses import StreamingResponse
from pydantic import Field

from rinf_chassis.admission import admit, checkpoint, run_in_thread
from rinf_chassis.db.database import Database
from rinf_chassis.http.lists import Paging
from rinf_chassis.http.problems import Problem
from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.differences import DifferenceKind
from rinf_contracts.differences.views import ChangedElement, Days, DifferenceSummary, StatedValue
from rinf_contracts.network import REFERENCE_TAG, TOPOLOGY_KINDS, Kind, describe
from rinf_contracts.successions import Succession, SuccessionView
from rinf_contracts.topology.fields import FIELDS
from rinf_query.api.datasets.versions.models import Changes
from rinf_query.api.datasets.versions.titles import add_titles
from rinf_query.api.datasets.versions.workloads import CHANGE_LISTS, SECONDS_PER_CHANGE
from rinf_query.api.export_files import export_file
from rinf_query.api.workloads import EXPORTS, SECONDS_PER_ROW
from rinf_query.tables.history.change_rows import ChangeRow
from rinf_spreadsheets.writer import MEDIA_TYPES, Cell, Table, TableFormat, write_table

_COLUMNS = (
    *("element", "id", "line", "start", "end", "part", "change", "parameter", "name"),
    *("before", "after", "valid_from", "valid_until", "in_words"),
)
_SECONDS_PER_LOADED_CHANGE = 1e-5
_TABLE_ROWS_PER_CHANGE = 3


class ChangeFilter(Paging):
    change: list[DifferenceKind] = Field(
        default=[], description="Keep to elements with this kind of change. It may be repeated."
    )
    kind: list[Kind] = Field(
        default=[],
        description="Keep to this kind of element, such as `section` or `switch`. It may be repeated.",
    )
    point: str | None = Field(default=None, description="Keep to this point and the sections that end there.")
    line: str | None = Field(default=None, description="Keep to the sections of this line.")
    parameter: str | None = Field(
        default=None,
        description="Keep to one parameter: its number, XML ID or vocabulary property. Or to a field of the "
        "track-level network, such as `navigability`, or to `NetReference`.",
    )
    format: Literal["json", "csv", "xlsx"] = Field(
        default="json", description="`csv` and `xlsx` have a row for every difference, and are not paged."
    )

    def select(self, rows: Sequence[ChangeRow]) -> tuple[list[ChangeRow], set[str] | None]:
        """Return the matching rows, with the track-level network last, and the parameters to keep to."""
        wanted = self.parameters(rows)
        found = (row for row in rows if self.matches(row) and (wanted is None or wanted & {*row.parameters}))
        return sorted(found, key=lambda row: row.kind in TOPOLOGY_KINDS), wanted

    def matches(self, row: ChangeRow) -> bool:
        if (self.change and row.change not in self.change) or (self.kind and row.kind not in self.kind):
            return False
        if self.point is None and self.line is None:
            return True
        kind, identity = row.key
        if kind in TOPOLOGY_KINDS:
            return False
        names = [name.strip() for name in identity]
        lines, points = (names[:1], names[1:]) if kind is Kind.SECTION else ([], names)
        return (self.point is None or self.point.strip() in points) and (
            self.line is None or self.line.strip() in lines
        )

    def parameters(self, rows: Iterable[ChangeRow]) -> set[str] | None:
        if self.parameter is None:
            return None
        name = self.parameter.strip()
        known = {parameter.number for parameter in load_catalogue().find(name)}
        known |= {
            each.tag for kind in TOPOLOGY_KINDS for each in FIELDS[kind] if name in (each.key, each.tag)
        }
        if known:
            return known
        if name == REFERENCE_TAG or any(name in row.parameters for row in rows):
            return {name}
        raise Problem(422, "unknown-parameter", f"There is no parameter {name!r}. /parameters lists them.")


@dataclass(frozen=True)
class VersionDiff:
    dataset: str
    from_version: int | None
    to_version: int | None
    day: date
    """When the changes were made."""
    source: Sequence[ChangeRow] | UUID
    """The changes, or the submission whose recorded changes they are."""
    successions: Sequence[Succession] = ()

    async def respond(
        self, request: Request, database: Database, query: ChangeFilter
    ) -> Changes | StreamingResponse:
        count = await self._count(database)
        if query.format == "json":
            cost = count * _SECONDS_PER_LOADED_CHANGE + min(count, query.limit) * SECONDS_PER_CHANGE
            async with admit(request, CHANGE_LISTS, cost):
                changes = await run_in_thread(self._page, request, await self._load(database), query)
                await add_titles(database, changes.items, self.dataset, self.to_version)
                return changes
        cost = count * (SECONDS_PER_CHANGE + _TABLE_ROWS_PER_CHANGE * SECONDS_PER_ROW[query.format])
        async with admit(request, EXPORTS, cost) as slot:
            rows, wanted = await run_in_thread(query.select, await self._load(database))
            write = partial(_write_changes, rows, wanted, self.day, self.successions, query.format)
            return await export_file(
                slot, write, f"changes-{self.dataset}.{query.format}", MEDIA_TYPES[query.format]
            )

    async def _count(self, database: Database) -> int:
        if not isinstance(self.source, UUID):
            return len(self.source)
        query = "SELECT count(*) FROM history.changes WHERE submission = $1"
        return int(await database.pool.fetchval(query, self.source))

    async def _load(self, database: Database) -> Sequence[ChangeRow]:
        if not isinstance(self.source, UUID):
            return self.source
        rows = await database.pool.fetch(
            f"SELECT {', '.join(ChangeRow._fields)} FROM history.changes WHERE submission = $1 ORDER BY kind, identity",
            self.source,
        )
        return [ChangeRow(*row) for row in rows]

    def _page(self, request: Request, all_rows: Sequence[ChangeRow], query: ChangeFilter) -> Changes:
        rows, wanted = query.select(all_rows)
        items = list(
            _views(rows[query.offset : query.offset + query.limit], wanted, self.day, self.successions)
        )
        return Changes(
            **dict(query.page(request, items, len(rows))),
            dataset=self.dataset,
            from_version=self.from_version,
            to_version=self.to_version,
            summary=DifferenceSummary.of((row.kind, row.change) for row in all_rows),
        )


def _views(
    rows: Iterable[ChangeRow], wanted: set[str] | None, day: date, successions: Sequence[Succession]
) -> Iterator[ChangedElement]:
    for row in rows:
        checkpoint()
        differences = [found for found in row.read() if wanted is None or found.parameter in wanted]
        view = ChangedElement.of(row.key, differences, today=day)
        view.change = DifferenceKind(row.change)
        if row.kind not in TOPOLOGY_KINDS:
            view.explain(SuccessionView.of(row.key.identity, successions))
        yield view


def _write_changes(
    rows: Sequence[ChangeRow],
    wanted: set[str] | None,
    day: date,
    successions: Sequence[Succession],
    format: TableFormat,
) -> Iterable[bytes]:
    cells = (line for element in _views(rows, wanted, day, successions) for line in _table_rows(element))
    return write_table(Table("Changes", _COLUMNS, cells), format)


def _table_rows(element: ChangedElement) -> Iterator[tuple[Cell, ...]]:
    for difference in element.differences:
        yield (
            *(element.element, element.id, element.line, element.start, element.end),
            ", ".join(describe(step.kind, [step.id] if step.id else []) for step in difference.path),
            *(difference.kind.value, difference.parameter, difference.name),
            _cell(difference.before, difference.valid_before),
            _cell(difference.after, difference.valid_after),
            *(str(day or "") for day in (difference.days.valid_from, difference.days.valid_until)),
            difference.in_words,
        )


def _cell(values: Iterable[StatedValue], periods: Iterable[Days]) -> str:
    return "; ".join(
        [
            *(value.in_words or value.value or value.applicability for value in values),
            *(f"{days.valid_from or '…'} to {days.valid_until or '…'}" for days in periods),
        ]
    )
