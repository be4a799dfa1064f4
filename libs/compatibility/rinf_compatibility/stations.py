"""Checks a train inside an operational point, where one suitable track is enough."""

from collections.abc import Iterable

from rinf_compatibility.check_inputs import check_inputs_of
from rinf_compatibility.evaluator import Evaluator, Findings, RowFinding
from rinf_compatibility.results import SEVERITY, CheckOutcome
from rinf_compatibility.stretches import PointStretch
from rinf_contracts.network import Kind, Part


def evaluate_point(evaluator: Evaluator, stretch: PointStretch) -> Findings:
    if stretch.stop is None:
        # A junction need not describe tracks of its own: those of its sections run through it.
        return _best(map(evaluator.evaluate, stretch.tracks))
    tracks = _parts(stretch.stop, Kind.POINT_TRACK)
    findings = _best(_evaluate_stop(evaluator, track) for track in tracks or [Part(Kind.POINT_TRACK)])
    sidings = map(check_inputs_of, _parts(stretch.stop, Kind.SIDING))
    for row, finding in _best(map(evaluator.evaluate, sidings)).items():
        finding = _as_restriction(finding)
        if row not in findings or finding.outcome.severity > findings[row].outcome.severity:
            findings[row] = finding
    return findings


def _evaluate_stop(evaluator: Evaluator, track: Part) -> Findings:
    findings = evaluator.evaluate(check_inputs_of(track))
    vehicles = evaluator.vehicles
    platforms = _parts(track, Kind.PLATFORM)
    if any(vehicle.carries_passengers or vehicle.platform_heights for vehicle in vehicles):
        platforms = platforms or [Part(Kind.PLATFORM)]
    elif all(vehicle.carries_passengers is False or vehicle.platform_heights == () for vehicle in vehicles):
        platforms = []
    return findings | _best(evaluator.evaluate(check_inputs_of(platform)) for platform in platforms)


def _parts(holder: Part, kind: Kind) -> list[Part]:
    return [part for part in holder.parts if part.kind is kind]


def _best(candidates: Iterable[Findings]) -> Findings:
    return min(candidates, key=_severities, default={})


def _severities(findings: Findings) -> list[int]:
    return sorted([SEVERITY[finding.outcome] for finding in findings.values()], reverse=True)


def _as_restriction(finding: RowFinding) -> RowFinding:
    """Turn a siding's incompatibility into a restriction, since the route does not lead through it."""
    if finding.outcome is not CheckOutcome.INCOMPATIBLE:
        return finding
    return finding._replace(
        outcome=CheckOutcome.RESTRICTED, reason=f"Keep out of the sidings. {finding.reason}"
    )
