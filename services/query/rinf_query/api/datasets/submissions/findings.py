"""The query and the downloads that every list of findings shares."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any, Literal
from uuid import UUID

import msgspec
from fastapi import Request
from fastapi.responses import StreamingResponse
from pydantic import Field

from rinf_chassis.admission import Slot, admit
from rinf_chassis.db.database import Database
from rinf_chassis.http.lists import Page, Paging
from rinf_compatibility.harms import Harm, harm_of, rank
from rinf_contracts.findings import FindingGroup, Severity
from rinf_contracts.records import decompress
from rinf_query.api.export_files import export_file
from rinf_query.api.workloads import EXPORTS, SECONDS_PER_ROW
from rinf_query.tables.submissions.findings import findings_table
from rinf_query.tables.submissions.status import FindingSummary
from rinf_spreadsheets.writer import MEDIA_TYPES, TableFormat, write_table

TABLE_RESPONSES: dict[int | str, dict[str, Any]] = {
    200: {"content": {media_type: {} for media_type in MEDIA_TYPES.values()}}
}


class FindingFilter(Paging):
    rule: str | None = Field(default=None, description="Keep to the rule with this id.")
    severity: Severity | None = Field(default=None, description="Keep to errors, or to warnings.")
    harm: list[Harm] = Field(default=[], description="Keep to findings of this harm. May be repeated.")
    format: Literal["json", "csv", "xlsx"] = Field(
        default="json", description="`csv` and `xlsx` have a row for every occurrence, and are not paged."
    )

    def matches(self, group: FindingGroup | FindingSummary) -> bool:
        places = group.occurrences if isinstance(group, FindingGroup) else group.examples
        return (
            self.rule in (None, group.rule)
            and self.severity in (None, group.severity)
            and (not self.harm or harm_of(group.rule, group.severity, places) in self.harm)
        )


async def findings_of_submission(
    request: Request, database: Database, submission: UUID, query: FindingFilter
) -> Page[FindingSummary] | StreamingResponse:
    of_submission = "FROM findings WHERE submission = $1 ORDER BY position"
    rows = await database.pool.fetch(f"SELECT summary {of_submission}", submission)
    summaries = list(filter(query.matches, (FindingSummary.model_validate_json(row[0]) for row in rows)))
    if query.format == "json":
        summaries.sort(key=lambda each: rank(each.rule, each.severity, each.harm, each.count))
        return query.slice(request, summaries)
    cost = sum(each.count for each in summaries) * SECONDS_PER_ROW[query.format]
    async with admit(request, EXPORTS, cost) as slot:
        rows = await request.app.state.heavy_database.pool.fetch(
            f"SELECT complete {of_submission}", submission
        )
        return await export_findings(slot, partial(_decode, [row[0] for row in rows]), query, str(submission))


async def export_findings(
    slot: Slot, load: Callable[[], Iterable[FindingGroup]], query: FindingFilter, name: str
) -> StreamingResponse:
    """Return the matching groups as a table. `load` must be picklable."""
    assert query.format != "json"
    write = partial(_write_findings, load, query, query.format)
    return await export_file(slot, write, f"findings-{name}.{query.format}", MEDIA_TYPES[query.format])


def _decode(stored: list[bytes]) -> Iterator[FindingGroup]:
    return (msgspec.json.decode(decompress(each), type=FindingGroup) for each in stored)


def _write_findings(
    load: Callable[[], Iterable[FindingGroup]], query: FindingFilter, format: TableFormat
) -> Iterator[bytes]:
    return write_table(findings_table(filter(query.matches, load())), format)
