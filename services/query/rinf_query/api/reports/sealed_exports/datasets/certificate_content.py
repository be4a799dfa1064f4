"""A certificate as JSON, as sheets and as pages."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from math import floor

from pydantic import JsonValue

from rinf_query.api.datasets.quality.report import RuleCount
from rinf_query.api.datasets.quality.workbook import completeness_table, table_of
from rinf_query.api.datasets.work_list.models import HarmCount
from rinf_query.api.reports.pdf.document import Block, Column, FactList, Heading, Paragraph, PdfGrid, Styled
from rinf_query.api.reports.sealed_exports.datasets.certificate import Certificate
from rinf_query.api.reports.sealed_exports.datasets.lineage import Lineage, SourceFile
from rinf_spreadsheets.writer import Table

_MAX_PRINTED_UPDATES = 200
_NOT_KNOWN = "not known"
_SCOPE = (
    "This certificate states what the register held. It does not state that the data matches the infrastructure. "
    "Completeness is measured by the parameters and deadlines that the register knows on the day of issue."
)


@dataclass(frozen=True)
class CertificateContent:
    certificate: Certificate
    kind = "certificate"

    @property
    def title(self) -> str:
        return f"{self.certificate.dataset}, version {self.certificate.version}, on {self.certificate.on}"

    @property
    def dataset_versions(self) -> dict[str, int]:
        return {self.certificate.dataset: self.certificate.version}

    @property
    def printed_rows(self) -> int:
        stated = self.certificate
        parameters = len(stated.completeness.parameters) if stated.completeness else 0
        return parameters + min(len(_updates(stated.files)), _MAX_PRINTED_UPDATES)

    def members(self) -> dict[str, JsonValue]:
        return {"result": self.certificate.model_dump(mode="json")}

    def tables(self) -> Sequence[Table]:
        stated = self.certificate
        notes = [("Note", each) for each in (*self._cautions(), _SCOPE)]
        files = sorted([stated.files.full_file, *_updates(stated.files)], key=lambda each: each.version)
        return [
            Table("Certificate", ["Item", "Value"], [*self._facts(), *notes]),
            table_of("Files", SourceFile, files),
            *([completeness_table(stated.completeness)] if stated.completeness else []),
            *([] if stated.findings is None else [table_of("Findings", RuleCount, stated.findings)]),
            *(
                [table_of("Findings by harm", HarmCount, stated.findings_by_harm)]
                if stated.findings_by_harm
                else []
            ),
        ]

    def blocks(self) -> Iterator[Block]:
        stated = self.certificate
        yield FactList(list(self._facts()))
        yield from (Paragraph(Styled(each, "caution")) for each in self._cautions())
        yield Paragraph(_SCOPE)
        if stated.findings and stated.findings_by_harm:
            yield Heading("Findings by harm")
            yield PdfGrid(
                [Column("Harm", 7), Column("Open", 1, "right"), Column("Accepted", 1, "right")],
                [[each.harm, f"{each.open:,}", f"{each.accepted:,}"] for each in stated.findings_by_harm],
            )
        if stated.findings:
            yield Heading("Findings by rule, open or accepted")
            yield PdfGrid(
                [
                    Column("Rule", 4),
                    Column("Worst harm", 2),
                    Column("Severity", 2),
                    Column("Count", 1, "right"),
                ],
                [[each.rule, each.harm, each.severity, f"{each.count:,}"] for each in stated.findings],
            )
        yield from _update_blocks("Updates that were merged into the full file", stated.files.merged_updates)
        yield from _update_blocks("Updates since the full file", stated.files.later_updates)
        if stated.completeness and stated.completeness.overdue:
            yield Heading("Parameters with overdue values")
            overdue = sorted(stated.completeness.parameters, key=lambda each: -each.overdue)
            yield PdfGrid(
                [
                    Column("Number", 2),
                    Column("Parameter", 6),
                    Column("Given", 1, "right"),
                    Column("Overdue", 1, "right"),
                ],
                [
                    [each.number, each.name, f"{each.given:,}", f"{each.overdue:,}"]
                    for each in overdue
                    if each.overdue
                ],
            )

    def _facts(self) -> Iterator[tuple[str, str]]:
        stated, full = self.certificate, self.certificate.files.full_file
        yield "Dataset", stated.dataset
        yield "Version", f"{stated.version}, in force at {_instant(stated.known_at)}"
        yield "Published", _instant(stated.published_at)
        yield (
            "Superseded",
            _instant(stated.superseded_at) if stated.superseded_at else "Not at the time of issue",
        )
        yield "Made from", _origin(stated.files)
        yield "Full file", f"Version {full.version}, published {_instant(full.published_at)}; {_sender(full)}"
        yield "Its SHA-256", full.sha256 or _NOT_KNOWN
        yield f"Valid on {stated.on}", self._valid()
        yield "Completeness", self._completeness()
        yield "Open findings", self._findings()

    def _valid(self) -> str:
        if (validity := self.certificate.validity) is None:
            return _NOT_KNOWN
        points, sections = validity.operational_points.valid, validity.sections.valid
        return f"Operational points: {points:,}. Sections of line: {sections:,}"

    def _completeness(self) -> str:
        if (completeness := self.certificate.completeness) is None:
            return _NOT_KNOWN
        if completeness.share_of_due is None:
            return "Not measured: no value is due on that day"
        # Rounded down, so that a dataset with a gap never reads as complete.
        percent = (
            min(floor(round(completeness.share_of_due * 1000, 6)), 999 if completeness.overdue else 1000) / 10
        )
        return f"{percent:.1f} % of the due values are given or not applicable. Overdue: {completeness.overdue:,}"

    def _findings(self) -> str:
        if (findings := self.certificate.findings) is None:
            return _NOT_KNOWN
        if (harms := self.certificate.findings_by_harm) is None:
            return f"{sum(each.count for each in findings):,}, counting any that the manager has accepted"
        open, accepted = sum(each.open for each in harms), sum(each.accepted for each in harms)
        return f"{open:,}, besides {accepted:,} that the manager has accepted" if accepted else f"{open:,}"

    def _cautions(self) -> Iterator[str]:
        stated = self.certificate
        if first := stated.first_version_of_day:
            earlier = (
                f"Version {first} was"
                if first == stated.version - 1
                else f"Versions {first} to {stated.version - 1} were"
            )
            yield f"{earlier} in force earlier on {stated.known_at.date()}."
        if stated.validity and stated.validity.message:
            yield stated.validity.message
        yield from stated.not_known


def _updates(files: Lineage) -> list[SourceFile]:
    return [*files.merged_updates, *files.later_updates]


def _origin(files: Lineage) -> str:
    merged, later = len(files.merged_updates), len(files.later_updates) + files.unlisted_updates
    if not files.merged_values and not later:
        return "The full file alone"
    return f"The full file and partial updates. Merged into it: {merged:,}. Published after it: {later:,}"


def _update_blocks(heading: str, updates: Sequence[SourceFile]) -> Iterator[Block]:
    if not updates:
        return
    yield Heading(heading)
    if len(updates) > _MAX_PRINTED_UPDATES:
        yield Paragraph(
            f"The last {_MAX_PRINTED_UPDATES} of {len(updates):,}. The XLSX and JSON files hold them all."
        )
    yield PdfGrid(
        [Column("Version", 1.1, "right"), Column("Published", 1.7), Column("By", 2.4), Column("SHA-256", 8)],
        [
            [str(each.version), _instant(each.published_at), _sender(each), each.sha256 or _NOT_KNOWN]
            for each in updates[-_MAX_PRINTED_UPDATES:]
        ],
    )


def _sender(file: SourceFile) -> str:
    sender = file.organisation or "an organisation whose name is not known"
    return f"{sender}, approved by a second user" if file.approved else sender


def _instant(time: datetime) -> str:
    return f"{time.astimezone(UTC):%Y-%m-%d %H:%M:%S} UTC"
