"""Evaluates each section and point of a route. Every verdict comes from here, with or without a report."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from rinf_compatibility.check_inputs import CheckInputs
from rinf_compatibility.evaluator import Evaluator, Findings, RowFinding, evaluator_for
from rinf_compatibility.findings import best_track, blank_track, doubting_rivals, unread, worst_of
from rinf_compatibility.results import SEVERITY, CheckOutcome
from rinf_compatibility.rows import CheckRow
from rinf_compatibility.rulings import Ruling, apply_rulings
from rinf_compatibility.stations import evaluate_point
from rinf_compatibility.stretches import PointStretch, RouteStretch, SectionStretch
from rinf_contracts.vehicles import Train

_BORDER_POINT = "EU"


@dataclass(frozen=True)
class RouteFindings:
    """What a check finds. The findings are shared between checks: copy them before a change."""

    train: Train
    sections: Sequence[SectionStretch]
    on_line: Sequence[Findings]
    """One item for each section."""
    points: Sequence[PointStretch]
    in_points: Sequence[Findings]
    """One item for each point."""

    def distinct(self) -> set[tuple[CheckRow, RowFinding]]:
        """Return what was found anywhere on the route."""
        return {pair for findings in (*self.on_line, *self.in_points) for pair in findings.items()}

    @property
    def verdict(self) -> CheckOutcome:
        return verdict_among(finding.outcome for _, finding in self.distinct())


def verdict_among(outcomes: Iterable[CheckOutcome]) -> CheckOutcome:
    return max({CheckOutcome.COMPATIBLE, *outcomes}, key=SEVERITY.__getitem__)


def find_on_route(
    train: Train, stretches: Sequence[RouteStretch], rulings: Sequence[Ruling] = ()
) -> RouteFindings:
    evaluator = evaluator_for(train)
    sections = [stretch for stretch in stretches if isinstance(stretch, SectionStretch)]
    points = [stretch for stretch in stretches if isinstance(stretch, PointStretch)]
    changeovers = {id(point) for point in _gauge_changes(evaluator, stretches)}
    on_line = [find_on_section(evaluator, section, rulings) for section in sections]
    in_points = [
        find_in_point(evaluator, point, country, rulings, changes_gauge=id(point) in changeovers)
        for point, country in zip(points, _countries(points), strict=True)
    ]
    return RouteFindings(train, sections, on_line, points, in_points)


def find_on_section(
    evaluator: Evaluator, section: SectionStretch, rulings: Sequence[Ruling] = ()
) -> Findings:
    return apply_rulings(rulings, _evaluate_section(evaluator, section), section.place)


def find_in_point(
    evaluator: Evaluator,
    point: PointStretch,
    country: str | None,
    rulings: Sequence[Ruling] = (),
    *,
    changes_gauge: bool = False,
) -> Findings:
    findings = evaluate_point(evaluator, point, country)
    if changes_gauge:
        findings = findings | evaluator.evaluate(point.point)
    return apply_rulings(rulings, findings, point.place)


def _evaluate_section(evaluator: Evaluator, section: SectionStretch) -> Findings:
    if section.link and section.used is None:
        return {}
    prefixes = (id.strip()[:2].upper() for id in (section.from_id, section.to_id))
    country = section.country or next((prefix for prefix in prefixes if prefix != _BORDER_POINT), None)
    if section.used is None:
        return evaluator.evaluate(section.track or blank_track(), country)
    chosen = [best_track([evaluator.evaluate(each, country) for each in choice]) for choice in section.used]
    return doubting_rivals(evaluator, worst_of([*chosen, unread(evaluator, section)]), section, country)


def _countries(points: Sequence[PointStretch]) -> Iterator[str | None]:
    """Yield the country of each point. A border point is described by the manager of the section before it."""
    prefixes = [point.id.strip()[:2].upper() for point in points]
    country = next((prefix for prefix in prefixes if prefix != _BORDER_POINT), None)
    for prefix in prefixes:
        country = country if prefix == _BORDER_POINT else prefix
        yield country


def _gauge_changes(evaluator: Evaluator, stretches: Sequence[RouteStretch]) -> Iterator[PointStretch]:
    """Yield where a variable-gauge train must change gauge: the last facility before its gauge ends, if any."""
    stated = [set(vehicle.track_gauges) for vehicle in evaluator.vehicles if vehicle.track_gauges]
    own = set.intersection(*stated) if stated else set()
    if len(own) < 2:
        return
    possible, last, facility = own, None, None
    for stretch in stretches:
        if isinstance(stretch, PointStretch):
            last = stretch
            facility = stretch if _values(stretch.point, "OPTypeGaugeChangeover") else facility
        elif stretch.track and (usable := own.intersection(_values(stretch.track, "ITP_NomGauge"))):
            if not possible & usable and (place := facility or last):
                yield place
            possible = possible & usable or usable
            facility = facility if usable == own else None


def _values(check_inputs: CheckInputs, name: str) -> list[str]:
    return check_inputs.facts_on(name).values(name)
