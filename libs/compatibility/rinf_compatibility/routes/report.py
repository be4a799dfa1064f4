"""Checks a train against a route."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import groupby, islice
from operator import itemgetter

from pydantic import TypeAdapter

from rinf_compatibility.evaluator import Findings, RowFinding
from rinf_compatibility.facts import parameters_on
from rinf_compatibility.gaps import GapKind, union
from rinf_compatibility.results import SEVERITY, CheckOutcome, CheckResult, RowResult, StretchResult
from rinf_compatibility.routes.next_steps import next_steps_of
from rinf_compatibility.routes.route_findings import RouteFindings, find_on_route, verdict_among
from rinf_compatibility.routes.rulings import Ruling
from rinf_compatibility.routes.stretches import PointStretch, RouteStretch, SectionStretch
from rinf_compatibility.rows import ROWS, CheckRow
from rinf_contracts.vehicles import Train

# A long route has thousands, and making their models in one call takes half the time.
_STRETCHES = TypeAdapter(list[StretchResult])


def check_route(
    train: Train, stretches: Sequence[RouteStretch], rulings: Sequence[Ruling] = ()
) -> CheckResult:
    """Check a train against a route, given as stretches in running order: point, section, point and so on."""
    return result_of(find_on_route(train, stretches, rulings))


def result_of(found: RouteFindings) -> CheckResult:
    sections, points = found.sections, found.points
    rows = []
    for row in ROWS:
        results = [_sections_result(sections[a], sections[z], it) for a, z, it in _runs(row, found.on_line)]
        results += [_points_result(points[a], points[z], it) for a, z, it in _runs(row, found.in_points)]
        rows.append(_row_result(row, _STRETCHES.validate_python(results)))
    counts = Counter(row.outcome for row in rows)
    links = [(round(each.from_km, 3), round(each.to_km, 3)) for each in sections if each.link]
    return CheckResult(
        verdict=verdict_among(counts),
        next_steps=next_steps_of(rows, remarks_on(found.train), links),
        counts={outcome: counts[outcome] for outcome in CheckOutcome},
        rows=rows,
    )


def stretches_having(
    found: RouteFindings, outcome: CheckOutcome, *, first_only: bool = False
) -> list[tuple[CheckRow, dict[str, object]]]:
    """Return what `CheckResult.having` would, as fields, without the report. `first_only` keeps one of each row."""
    rows = {row for row, _ in found.having(outcome)}
    # A conflict is rare, and hides nothing worse, so most sections need no evaluation.
    along = found.on_line_having(outcome) if outcome is CheckOutcome.INCOMPATIBLE else found.on_line
    sections, points, most = found.sections, found.points, 1 if first_only else None
    results = []
    for row in (row for row in ROWS if row in rows):
        on_line, in_points = (
            islice((run for run in _runs(row, each) if run[2].outcome is outcome), most)
            for each in (along, found.in_points)
        )
        own = [_sections_result(sections[a], sections[z], it) for a, z, it in on_line]
        own += [_points_result(points[a], points[z], it) for a, z, it in in_points]
        own.sort(key=itemgetter("from_km", "to_km"))
        results += [(each["from_km"], row, each) for each in own[:most]]
    return [(row, each) for _, row, each in sorted(results, key=itemgetter(0))]


def remarks_on(train: Train) -> Iterator[str]:
    if all(coupled.vehicle.hauled for coupled in train.vehicles):
        yield "No vehicle has traction. The check does not cover the locomotive that has to pull or push."


def _runs(row: CheckRow, findings: Sequence[Findings]) -> Iterator[tuple[int, int, RowFinding]]:
    """Yield the first index, the last index and the finding of each run of equal findings."""
    start = 0
    for finding, run in groupby([found.get(row) for found in findings]):
        end = start + len(list(run))
        if finding is not None:
            yield start, end - 1, finding
        start = end


def _sections_result(first: SectionStretch, last: SectionStretch, finding: RowFinding) -> dict[str, object]:
    return {
        "where": "sections",
        "from_km": round(first.from_km, 3),
        "to_km": round(last.to_km, 3),
        "from_id": first.from_id,
        "from_name": first.from_name,
        "to_id": last.to_id,
        "to_name": last.to_name,
        **_fields_of(finding),
    }


def _points_result(first: PointStretch, last: PointStretch, finding: RowFinding) -> dict[str, object]:
    return {
        "where": "points",
        "from_km": round(first.km, 3),
        "to_km": round(last.km, 3),
        "from_id": first.id,
        "from_name": first.name,
        "to_id": last.id,
        "to_name": last.name,
        **_fields_of(finding),
    }


@lru_cache(maxsize=4096)
def _fields_of(finding: RowFinding) -> dict[str, object]:
    def named(kind: GapKind) -> tuple[str, ...]:
        return tuple(dict.fromkeys(gap.name for gap in finding.gaps if gap.kind is kind and gap.name))

    fields = finding._asdict() | {
        "open_to": tuple(kind for kind in GapKind if any(gap.kind is kind for gap in finding.gaps)),
        "missing_fields": named(GapKind.VEHICLE),
        "missing_parameters": named(GapKind.MANAGER),
        "manual_checks": named(GapKind.MANUAL),
    }
    # Most are empty, and a default is quicker to take than a value is to validate.
    return {name: value for name, value in fields.items() if value not in (None, ())}


def _row_result(row: CheckRow, results: list[StretchResult]) -> RowResult:
    outcomes = {CheckOutcome.NOT_APPLICABLE, *(result.outcome for result in results)}
    own = {CheckOutcome.NOT_APPLICABLE, *(result.register_outcome or result.outcome for result in results)}
    assessed = [result for result in results if result.assessment]
    if CheckOutcome.INCOMPATIBLE in outcomes:
        assessed = [result for result in assessed if result.outcome is CheckOutcome.INCOMPATIBLE]
    open_to = union(result.open_to for result in results)
    return RowResult(
        number=row.number,
        id=row.id,
        name=row.name,
        rule=row.rule,
        parameters=list(_parameter_numbers(row)),
        outcome=max(outcomes, key=SEVERITY.__getitem__),
        register_outcome=max(own, key=SEVERITY.__getitem__),
        assessment=max(assessed, key=lambda each: SEVERITY[each.outcome]).assessment if assessed else None,
        presumption=next((result.presumption for result in results if result.presumption), None),
        open_to=[kind for kind in GapKind if kind in open_to],
        stretches=sorted(results, key=lambda result: (result.from_km, result.to_km)),
    )


@cache
def _parameter_numbers(row: CheckRow) -> tuple[str, ...]:
    found = (parameters_on(kind).get(name) for kind in row.on for name in row.reads)
    return tuple(dict.fromkeys(parameter.number for parameter in found if parameter))
