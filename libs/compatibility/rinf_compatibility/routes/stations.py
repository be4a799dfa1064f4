"""Checks a train inside an operational point: on the tracks that it runs on, or else on the one that suits it best."""

from collections.abc import Iterable, Sequence

from rinf_compatibility.check_inputs import CheckInputs, check_inputs_of
from rinf_compatibility.evaluator import Evaluator, Findings, RowFinding, evaluator_for
from rinf_compatibility.gaps import Gap, GapKind
from rinf_compatibility.results import CheckOutcome
from rinf_compatibility.routes.findings import (
    best_track,
    blank_track,
    doubting,
    doubting_rivals,
    unread,
    worst_of,
)
from rinf_compatibility.routes.stretches import PointStretch
from rinf_compatibility.rows import ROWS, ROWS_ON
from rinf_compatibility.rules.kinds import carries_nobody
from rinf_contracts.network import Kind, Part
from rinf_contracts.vehicles import Train

_LENGTH = next(row for row in ROWS if row.id == "length")
_ASKED_OF_SIDINGS = [row for row in ROWS if row.id in ("gauge", "track_gauge", "energy_supply")]
_POSSIBLE = "The topology does not show the whole way through this point, and the train may need this track."
_BYPASSED = "The path runs on none of this point's tracks. If the train has to, this holds on the best."
_LEFT_OPEN = "This track does not state it, and it does not suit the train on every other track here."


def evaluate_point(evaluator: Evaluator, stretch: PointStretch, country: str | None = None) -> Findings:
    findings = _on_the_way(evaluator, stretch, country)
    if stretch.possible:
        worst = worst_of(evaluator.evaluate(each, country) for each in stretch.possible)
        findings = doubting(findings, worst, _POSSIBLE)
    if stretch.bypassed:
        tracks = [evaluator.evaluate(each, country) for each in stretch.bypassed]
        findings = doubting(findings, best_track(_doubting_silence(tracks, tracks)), _BYPASSED)
    return doubting_rivals(evaluator, findings, stretch, country)


def _on_the_way(evaluator: Evaluator, stretch: PointStretch, country: str | None) -> Findings:
    is_on_path = stretch.used or stretch.undescribed or stretch.strays or stretch.reversal_room_m
    if stretch.stop is None and not is_on_path:
        # Most points of a route. Tracks that are alike share their inputs.
        candidates = [
            evaluator.evaluate(each, country) for each in {id(t): t for t in stretch.tracks}.values()
        ]
        return best_track(_doubting_silence(candidates, candidates))

    def on(track: CheckInputs) -> Findings:
        findings = evaluator.evaluate(track, country)
        is_siding = track.kind is Kind.SIDING and not track.is_tunnel
        return _through_siding(evaluator, findings, country) if is_siding else findings

    # A junction need not describe tracks of its own: those of its sections run through it.
    candidates = [on(track) for track in stretch.tracks]
    if stretch.stop is not None and not (stretch.used or stretch.stop_tracks):
        tracks = _parts(stretch.stop, Kind.POINT_TRACK) or [Part(Kind.POINT_TRACK)]
        candidates = [on(check_inputs_of(track)) | _at_platform(evaluator, track) for track in tracks]
    found = [best_track(_doubting_silence(candidates, candidates))]
    if stretch.used:
        others = [on(track) for track in stretch.beside]
        for choice in stretch.used:
            own = [on(track) for track in choice]
            found.append(best_track(own if choice[0].is_tunnel else _doubting_silence(own, [*own, *others])))
    if stretch.stop is not None:
        if stretch.used or stretch.stop_tracks:
            tracks = [*stretch.stop_tracks] or _parts(stretch.stop, Kind.POINT_TRACK)
            found.append(best_track([_at_platform(evaluator, track) for track in tracks]))
        found.append(_beside_sidings(evaluator, stretch.stop, country))
    if stretch.reversal_room_m is not None:
        found.append(_reversal(evaluator.train, stretch.reversal_room_m))
    return worst_of([*found, unread(evaluator, stretch)])


