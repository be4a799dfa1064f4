"""Lays out a compatibility check as PDF blocks: the verdict, the 45 checks, then the findings, worst first."""

from collections.abc import Iterator

from rinf_compatibility import CheckOutcome, RowResult, StretchResult
from rinf_query.api.reports.itinerary import route_facts
from rinf_query.api.reports.pdf.document import (
    Band,
    Banner,
    Block,
    Column,
    FactList,
    Heading,
    Paragraph,
    PdfGrid,
    Styled,
    Text,
    Tone,
    versions_in_words,
)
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
_CHECK_COLUMNS = (Column("No.", 0.8, "right"), Column("Check", 3.4), Column("Outcome", 2), Column("Rule", 9))
_STRETCH_COLUMNS = (
    Column("Where", 3),
    Column("Outcome", 1.9),
    Column("Track", 4.8),
    Column("Train", 2.4),
    Column("Reason", 3.6),
)
_MAX_STRETCHES = 100


def check_blocks(check: RouteCheck, train: str) -> Iterator[Block]:
    tone, meaning = _STYLES[check.verdict]
    counts = ", ".join(f"{check.counts[each]} {_word(each)}" for each in _STYLES if check.counts.get(each))
    yield Banner(_word(check.verdict), tone, f"{meaning} Of {len(check.rows)} checks: {counts}.")
    versions = versions_in_words(check.dataset_versions)
    yield FactList([("Train", train), *route_facts(check.route), ("Datasets", versions)])
    if check.runnable_route_found is False:
        yield Paragraph(Styled("No route avoids every incompatible track. This is the plain route.", "bad"))
    if blocking := [row.name for row in check.rows if row.outcome is CheckOutcome.INCOMPATIBLE]:
        yield Paragraph(Styled(f"Blocked by: {'; '.join(blocking)}.", "bad"))
    yield Heading("The checks of Appendix D1, Regulation (EU) 2019/773")
    yield PdfGrid(
        _CHECK_COLUMNS, [[str(row.number), row.name, _styled(row.outcome), row.rule] for row in check.rows]
    )
    yield Heading("Findings, the worst first")
    worst_first = sorted(check.rows, key=lambda row: -row.outcome.severity)
    yield PdfGrid(_STRETCH_COLUMNS, [line for row in worst_first for line in _findings(row)])


def _findings(row: RowResult) -> Iterator[list[Text] | Band]:
    stretches = [each for each in row.stretches if each.outcome is not CheckOutcome.NOT_APPLICABLE]
    if not stretches:
        return
    yield Band(f"{row.number}. {row.name}", _word(row.outcome))
    stretches.sort(key=lambda each: -each.outcome.severity)
    for each in stretches[:_MAX_STRETCHES]:
        yield [_where(each), _styled(each.outcome), each.track_value, each.vehicle_value, each.reason]
    if (more := len(stretches) - _MAX_STRETCHES) > 0:
        yield [
            Styled(f"{more:,} more", "absent"),
            "",
            "",
            "",
            Styled("They are in the XLSX and JSON files.", "absent"),
        ]


def _where(stretch: StretchResult) -> str:
    if stretch.from_id == stretch.to_id and stretch.where == "points":
        return f"km {stretch.from_km:,.3f}\nin {stretch.from_name}"
    inside = "points from " if stretch.where == "points" else ""
    return (
        f"km {stretch.from_km:,.3f} – {stretch.to_km:,.3f}\n{inside}{stretch.from_name} to {stretch.to_name}"
    )


def _styled(outcome: CheckOutcome) -> Styled:
    return Styled(_word(outcome), _STYLES[outcome][0])


def _word(outcome: CheckOutcome) -> str:
    return outcome.value.replace("_", " ")
