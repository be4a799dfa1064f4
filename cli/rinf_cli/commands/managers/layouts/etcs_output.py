"""Prints the report on an ETCS layout, and what is derived from it."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

import typer

from rinf_cli.terminal import SEVERITY_COLOURS, sanitise
from rinf_contracts.etcs import Finding, Report
from rinf_contracts.etcs.derived import (
    Announcement,
    AxleLoadRestriction,
    CrossingRestriction,
    DangerPoint,
    Derived,
    SpeedProfile,
    TrackExtent,
    TrackPlace,
)


def print_report(report: Report) -> None:
    for finding in report.findings:
        heading = f"{finding.severity} {finding.clause} {finding.rule}"
        typer.echo(
            typer.style(heading, fg=SEVERITY_COLOURS[finding.severity], bold=True)
            + f": {sanitise(_subject(finding))}"
        )
        typer.echo(f"  {sanitise(finding.message)}\n")
    _print("Not checked", (f"{each.clause} {each.rule}: needs {each.missing}" for each in report.not_checked))
    counts = ((report.errors, "error"), (report.warnings, "warning"), (len(report.checked), "rule"))
    errors, warnings, rules = (f"{count:,} {noun}{'' if count == 1 else 's'}" for count, noun in counts)
    unchecked = len({each.rule for each in report.not_checked})
    typer.echo(f"{errors} and {warnings}. {rules} checked, {unchecked} not checked.")


def print_derived(derived: Derived) -> None:
    _print("Static speed profiles, in km/h from each kilometre (3.9.1)", _profiles(derived.speed_profiles))
    _print("Speeds by axle load (3.9.4)", map(_axle_load, derived.axle_load_restrictions))
    _print("Danger points (3.10.6)", map(_danger_point, derived.danger_points))
    authorities = (
        f"{each.subject}, {_place(each)}: {_metres(each.length_m)} to {each.ends[-1].subject}"
        for each in derived.shortest_authorities
    )
    _print("Shortest authorities (3.10.11)", authorities)
    _print("Restrictions at failed level crossings (3.8.3)", map(_crossing, derived.crossing_restrictions))
    _print("Announcements (3.12)", map(_announcement, derived.announcements))
    lacking = (
        f"{each.clause} {each.derivation}: needs {each.missing}"
        + (f" ({', '.join(each.subjects)})" if each.subjects else "")
        for each in derived.not_derived
    )
    _print("Not derived", lacking)


def _print(title: str, lines: Iterable[str]) -> None:
    if text := "".join(f"  {sanitise(line)}\n" for line in lines):
        typer.secho(title, bold=True)
        typer.echo(text)


def _metres(metres: float) -> str:
    return f"{metres:.10g} m"


def _subject(finding: Finding) -> str:
    pieces = (
        finding.subject,
        finding.track and f"track {finding.track}",
        None if finding.at_m is None else f"at {_metres(finding.at_m)}",
        None if finding.km is None else f"km {finding.km:.3f}",
        finding.direction,
    )
    return ", ".join(filter(None, pieces))


def _place(place: TrackPlace) -> str:
    return f"{place.track} km {place.km:.3f} {place.direction}"


def _extent(extent: TrackExtent) -> str:
    return f"{extent.track} km {extent.from_km:.3f} to {extent.to_km:.3f} {extent.direction}"


def _profiles(profiles: list[SpeedProfile]) -> Iterator[str]:
    """Format the speed profiles. Cant deficiency bands with the same speeds share a line."""
    bands: dict[tuple[str, str], list[str]] = {}
    for profile in profiles:
        changes = (
            step
            for before, step in pairwise([None, *profile.steps])
            if step and not (before and (before.speed_kmh, before.to_m) == (step.speed_kmh, step.from_m))
        )
        steps = ", ".join(f"{step.speed_kmh} from {step.from_km:.3f}" for step in changes)
        key = (f"{profile.track} {profile.direction}", steps or "no board is in force")
        bands.setdefault(key, []).append(str(profile.cant_deficiency_mm))
    for (track, steps), deficiencies in bands.items():
        yield f"{track}, {'/'.join(deficiencies)} mm: {steps}"


def _axle_load(limit: AxleLoadRestriction) -> str:
    return f"{_extent(limit)}: {limit.speed_kmh} km/h for {', '.join(limit.categories)}"


def _danger_point(point: DangerPoint) -> str:
    if point.kind is None or point.distance_m is None:
        return f"{point.subject}, {_place(point)}: none"
    hazard = f"{point.kind.replace('_', ' ')} ({point.formed_by})"
    return f"{point.subject}, {_place(point)}: {_metres(point.distance_m)} to the {hazard}"


def _crossing(limit: CrossingRestriction) -> str:
    return f"{limit.subject}: {limit.speed_kmh:g} km/h over {'; '.join(map(_extent, limit.extents))}"


def _announcement(each: Announcement) -> str:
    points = "; ".join(map(_place, each.points)) or "a place outside the layout"
    condition = each.kind.replace("_", " ")
    return (
        f"{each.subject}, {_place(each)}: {condition}, announced {_metres(each.distance_m)} ahead at {points}"
    )