def platform_outcomes(train: Train, track: Part) -> list[CheckOutcome]:
    """Return the outcome of each row at the track's best platform, to rank it as a place for the train to stop."""
    return [finding.outcome for finding in _at_platform(evaluator_for(train), track).values()]


def _doubting_silence(tracks: list[Findings], in_point: Sequence[Findings]) -> list[Findings]:
    """Make a row unknown on a track that says nothing of it, where another track of the point is no good for it.

    Silence otherwise means that the track is like the line. In a point whose tracks differ, it may be like either.
    """
    if len(in_point) < 2 or all(each.keys() == in_point[0].keys() for each in in_point):
        return tracks
    partly_stated = {*in_point[0]}.union(*in_point[1:]) - {*in_point[0]}.intersection(*in_point[1:])
    doubts = {
        row: finding.as_unknown(_LEFT_OPEN)._replace(track_value="not given")
        for row in partly_stated
        if Kind.SECTION_TRACK in row.on
        for findings in in_point
        if (finding := findings.get(row)) and finding.outcome.severity > CheckOutcome.COMPATIBLE.severity
    }
    return [doubts | findings for findings in tracks] if doubts else tracks


def _through_siding(evaluator: Evaluator, findings: Findings, country: str | None) -> Findings:
    """Adapt a siding's findings to a train that runs on it. Silence on its gauges or its wires is unknown."""
    blank = evaluator.evaluate(blank_track(), country)
    return {row: blank[row] for row in _ASKED_OF_SIDINGS} | {
        row: finding for row, finding in findings.items() if row is not _LENGTH
    }


def _at_platform(evaluator: Evaluator, track: Part) -> Findings:
    vehicles = evaluator.vehicles
    platforms = _parts(track, Kind.PLATFORM)
    if any(vehicle.carries_passengers or vehicle.platform_heights for vehicle in vehicles):
        platforms = platforms or [Part(Kind.PLATFORM)]
    elif all(carries_nobody(vehicle) or vehicle.platform_heights == () for vehicle in vehicles):
        platforms = []
    return best_track(_evaluate_all(evaluator, platforms))


def _beside_sidings(evaluator: Evaluator, point: Part, country: str | None) -> Findings:
    sidings = [
        {row: findings[row] for row in ROWS_ON[Kind.SIDING]}
        for findings in _evaluate_all(evaluator, _parts(point, Kind.SIDING), country)
    ]
    return {row: _as_restriction(finding) for row, finding in best_track(sidings).items()}


def _reversal(train: Train, room_m: float) -> Findings:
    length, room = train.total_length_m, f"{room_m:,.0f} m to reverse in"
    if length is None:
        reason = "The train reverses here, and its length_m is not given."
        gaps = (Gap(GapKind.VEHICLE, "length_m"),)
        return {_LENGTH: RowFinding(CheckOutcome.UNKNOWN, room, "not given", reason, gaps=gaps)}
    finding = RowFinding(CheckOutcome.COMPATIBLE, room, f"length_m: {length:g}", "The rule is met.")
    if length > room_m:
        finding = finding.as_unknown(
            "The train is longer than the track on which it reverses. The track beyond is not checked."
        )
    return {_LENGTH: finding}


def _evaluate_all(evaluator: Evaluator, parts: Iterable[Part], country: str | None = None) -> list[Findings]:
    return [evaluator.evaluate(check_inputs_of(part), country) for part in parts]


def _parts(holder: Part, kind: Kind) -> list[Part]:
    return [part for part in holder.parts if part.kind is kind]


def _as_restriction(finding: RowFinding) -> RowFinding:
    """Turn a siding's incompatibility into a restriction, since the route does not lead through it."""
    if finding.outcome is not CheckOutcome.INCOMPATIBLE:
        return finding
    reason = f"Keep out of the sidings. {finding.reason}"
    return finding._replace(
        outcome=CheckOutcome.RESTRICTED, reason=reason, conditions=(reason,), speed_limit_kmh=None
    )
