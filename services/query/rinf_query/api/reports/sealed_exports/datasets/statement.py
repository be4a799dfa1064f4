"""The network statement as JSON, as sheets and as pages."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from fastapi import Request
from pydantic import Field, JsonValue

from rinf_chassis.admission import admit
from rinf_contracts.events import DATASET_NAME
from rinf_query.api.datasets.api import fetch_dataset
from rinf_query.api.reports.api import fetch_statement
from rinf_query.api.reports.network_statement import NetworkSummary, StatementSource, statement_blocks
from rinf_query.api.reports.pdf.document import Block
from rinf_query.api.workloads import DOCUMENTS
from rinf_query.tables.moments import MomentQuery
from rinf_spreadsheets.writer import Table

_SECONDS_PER_FETCHED_SECTION = 2e-5


class StatementRequest(MomentQuery):
    dataset: str = Field(pattern=DATASET_NAME, description="The dataset's name.")


@dataclass(frozen=True)
class StatementContent:
    source: StatementSource
    kind = "network_statement"

    @property
    def title(self) -> str:
        return f"The infrastructure of {self.source.dataset} on {self.source.on}"

    @property
    def dataset_versions(self) -> dict[str, int]:
        return {self.source.dataset: self.source.version}

    def members(self) -> dict[str, JsonValue]:
        listed: dict[str, JsonValue] = {
            table.title.lower().replace(" ", "_"): [
                {
                    name: cell if isinstance(cell, int | float | None) else str(cell)
                    for name, cell in zip(table.columns, row, strict=True)
                }
                for row in table.rows
            ]
            for table in self._network.tables()
        }
        return {"result": {"on": str(self.source.on), "note": self.source.note, **listed}}

    def tables(self) -> Sequence[Table]:
        note = [("Note", self.source.note)] if self.source.note else []
        return [
            Table("Statement", ["Item", "Value"], [("Valid on", str(self.source.on)), *note]),
            *self._network.tables(),
        ]

    def blocks(self) -> Iterator[Block]:
        return statement_blocks(self.source, self._network)

    @cached_property
    def _network(self) -> NetworkSummary:
        return NetworkSummary(self.source.elements())


async def statement_content(request: Request, asked: StatementRequest) -> tuple[StatementContent, int]:
    """Return the statement, and its number of sections."""
    database = request.app.state.heavy_database
    moment = await asked.moment(database, asked.dataset)
    sections = (await fetch_dataset(database, asked.dataset, moment)).counts.sections
    async with admit(request, DOCUMENTS, sections * _SECONDS_PER_FETCHED_SECTION):
        return StatementContent(await fetch_statement(database, asked.dataset, moment)), sections
