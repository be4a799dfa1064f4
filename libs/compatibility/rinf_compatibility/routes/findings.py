"""Combines the findings on several tracks: those of which the train takes one, and those that it takes in turn."""

from collections.abc import Iterable, Sequence
from functools import cache

from rinf_compatibility.check_inputs import CheckInputs, check_inputs_of
from rinf_compatibility.evaluator import Evaluator, Findings
from rinf_compatibility.gaps import TOPOLOGY
from rinf_compatibility.results import SEVERITY, CheckOutcome
from rinf_compatibility.routes.stretches import RouteStretch
from rinf_compatibility.rows import ROWS
from rinf_contracts.network import Entry, Kind, Part

_MAX_NAMED_ELEMENTS = 3
_FIRE = next(row for row in ROWS if row.id == "tunnel_fire")


def best_track(candidates: Sequence[Findings]) -> Findings:
    return candidates[0] if len(candidates) == 1 else min(candidates, key=severities, default={})


def severities(findings: Findings) -> list[int]:
    """Return the key by which tracks are ranked. The lowest is the best."""
    return sorted([SEVERITY[finding.outcome] for finding in findings.values()], reverse=True)


def worst_of(in_turn: Iterable[Findings]) -> Findings:
    """Return the worst finding of each row, and among equals the first. No condition or gap is lost."""
    first, *others = [findings for findings in in_turn if findings] or [{}]
    result = dict(first) if others else first
    for findings in others:
        for row, finding in findings.items():
            known = result.get(row)
            if known is None or known is finding:
                result[row] = finding
            elif SEVERITY[finding.outcome] > SEVERITY[known.outcome]:
                result[row] = finding.with_notes_of(known)
            else:
                result[row] = known.with_notes_of(finding)
    return result


def with_authorisation(findings: Findings, in_country: Findings) -> Findings:
    """Add the result of `Evaluator.in_country` to a section's findings. Its reasons lead, and the values stay."""
    if not in_country:
        return findings
    shown = {
        row: finding._replace(track_value=known.track_value) if (known := findings.get(row)) else finding
        for row, finding in in_country.items()
    }
    return worst_of([shown, findings])


def doubting(findings: Findings, aside: Findings, why: str) -> Findings:
    """Make a row unknown where a track that the train may have to use suits it less than those that were checked."""
    doubts = {
        row: finding.as_unknown(f"{why} {finding.reason}", finding.gaps)
        for row, finding in aside.items()
        if Kind.SECTION_TRACK in row.on
        and finding.outcome.severity > CheckOutcome.COMPATIBLE.severity
        and (row not in findings or finding.outcome.severity > findings[row].outcome.severity)
    }
    return worst_of([findings, doubts])


def doubting_rivals(
    evaluator: Evaluator, findings: Findings, stretch: RouteStretch, country: str | None
) -> Findings:
    if not stretch.rivals:
        return findings
    worst = worst_of(evaluator.evaluate(each, country) for each in stretch.rivals)
    return doubting(findings, worst, "Two tracks have the very same place, and this holds on one of them.")


def unread(evaluator: Evaluator, stretch: RouteStretch) -> Findings:
    """Return `unknown` for the rows that concern the train, where it runs on no track or on a stray one."""
    if not (stretch.undescribed or stretch.strays):
        return {}
    # A track that names no tunnel has none. Where no track is read, there may be one.
    rows = evaluator.evaluate(blank_track())
    if evaluator.evaluate(_track_in_tunnel())[_FIRE].outcome is not CheckOutcome.NOT_APPLICABLE:
        rows[_FIRE] = rows[_FIRE]._replace(outcome=CheckOutcome.UNKNOWN, track_value="not given")
    found = []
    for stray in stretch.strays:
        reason = f"The {stray.noun} {stray.name} belongs to no point or section, so its values are not read."
        found.append(_as_unknown({_FIRE: rows[_FIRE]} if stray.is_tunnel else rows, reason))
    if elements := stretch.undescribed:
        names = ", ".join(elements[:_MAX_NAMED_ELEMENTS])
        if more := len(elements[_MAX_NAMED_ELEMENTS:]):
            names += f" and {more:,} more"
        found.append(
            _as_unknown(rows, f"No track is described where the train runs on linear element {names}.")
        )
    return worst_of(found)


def _as_unknown(findings: Findings, reason: str) -> Findings:
    return {
        row: finding.as_unknown(reason, TOPOLOGY)
        for row, finding in findings.items()
        if finding.outcome is not CheckOutcome.NOT_APPLICABLE
    }


@cache
def _track_in_tunnel() -> CheckInputs:
    tunnel = Part(Kind.SECTION_TUNNEL, entries=[Entry("ITU_FireCatReq", "Y", "20")])
    return check_inputs_of(Part(Kind.SECTION_TRACK, parts=[tunnel]))


@cache
def blank_track() -> CheckInputs:
    """Return the inputs of a section's track that states nothing."""
    return check_inputs_of(Part(Kind.SECTION_TRACK))
