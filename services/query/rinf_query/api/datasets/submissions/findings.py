"""The query and the downloads that every list of findings shares."""

from collections.abc import Iterable
from typing import Any, Literal
from uuid import UUID

import msgspec
from fastapi import Request
from fastapi.responses import StreamingResponse
from pydantic import Field

from rinf_chassis.db.database import Database
from rinf_chassis.http.downloads import download
from rinf_chassis.http.lists import Page, Paging
from rinf_contracts.findings import FindingGroup, Severity
from rinf_contracts.records import decompress
from rinf_query.tables.submissions.findings import findings_table
from rinf_query.tables.submissions.status import FindingSummary
from rinf_spreadsheets.writer import MEDIA_TYPES, TableFormat, write_table

TABLE_RESPONSES: dict[int | str, dict[str, Any]] = {
    200: {"content": {media_type: {} for media_type in MEDIA_TYPES.values()}}
}


class FindingFilter(Paging):
    rule: str | None = Field(default=None, description="Keep to the rule with this id.")
    severity: Severity | None = Field(default=None, description="Keep to errors, or to warnings.")
    format: Literal["json", "csv", "xlsx"] = Field(
        default="json", description="`csv` and `xlsx` have a row for every occurrence, and are not paged."
    )

    def matches(self, group: FindingGroup | FindingSummary) -> bool:
        return self.rule in (None, group.rule) and self.severity in (None, group.severity)


async def findings_of_submission(
    request: Request, database: Database, submission: UUID, query: FindingFilter
) -> Page[FindingSummary] | StreamingResponse:
    column = "summary" if query.format == "json" else "complete"
    rows = await database.pool.fetch(
        f"SELECT {column} FROM findings WHERE submission = $1 ORDER BY position", submission
    )
    if query.format == "json":
        summaries = (FindingSummary.model_validate_json(row[0]) for row in rows)
        return query.slice(request, list(filter(query.matches, summaries)))
    groups = (msgspec.json.decode(decompress(row[0]), type=FindingGroup) for row in rows)
    return download_findings(filter(query.matches, groups), str(submission), query.format)


def download_findings(groups: Iterable[FindingGroup], name: str, format: TableFormat) -> StreamingResponse:
    content = write_table(findings_table(groups), format)
    return download(content, f"findings-{name}.{format}", MEDIA_TYPES[format])
