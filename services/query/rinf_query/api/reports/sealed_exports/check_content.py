"""A check as JSON, as sheets and as pages, with its assessments and the decision if it is signed off."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from uuid import UUID

from pydantic import JsonValue

from rinf_contracts.seals import Signatory
from rinf_query.api.reports.check_report import basis_of, row_blocks, verdict_blocks, verdict_explained
from rinf_query.api.reports.itinerary import route_facts, route_title
from rinf_query.api.reports.pdf.document import (
    Band,
    Block,
    Column,
    FactList,
    Heading,
    Paragraph,
    PdfGrid,
    Styled,
    Text,
    versions_in_words,
)
from rinf_query.api.reports.sealed_exports.contents import RouteContent
from rinf_query.api.reports.what_to_do import step_blocks, step_table, steps_of
from rinf_query.planning.assessments.models import Assessment
from rinf_query.planning.checks.models import RouteCheck
from rinf_spreadsheets.writer import Cell, Table

_STRETCH_FIELDS = (
    "outcome", "where", "from_km", "to_km", "from_name", "to_name", "track_value", "vehicle_value", "reason",
    "register_outcome", "register_reason",
)  # fmt: skip
_ASSESSMENT_COLUMNS = (Column("Item", 2.5), Column("As recorded", 11))
_OWN_JUDGEMENT = (
    "Each is the undertaking’s own judgement. The register has recorded it, and has not checked it."
)


@dataclass(frozen=True)
class CheckContent:
    check: RouteCheck
    train: str
    assessments: Sequence[Assessment] = ()
    """All that count in the check. The documents number them in this order."""
    signatory: Signatory | None = None
    kind = "check"

    @property
    def title(self) -> str:
        return f"{self.train}: {route_title(self.check.route)}"

    @property
    def dataset_versions(self) -> dict[str, int]:
        return self.check.dataset_versions

    @property
    def decision(self) -> str | None:
        if self.signatory is None:
            return None
        terms = ", under the conditions for the driver" if self.check.next_steps.conditions else ""
        return f"The train may run this route{terms}. This rests on the data valid on {self.check.route.on}."

    def members(self) -> dict[str, JsonValue]:
        return {
            "decision": self.decision,
            "result": self.check.model_dump(mode="json"),
            "assessments": [each.model_dump(mode="json") for each in self.assessments],
        }

    def tables(self) -> Sequence[Table]:
        check, ids = self.check, self._assessment_ids
        verdict = [("Verdict", check.verdict.value), ("Meaning", verdict_explained(check))]
        facts = [(name, str(value)) for name, value in [*self._signing(), *self._facts()]]
        checks = [
            (
                *(row.number, row.name, row.outcome.value, row.rule, ", ".join(row.parameters)),
                *(row.register_outcome.value, basis_of(row, ids)),
            )
            for row in check.rows
        ]
        stretches: list[Sequence[Cell]] = [
            (
                *(row.number, row.name, *map(part.model_dump(mode="json").get, _STRETCH_FIELDS)),
                *(basis_of(part, ids), "\n".join(part.conditions)),
            )
            for row in check.rows
            for part in row.stretches
        ]
        assessed = [
            (number, each.row, each.row_name, *item)
            for number, each in enumerate(self.assessments, 1)
            for item in _particulars(each)
        ]
        columns = ["number", "check", "outcome", "rule", "parameters", "register_outcome", "rests_on"]
        return [
            Table("Verdict", ["Item", "Value"], [*verdict, *facts]),
            step_table(steps_of(check), [("Verdict", check.verdict.value), *self._signing()]),
            Table("Checks", columns, checks),
            Table("Stretches", ["number", "check", *_STRETCH_FIELDS, "rests_on", "conditions"], stretches),
            *[Table("Assessments", ["assessment", "number", "check", "item", "value"], assessed)]
            * bool(assessed),
            *RouteContent(check.route).itinerary_tables(),
        ]

    def blocks(self) -> Iterator[Block]:
        yield from verdict_blocks(self.check)
        yield FactList([*((name, Styled(text, "strong")) for name, text in self._signing()), *self._facts()])
        yield from step_blocks(steps_of(self.check))
        yield from self._assessment_blocks()
        yield from row_blocks(self.check, self._assessment_ids)
        yield from RouteContent(self.check.route).itineraries()

    @property
    def _assessment_ids(self) -> list[UUID]:
        return [each.id for each in self.assessments]

    def _signing(self) -> list[tuple[str, str]]:
        return (
            [("Decision", str(self.decision)), ("Signed off by", str(self.signatory))]
            if self.signatory
            else []
        )

    def _facts(self) -> list[tuple[str, Text]]:
        return [
            ("Train", self.train),
            *route_facts(self.check.route),
            ("Datasets", versions_in_words(self.dataset_versions)),
            ("Fingerprint", self.check.fingerprint),
        ]

    def _assessment_blocks(self) -> Iterator[Block]:
        if not self.assessments:
            return
        rows: list[Sequence[Text] | Band] = []
        for number, each in enumerate(self.assessments, 1):
            rows.append(Band(f"Assessment {number}", f"check {each.row}: {each.row_name}"))
            rows += _particulars(each)
        yield Heading("The undertaking’s own assessments")
        yield Paragraph(_OWN_JUDGEMENT)
        yield PdfGrid(_ASSESSMENT_COLUMNS, rows)


def _particulars(assessment: Assessment) -> Iterator[tuple[str, str]]:
    author, evidence = assessment.author, assessment.evidence
    yield "Verdict", assessment.outcome.replace("_", " ")
    yield from (("Condition", condition) for condition in assessment.conditions)
    yield "Reason", assessment.reason
    yield "Vehicle", assessment.vehicle_name
    yield "Scope", assessment.scope.in_words
    by = ", ".join(filter(None, (author.name or "An erased user", author.organisation)))
    yield "Author", f"{by}, on {assessment.created_at:%Y-%m-%d}"
    yield "Valid until", str(assessment.valid_until or "no end date")
    yield "Evidence", f"{evidence.name} ({evidence.size:,} bytes)" if evidence else "none"
    if evidence:
        yield "Its SHA-256", evidence.sha256
    yield "Id", str(assessment.id)
