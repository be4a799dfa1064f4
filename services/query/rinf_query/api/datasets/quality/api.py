"""Endpoints for a dataset's standing findings and its quality report."""

from datetime import date
from functools import partial
from typing import Annotated, Literal

from fastapi import Query, Request
from fastapi.responses import StreamingResponse
from pydantic import Field

from rinf_chassis.admission import admit
from rinf_chassis.db.database import Database
from rinf_chassis.http.downloads import download
from rinf_chassis.http.lists import Page
from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import api_router
from rinf_query.api.datasets.api import fetch_dataset
from rinf_query.api.datasets.quality.report import BorderPoint, QualityReport
from rinf_query.api.datasets.quality.report_cache import QualityReportCache
from rinf_query.api.datasets.quality.rule_counts import SECONDS_PER_LISTED_FINDING, count_by_rule
from rinf_query.api.datasets.quality.workbook import write_workbook
from rinf_query.api.datasets.submissions.findings import TABLE_RESPONSES, FindingFilter, export_findings
from rinf_query.api.elements.topology.query import TopologyKind
from rinf_query.api.workloads import EXPORTS, SECONDS_PER_ROW, HeavyDatabase
from rinf_query.tables.moments import Moment, MomentQuery
from rinf_query.tables.submissions.findings import summary_of
from rinf_query.tables.submissions.standing_findings import regroup_findings, unpadded
from rinf_query.tables.submissions.status import FindingSummary
from rinf_spreadsheets.writer import MEDIA_TYPES

router = api_router("Quality")


class StandingFilter(MomentQuery, FindingFilter):
    on: date | None = Field(default=None, description="Changes nothing: findings stand whatever the day.")
    point: str | None = Field(default=None, description="Keep to the operational point with this ID.")
    line: str | None = Field(default=None, description="Keep to the sections of this line.")
    start: str | None = Field(default=None, description="With `line` and `end`, keep to one section.")
    end: str | None = Field(default=None, description="With `line` and `start`, keep to one section.")
    kind: TopologyKind | None = Field(
        default=None, description="With `id`, keep to one element of the track-level network."
    )
    id: str | None = Field(default=None, description="That element's whole ID.")

    def identity_prefix(self) -> str:
        """Return the prefix that the encoded identities of the chosen elements share."""
        if self.kind or self.id is not None:
            if self.kind is None or self.id is None or any((self.point, self.line, self.start, self.end)):
                raise Problem(
                    422, "invalid-request", "Give `kind` with `id`, and no point or section with them."
                )
            return unpadded([self.kind, self.id])
        match self.point, self.line, self.start, self.end:
            case None, None, None, None:
                return ""
            case str(point), None, None, None:
                return unpadded([point])
            case None, str(line), None, None:
                return unpadded([line]).removesuffix("]") + ","
            case None, str(line), str(start), str(end):
                return unpadded([line, start, end])
        raise Problem(
            422, "invalid-request", "Give `point`, or `line`, or `line` with both `start` and `end`."
        )


@router.get("/datasets/{name}/findings", response_model=Page[FindingSummary], responses=TABLE_RESPONSES)
async def list_standing_findings(
    request: Request, name: str, database: HeavyDatabase, query: Annotated[StandingFilter, Query()]
) -> Page[FindingSummary] | StreamingResponse:
    """The findings that hold for the newest version, or held at `known_at`, grouped by cause."""
    moment = await query.moment(database, name)
    version = (await fetch_dataset(database, name, moment)).version
    chosen = f"""
        FROM {moment.standing_findings}
        WHERE dataset = $1 AND unpadded >= $2 AND unpadded < $2 || chr(127) AND rule = coalesce($3, rule)
    """
    arguments = name, query.identity_prefix(), query.rule
    count = await database.pool.fetchval(f"SELECT coalesce(sum(occurrences), 0) {chosen}", *arguments)
    seconds_each = SECONDS_PER_LISTED_FINDING if query.format == "json" else SECONDS_PER_ROW[query.format]
    async with admit(request, EXPORTS, int(count) * seconds_each) as slot:
        rows = await database.pool.fetch(f"SELECT groups {chosen} ORDER BY unpadded, identity", *arguments)
        stored = [row[0] for row in rows]
        if query.format != "json":
            return await export_findings(slot, partial(regroup_findings, stored), query, f"{name}-{version}")
        return query.page(request, *await slot.run(partial(_list_findings, stored, query)))


def _list_findings(stored: list[bytes], query: StandingFilter) -> tuple[list[FindingSummary], int]:
    groups = list(filter(query.matches, regroup_findings(stored)))
    return [summary_of(group) for group in groups[query.offset : query.offset + query.limit]], len(groups)


class QualityQuery(MomentQuery):
    format: Literal["json", "xlsx"] = Field(default="json", description="XLSX has a sheet for each part.")


@router.get(
    "/datasets/{name}/quality",
    response_model=QualityReport,
    responses={200: {"content": {MEDIA_TYPES["xlsx"]: {}}}},
)
async def get_quality_report(
    request: Request, name: str, database: HeavyDatabase, query: Annotated[QualityQuery, Query()]
) -> QualityReport | StreamingResponse:
    """Completeness, findings, validity, connectivity and progress toward interoperability."""
    report = await quality_report(request, database, name, await query.moment(database, name))
    if query.format == "json":
        return report
    rows = len(report.completeness.parameters) + len(report.one_sided_border_points)
    async with admit(request, EXPORTS, rows * SECONDS_PER_ROW["xlsx"]) as slot:
        file = await slot.run(partial(write_workbook, report))
    file_name = f"quality-{name}-{report.version}-{report.on}.xlsx"
    return download([file], file_name, MEDIA_TYPES["xlsx"], size=len(file))


async def quality_report(request: Request, database: Database, name: str, moment: Moment) -> QualityReport:
    reports: QualityReportCache = request.app.state.quality_reports
    await moment.wait_for_neighbours(database, [name])
    version, quality = await reports.get(request, await fetch_dataset(database, name, moment), moment)
    # These two change without a new version, so they are not cached.
    return QualityReport(
        **dict(quality),
        dataset=name,
        version=version,
        findings=await count_by_rule(request, database, name, moment),
        one_sided_border_points=await _find_one_sided(database, name, quality.border_points, moment),
    )


async def _find_one_sided(
    database: Database, name: str, points: list[BorderPoint], moment: Moment
) -> list[BorderPoint]:
    rows = await database.pool.fetch(
        f"""
        SELECT point_id FROM {moment.elements}
        WHERE point_id = ANY($2) AND dataset <> $1 AND valid @> $3::date
        """,
        name,
        [point.id for point in points],
        moment.on,
    )
    shared = {row["point_id"] for row in rows}
    return [point for point in points if point.id not in shared]
