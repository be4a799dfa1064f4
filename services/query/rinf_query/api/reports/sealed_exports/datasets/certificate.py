"""Gathers what a certificate states: the version in force at a time, its files, completeness and findings."""

from datetime import UTC, date, datetime, time
from typing import Self

from fastapi import Request
from pydantic import BaseModel, Field, model_validator

from rinf_chassis.admission import admit
from rinf_chassis.auth import Caller
from rinf_chassis.db.database import Database
from rinf_contracts.events import DATASET_NAME
from rinf_contracts.summaries import Counts
from rinf_query.api.datasets.api import fetch_dataset
from rinf_query.api.datasets.quality.api import quality_report
from rinf_query.api.datasets.quality.report import Completeness, RuleCount, Validity
from rinf_query.api.datasets.work_list.counts import count_findings
from rinf_query.api.datasets.work_list.models import HarmCount
from rinf_query.api.reports.sealed_exports.datasets.lineage import Lineage, fetch_lineage
from rinf_query.api.workloads import EXPORTS
from rinf_query.tables.history.availability import wait_for_history
from rinf_query.tables.moments import KnownAtQuery, Moment
from rinf_query.tables.submissions.merged_values import MAX_NAMED_UPDATES

_SECONDS_PER_FINDING = 2e-5
_STANDING = """
    SELECT purged, CASE WHEN known_until <= $4 THEN known_until END AS superseded_at, (
        SELECT min(version) FROM history.versions WHERE dataset = $1 AND version < $2 AND known_until > $3
    ) AS first_of_day
    FROM history.versions WHERE dataset = $1 AND version = $2
"""


class CertificateRequest(KnownAtQuery):
    dataset: str = Field(pattern=DATASET_NAME, description="The dataset's name.")
    on: date | None = Field(
        default=None,
        description="The day to certify: that of `known_at`, or today, by default. "
        "Without `known_at`, the version is the one in force at its end, in UTC.",
    )

    @model_validator(mode="after")
    def _has_come(self) -> Self:
        day = self.known_at.date() if self.known_at else self.on
        if day and day > datetime.now(UTC).date():
            raise ValueError(
                f"the version in force on {day} is not known yet. Give today, in UTC, or an earlier day"
            )
        return self

    def moment_at(self, now: datetime) -> Moment:
        asked = self.known_at or datetime.combine(self.on or now.date(), time.max, UTC)
        instant = min(asked, now)
        return Moment(self.on or instant.date()).as_known_at(instant)


class Certificate(BaseModel):
    dataset: str
    version: int
    known_at: datetime
    on: date
    published_at: datetime
    superseded_at: datetime | None
    first_version_of_day: int | None
    """Set if earlier versions were in force on the day of `known_at` too."""
    counts: Counts
    files: Lineage
    validity: Validity | None = None
    completeness: Completeness | None = None
    findings: list[RuleCount] | None = None
    findings_by_harm: list[HarmCount] | None = None
    """Parts the open from the accepted. Only in a manager's certificate, since acceptances are private."""
    not_known: list[str] = []
    """What the certificate cannot state, and why."""


async def gather_certificate(request: Request, caller: Caller, asked: CertificateRequest) -> Certificate:
    """Read everything from history at one instant, so that a version published meanwhile changes nothing."""
    database: Database = request.app.state.heavy_database
    name, now = asked.dataset, datetime.now(UTC)
    moment = asked.moment_at(now)
    assert moment.known_at
    await wait_for_history(database, [name], until=now)
    dataset = await fetch_dataset(database, name, moment)
    midnight = datetime.combine(moment.known_at.date(), time.min, UTC)
    [standing] = await database.pool.fetch(_STANDING, name, dataset.version, midnight, now)
    certificate = Certificate(
        dataset=name,
        version=dataset.version,
        known_at=moment.known_at,
        on=moment.on,
        published_at=dataset.published_at,
        superseded_at=standing["superseded_at"],
        first_version_of_day=standing["first_of_day"],
        counts=dataset.counts,
        files=await fetch_lineage(database, name, dataset.version, dataset.submission),
    )
    if not standing["purged"]:
        report = await quality_report(request, database, name, moment)
        certificate.validity, certificate.completeness = report.validity, report.completeness
        certificate.findings = report.findings
        if caller.manages(name):
            async with admit(
                request, EXPORTS, sum(each.count for each in report.findings) * _SECONDS_PER_FINDING
            ):
                certificate.findings_by_harm = await count_findings(database, name, moment)
    certificate.not_known = gaps_in(certificate)
    return certificate


def gaps_in(certificate: Certificate) -> list[str]:
    files, gaps = certificate.files, []
    if certificate.completeness is None:
        gaps.append(
            "Completeness and findings are not known: the version's content was purged after its retention period."
        )
    if lost := sum(
        not each.sha256 for each in (files.full_file, *files.merged_updates, *files.later_updates)
    ):
        gaps.append(
            f"The hash of {lost:,} of the files is not known: the archive does not hold them at present."
        )
    if len(files.merged_updates) >= MAX_NAMED_UPDATES:
        gaps.append(
            f"More updates may have been merged into the full file than the {MAX_NAMED_UPDATES:,} listed."
        )
    if files.unlisted_updates:
        gaps.append(
            f"The first {files.unlisted_updates:,} updates after the full file are not listed: "
            f"a certificate holds the last {len(files.later_updates):,}."
        )
    return gaps
