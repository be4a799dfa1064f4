"""Sums a survey up, and keeps what maps and lists need of each section."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from uuid import UUID, uuid4

import numpy as np

from rinf_compatibility.gaps import GapKind
from rinf_compatibility.rows import ROWS
from rinf_contracts.values import Period
from rinf_query.planning.areas.models import AreaCause, AreaCheck, AreaReach, Reachable, SystemGain
from rinf_query.planning.areas.reach import Reach
from rinf_query.planning.areas.summaries import COMPATIBLE, INCOMPATIBLE, OUTCOMES, Summary
from rinf_query.planning.areas.survey import Gain, Mask, Survey
from rinf_query.planning.areas.systems import SystemKind
from rinf_query.planning.network.day_graph import Costs, Numbers
from rinf_query.planning.network.elements import GraphSection
from rinf_query.planning.routes.stops import describe_validity


@dataclass(frozen=True, eq=False)
class AreaResult:
    """Its arrays have one item for each of `sections`. It holds no graph, so an old one costs little memory."""

    check: AreaCheck
    sections: Sequence[GraphSection]
    verdicts: Numbers
    summary_numbers: Numbers
    summaries: Sequence[Summary]
    not_incompatible: Mask
    """What is reachable from the depot on nothing incompatible."""
    established: Mask
    gains: dict[str, Gain]
    """By the system's name."""
    chosen_tracks: Numbers
    """For each section, the index of the track that is checked in each direction."""
    id: UUID = field(default_factory=uuid4)


def result_of(survey: Survey) -> AreaResult:
    network, journey, km = survey.network, survey.journey, survey.network.km
    summaries = survey.memory.summaries.items
    wide, narrow = survey.reach(with_unknown=True), survey.reach(with_unknown=False)
    gains = list(survey.gains(wide))
    reach = None
    if wide and narrow:
        depot = journey.point(journey.stops[0])
        reach = AreaReach(depot=depot, not_incompatible=_figures(km, wide), established=_figures(km, narrow))
    verdicts = {outcome: survey.verdicts == n for n, outcome in enumerate(OUTCOMES) if n >= COMPATIBLE}
    names = sorted(journey.query.datasets or journey.snapshot.versions)
    check = AreaCheck(
        length_km={outcome: _length(km, own) for outcome, own in verdicts.items()},
        sections={outcome: int(own.sum()) for outcome, own in verdicts.items()},
        causes=_causes(summaries, survey.summaries, km),
        reach=reach,
        systems=sorted((_gain(km, each, wide) for each in gains), key=_usefulness, reverse=True),
        remarks=[*_remarks(survey, names), *(_why_stuck(survey) if wide and not wide.points.any() else ())],
        on=network.day,
        known_at=None,
        dataset_versions={name: journey.snapshot.versions[name].number for name in names},
    )
    nothing = np.zeros(len(km), bool)
    return AreaResult(
        check=check,
        sections=network.sections,
        verdicts=survey.verdicts,
        summary_numbers=survey.summaries,
        summaries=summaries[:],
        not_incompatible=wide.sections if wide else nothing,
        established=narrow.sections if narrow else nothing,
        gains={each.system.name: each for each in gains},
        chosen_tracks=network.track_numbers[survey.chosen],
    )


def _length(km: Costs, sections: Mask) -> float:
    return round(float(km[sections].sum()), 3)


def _figures(km: Costs, reach: Reach) -> Reachable:
    return Reachable(length_km=_length(km, reach.sections), points=int(reach.points.sum()))


def _gain(km: Costs, gain: Gain, before: Reach | None) -> SystemGain:
    more = None
    if gain.reach and before:
        more = _figures(km, Reach(gain.reach.sections & ~before.sections, gain.reach.points & ~before.points))
    system = gain.system
    return SystemGain(
        kind=system.kind, name=system.name, opened_km=_length(km, gain.opened), more_reachable=more
    )


def _usefulness(gain: SystemGain) -> tuple[float, float, bool]:
    more = gain.more_reachable.length_km if gain.more_reachable else 0
    return more, gain.opened_km, gain.kind is not SystemKind.OWN_POWER


def _causes(summaries: Sequence[Summary], numbers: Numbers, km: Costs) -> list[AreaCause]:
    lengths = np.bincount(numbers, km)
    total, sole = (
        defaultdict[tuple[int, int, frozenset[GapKind]], float](float),
        defaultdict[object, float](float),
    )
    missing: dict[object, set[str]] = defaultdict(set)
    for number in np.unique(numbers).tolist():
        summary, length = summaries[number], lengths.item(number)
        severities = [each.severity for each in summary]
        for row, severity, gaps, _ in summary:
            key = severity, row, frozenset(gap.kind for gap in gaps)
            total[key] += length
            sole[key] += length * (sum(other >= severity for other in severities) == 1)
            missing[key].update(gap.name for gap in gaps if gap.name)
    return [
        AreaCause(
            row=row,
            name=ROWS[row - 1].name,
            outcome=OUTCOMES[severity],
            open_to=[kind for kind in GapKind if kind in kinds],
            missing=sorted(missing[key]),
            length_km=round(total[key], 3),
            sole_length_km=round(sole[key], 3),
        )
        for key in sorted(total, key=lambda key: (-key[0], -round(total[key], 3), key[1], sorted(key[2])))
        for severity, row, kinds in [key]
    ]


def _remarks(survey: Survey, datasets: Sequence[str]) -> Iterator[str]:
    network, arcs = survey.network, survey.network.graph.arcs
    counts = np.bincount(network.arcs["dataset"], minlength=len(network.graph.dataset_numbers))
    everything = np.bincount(arcs["dataset"], minlength=len(counts))
    for name in datasets:
        number = network.graph.dataset_numbers.get(name)
        if number is None or not everything[number]:
            yield f"{name} has no section with a track."
        elif counts[number] * 2 < everything[number]:
            own = arcs[arcs["dataset"] == number]
            days = np.unique(np.column_stack([own["first_day"], own["last_day"]]), axis=0).tolist()
            periods = [Period(date.fromordinal(first), date.fromordinal(last)) for first, last in days]
            if counts[number]:
                yield f"Most tracks of {name} are not valid on {network.day}, and are left out."
            else:
                yield f"{name} is left out. It {describe_validity(periods, network.day)[0]}."
    unmeasured = [network.sections[n] for n in np.flatnonzero(network.km == 0).tolist()]
    if count := sum(each.length_km is None for each in unmeasured):
        yield f"Sections with a negative or unreadable length, counted as 0 km: {count:,}."
    if all(coupled.vehicle.hauled for coupled in survey.train.vehicles):
        yield "No vehicle has traction. The check does not cover the locomotive that has to pull or push."


def _why_stuck(survey: Survey) -> Iterator[str]:
    network, depot = survey.network, survey.journey.stops[0]
    is_there = (network.node_of_end[network.ends] == network.graph.nodes.get(depot, -1)).any(0)
    summaries = (survey.memory.summaries.items[number] for number in survey.summaries[is_there].tolist())
    rows = sorted({each.row for summary in summaries for each in summary if each.severity == INCOMPATIBLE})
    why = "no way leads from it to another point"
    if rows and (survey.verdicts[is_there] == INCOMPATIBLE).all():
        why = f"every section there is incompatible ({', '.join(ROWS[row - 1].name for row in rows)})"
    yield f"Nothing is reachable from {survey.journey.point(depot)}: {why}."
