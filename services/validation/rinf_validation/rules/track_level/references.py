"""Rules about net references: each offset is on its element, and each sequence joins up."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from itertools import pairwise

from rinf_contracts.findings import Severity
from rinf_contracts.topology.readings import short_id
from rinf_contracts.topology.references import Extent, Place, extents_in, places_in
from rinf_contracts.values import Period
from rinf_topology.elements import LinearElement, NetRelation
from rinf_topology.network import Stretch, TrackNetwork, sequence_of
from rinf_validation.rules.context import REFERENCES
from rinf_validation.rules.findings import Findings, Rule
from rinf_validation.rules.track_level.outline import TRACK_KINDS, Placement, TrackOutline

OFFSET_OUTSIDE = Rule(
    "reference-offset-outside",
    Severity.WARNING,
    "An offset {problem}. Give it in metres from the element's origin, or correct the element's length.",
    blocks_updates=True,
)
BROKEN_SEQUENCE = Rule(
    "reference-sequence-broken",
    Severity.WARNING,
    "The linear elements of a linear reference do not join up, so each counts whole. "
    "List them in order from its start to its end, and add or keep the net relations between them.",
    blocks_updates=True,
)
CLOSED_SEQUENCE = Rule(
    "track-not-navigable",
    Severity.WARNING,
    "A track runs over a net relation that is not navigable, so no train can run its whole length. "
    "Correct the navigability, or the track's linear elements.",
)

_ROUNDING_METRES = 1
_GEOMETRY_TOLERANCE = 0.1
_MAX_DAYS = 8
_MAX_RELATIONS = 400
"""Of two linear elements with more descriptions of relations, no sequence is checked."""


class PlacementChecker:
    """Checks the references of one part at a time, and notes in the placement what they cover."""

    def __init__(self, outline: TrackOutline, findings: Findings, today: date) -> None:
        self._outline, self._findings, self._today = outline, findings, today
        self._between: dict[frozenset[str], list[NetRelation]] = defaultdict(list)
        for relation, _ in outline.relations:
            self._between[frozenset((relation.a.element, relation.b.element))].append(relation)

    def check(self, placement: Placement) -> None:
        period = placement.site.period
        if period.is_empty:
            return
        ahead = Period(min(max(self._today, period.first), period.last), period.last)
        places = [place for reference in placement.references for place in places_in(reference)]
        spots = dict.fromkeys(((place.element or "").strip(), place.offset_m) for place in places)
        sound = [self._check_offset(placement, id, at, ahead) for id, at in spots if id and at is not None]
        for reference in placement.references:
            if isinstance(reference, Place) and reference.element and reference.offset_m is not None:
                at = reference.offset_m
                placement.stretches.append(Stretch(reference.element.strip(), at, at))
            sound += (self._check_extent(placement, extent, ahead) for extent in extents_in(reference))
        if all(sound):
            placement.length = sum(each.high - each.low for each in set(placement.stretches)) or None

    def _check_offset(self, placement: Placement, id: str, offset: float, period: Period) -> bool:
        problem, detail = "is negative" if offset < 0 else None, None
        for element in self._outline.during(id, period):
            if element.length is not None:
                tolerance = element.length * _GEOMETRY_TOLERANCE if element.is_measured else 0
                if offset > element.length + tolerance + _ROUNDING_METRES:
                    problem = "lies past the end of its linear element"
                    detail = f"The element is {element.length:,.0f} m long."
        if problem:
            occurrence = placement.site.occurrence(REFERENCES, f"{offset:.10g} m on {short_id(id)}", detail)
            self._findings.add(OFFSET_OUTSIDE, occurrence, problem=problem)
        return problem is None

    def _check_extent(self, placement: Placement, extent: Extent, period: Period) -> bool:
        """Check the sequence on its first day and whenever a relation in it changes. Return whether it is sound."""
        ids = sequence_of(extent)
        pairs = [self._between.get(frozenset(pair), []) for pair in dict.fromkeys(pairwise(ids))]
        is_checked = all(len(each) <= _MAX_RELATIONS for each in pairs)
        relations = [relation for each in pairs for relation in each] if is_checked else []
        for day in _days_of_change(period, (relation.valid for relation in relations)):
            known = {
                id: found[0].length for id in ids if (found := self._outline.during(id, Period(day, day)))
            }
            elements = [LinearElement(id, known.get(id) or 0.0, ()) for id in ids]
            valid = [relation for relation in relations if relation.valid.covers(day)]
            resolved = TrackNetwork(elements, valid).resolve(extent)
            if day == period.first:
                placement.stretches += resolved.stretches
            if not (ids and is_checked and known.keys() >= set(ids)):
                return False  # Another rule names the element that is missing.
            when = "" if day == period.first else f" on {day}"
            if not resolved.is_exact:
                self._report(BROKEN_SEQUENCE, placement, elements, valid, when)
                return False
            navigable = [relation for relation in valid if relation.navigability != "None"]
            may_be_closed = placement.kind in TRACK_KINDS and len(navigable) < len(valid)
            if may_be_closed and not TrackNetwork(elements, navigable).resolve(extent).is_exact:
                self._report(CLOSED_SEQUENCE, placement, elements, navigable, when)
                return False
        return None not in known.values()

    def _report(
        self,
        rule: Rule,
        placement: Placement,
        elements: Sequence[LinearElement],
        relations: Sequence[NetRelation],
        when: str,
    ) -> None:
        ids, network = [element.id for element in elements], TrackNetwork(elements, relations)
        # The first two that do not join, or else the first element that is left by the end at which it is entered.
        windows = (ids[start : start + size] for size in (2, 3) for start in range(len(ids) - size + 1))
        found = next(
            (each for each in windows if not network.resolve(Extent(elements=tuple(each))).is_exact), ids
        )
        names = [short_id(id) for id in found]
        over = f" over {names[1]}" if len(names) == 3 else ""
        detail = f"No train gets from {names[0]}{over} to {names[-1]}{when}."
        self._findings.add(rule, placement.site.occurrence(REFERENCES, ", ".join(names), detail))


def _days_of_change(period: Period, others: Iterable[Period]) -> list[date]:
    days = {period.first}
    for first, last in others:
        days.add(first)
        if last < period.last:
            days.add(last + timedelta(days=1))
    return sorted(filter(period.covers, days))[:_MAX_DAYS]
