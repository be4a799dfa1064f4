"""Inside an operational point, the train needs one track that suits it, not all of them."""

from collections.abc import Iterable

from rinf_compatibility.evaluator import Examiner, Finding, Findings
from rinf_compatibility.evidence import evidence_of
from rinf_compatibility.results import SEVERITY, Outcome
from rinf_compatibility.rows import Row
from rinf_compatibility.stretches import PointStretch
from rinf_contracts.network import Kind, Part


def examine_point(examiner: Examiner, stretch: PointStretch) -> Findings:
    if stretch.stop is None:
        # A junction need not describe tracks of its own: those of its sections run through it.
        return _best(map(examiner.examine, stretch.tracks))
    tracks = _parts(stretch.stop, Kind.POINT_TRACK)
    findings = _best(_stopping_on(examiner, track) for track in tracks or [Part(Kind.POINT_TRACK)])
    siding = _best(examiner.examine(evidence_of(siding)) for siding in _parts(stretch.stop, Kind.SIDING))
    for row, finding in siding.items():
        _keep_worse(findings, row, _as_restriction(finding))
    return findings


def _stopping_on(examiner: Examiner, track: Part) -> Findings:
    findings = examiner.examine(evidence_of(track))
    vehicles = examiner.vehicles
    platforms = _parts(track, Kind.PLATFORM)
    if any(vehicle.carries_passengers or vehicle.platform_heights for vehicle in vehicles):
        platforms = platforms or [Part(Kind.PLATFORM)]
    elif all(vehicle.carries_passengers is False or vehicle.platform_heights == () for vehicle in vehicles):
        platforms = []
    return findings | _best(examiner.examine(evidence_of(platform)) for platform in platforms)


def _parts(holder: Part, kind: Kind) -> list[Part]:
    return [part for part in holder.parts if part.kind is kind]


def _best(candidates: Iterable[Findings]) -> Findings:
    return min(candidates, key=_badness, default={})


def _badness(findings: Findings) -> list[int]:
    return sorted([SEVERITY[finding.outcome] for finding in findings.values()], reverse=True)


def _as_restriction(finding: Finding) -> Finding:
    """The route does not lead through a siding, so one that does not suit bars nothing."""
    if finding.outcome is not Outcome.INCOMPATIBLE:
        return finding
    return finding._replace(outcome=Outcome.RESTRICTED, reason=f"Keep out of the sidings. {finding.reason}")


def _keep_worse(findings: Findings, row: Row, finding: Finding) -> None:
    if row not in findings or finding.outcome.severity > findings[row].outcome.severity:
        findings[row] = finding
