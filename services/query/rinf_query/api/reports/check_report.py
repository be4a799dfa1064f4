"""Lays out a compatibility check as PDF blocks: its verdict, the 45 checks, and the findings, worst first."""

from collections.abc import Iterator, Sequence
from uuid import UUID

from rinf_compatibility import CheckOutcome, RowResult, StretchResult
from rinf_contracts.vehicles import Train
from rinf_query.api.reports.pdf.document import (
    Band,
    Banner,
    Block,
    Column,
    Heading,
    Paragraph,
    PdfGrid,
    Styled,
    Text,
    Tone,
)
from rinf_query.api.reports.what_to_do import place_in_words
from rinf_query.planning.checks.models import RouteCheck

_STYLES: dict[CheckOutcome, tuple[Tone, str]] = {
    CheckOutcome.INCOMPATIBLE: ("bad", "The train cannot run this route."),
    CheckOutcome.UNKNOWN: (
        "open",
        "Compatibility is not shown: values are missing, or a document must be read.",
    ),
    CheckOutcome.RESTRICTED: ("caution", "The train can run this route under the conditions below."),
    CheckOutcome.COMPATIBLE: ("good", "The train meets every check that applies."),
    CheckOutcome.NOT_APPLICABLE: ("absent", "No check applies."),
}
_CHECK_COLUMNS = (
    Column("No.", 0.8, "right"),
    Column("Check", 3.2),
    Column("Outcome", 2),
    Column("Rests on", 4.9),
    Column("Rule", 6),
)
_STRETCH_COLUMNS = (
    Column("Where", 3),
    Column("Outcome", 1.9),
    Column("Track", 3.8),
    Column("Train", 2.4),
    Column("Reason", 5.2),
)
_MAX_STRETCHES = 100


def train_name(train: Train) -> str:
    coupled = (
        f"{each.count} × " * (each.count > 1) + (each.vehicle.name or "unnamed vehicle")
        for each in train.vehicles
    )
    return train.name or " + ".join(coupled)


def verdict_blocks(check: RouteCheck) -> Iterator[Block]:
    yield Banner(in_words(check.verdict), _STYLES[check.verdict][0], verdict_explained(check))
    if check.runnable_route_found is False:
        yield Paragraph(Styled("No route avoids every incompatible track. This is the plain route.", "bad"))


def verdict_explained(check: RouteCheck) -> str:
    sentences = [_STYLES[check.verdict][1]]
    if check.next_steps.conditions and check.verdict.severity <= CheckOutcome.COMPATIBLE.severity:
        sentences.append("The driver must keep to the conditions below.")
    counts = ", ".join(f"{check.counts[each]} {in_words(each)}" for each in _STYLES if check.counts.get(each))
    sentences.append(f"Of {len(check.rows)} checks: {counts}.")
    if assessed := [row for row in check.rows if any(each.assessment for each in row.stretches)]:
        alone = max((row.register_outcome for row in check.rows), key=lambda outcome: outcome.severity)
        sentences.append(
            f"The undertaking has itself assessed {_numbers(assessed)}. "
            f"Without that, the register finds: {in_words(alone)}."
        )
    if presumed := [row for row in check.rows if row.presumption]:
        sentences.append(f"Conformity is presumed in {_numbers(presumed)}.")
    return " ".join(sentences)


def _numbers(rows: Sequence[RowResult]) -> str:
    return f"check{'s' * (len(rows) > 1)} {', '.join(str(row.number) for row in rows)}"


def row_blocks(check: RouteCheck, assessments: Sequence[UUID]) -> Iterator[Block]:
    yield Heading("The checks of Appendix D1, Regulation (EU) 2019/773")
    yield PdfGrid(
        _CHECK_COLUMNS,
        [
            [str(row.number), row.name, _styled(row.outcome), _basis(row, assessments), row.rule]
            for row in check.rows
        ],
    )
    yield Heading("Findings, the worst first")
    worst_first = sorted(check.rows, key=lambda row: -row.outcome.severity)
    yield PdfGrid(_STRETCH_COLUMNS, [line for row in worst_first for line in _findings(row, assessments)])


def _basis(row: RowResult, assessments: Sequence[UUID]) -> Text:
    basis = basis_of(row, assessments)
    return basis or Styled("the register", "absent")


def basis_of(found: RowResult | StretchResult, assessments: Sequence[UUID]) -> str:
    """Say what an outcome rests on besides the register's values. Assessments are numbered as in `assessments`."""
    stretches = found.stretches if isinstance(found, RowResult) else [found]
    sentences = []
    if used := sorted({assessments.index(id) + 1 for each in stretches for id in each.assessments}):
        own = f"The undertaking’s own assessment{'s' * (len(used) > 1)} {', '.join(map(str, used))}."
        sentences.append(own)
        if found.register_outcome:
            sentences.append(f"The register finds: {in_words(found.register_outcome)}.")
    if found.presumption:
        sentences.append("Presumed, by the manager’s declaration.")
    return " ".join(sentences)


def _findings(row: RowResult, assessments: Sequence[UUID]) -> Iterator[list[Text] | Band]:
    stretches = [
        each
        for each in row.stretches
        if each.outcome is not CheckOutcome.NOT_APPLICABLE or each.assessment or each.presumption
    ]
    if not stretches:
        return
    yield Band(f"{row.number}. {row.name}", in_words(row.outcome))
    stretches.sort(key=lambda each: (-each.outcome.severity, not (each.assessment or each.presumption)))
    for each in stretches[:_MAX_STRETCHES]:
        # An assessment's own reason stands once, with its other particulars.
        why = each.register_reason if each.assessment else each.reason
        reason = " ".join(filter(None, (basis_of(each, assessments), why)))
        yield [
            place_in_words(each, "\n"),
            _styled(each.outcome),
            each.track_value,
            each.vehicle_value,
            reason,
        ]
    if (more := len(stretches) - _MAX_STRETCHES) > 0:
        yield [
            Styled(f"{more:,} more", "absent"),
            "",
            "",
            "",
            Styled("They are in the XLSX and JSON files.", "absent"),
        ]


def _styled(outcome: CheckOutcome) -> Styled:
    return Styled(in_words(outcome), _STYLES[outcome][0])


def in_words(outcome: CheckOutcome) -> str:
    return outcome.value.replace("_", " ")
