"""Applies a train's assessments to the findings of each section and point."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence, Set
from datetime import date, timedelta
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rinf_compatibility.evaluator import Findings, RowFinding
from rinf_compatibility.results import CheckOutcome
from rinf_compatibility.routes.rulings import Ruling
from rinf_compatibility.routes.stretches import Place
from rinf_compatibility.rows import CheckRow
from rinf_contracts.network import Kind
from rinf_query.planning.assessments.bases import Basis
from rinf_query.planning.assessments.settling import Opinion, settle
from rinf_query.planning.network.elements import GraphSection
from rinf_query.planning.routes.journeys import Journey, Search

_MAX_CACHED = 4096
_UNCONCERNED = RowFinding(CheckOutcome.NOT_APPLICABLE, "", "", "The register has nothing to compare here.")


def is_evaluated(finding: RowFinding | None) -> bool:
    """Return whether the check read anything for this finding, which may only be there to show an assessment."""
    return finding is not None and finding.register_reason != _UNCONCERNED.reason


class ScopedOpinion(NamedTuple):
    row: CheckRow
    opinion: Opinion
    bases: Mapping[str, Basis]
    last_day: date = date.max
    passed: frozenset[tuple[str, str]] = frozenset()
    """The dataset and ID of each point that it covers in passing only."""
    begins: date | None = None
    """The first day of the judged values, if the check is of an earlier day."""

    @property
    def turning_days(self) -> list[date]:
        end = self.last_day + timedelta(days=1) if self.last_day < date.max else None
        return [day for day in (self.begins, end) if day]

    def at(self, place: Place) -> "ScopedOpinion":
        if not (place.is_stop and (place.dataset, place.identity[0]) in self.passed):
            return self
        opinion = self.opinion.only_stricter(
            "Your assessment covers passing this point. Assess the stop too."
        )
        return self._replace(opinion=opinion)

    def holds_at(self, place: Place) -> bool:
        """A finding that reads several elements is settled only if all are assessed. A warning needs just one."""
        holds = Basis.touches if self.opinion.is_strict else Basis.covers
        covered = (
            (basis := self.bases.get(each.dataset)) is not None and holds(basis, each.identity)
            for each in (place, *place.others)
        )
        return any(covered) if self.opinion.is_strict else all(covered)

    @property
    def is_network_wide(self) -> bool:
        return all(basis.identities is None for basis in self.bases.values())


class _Settler:
    """Serves the places at which the same assessments hold."""

    def __init__(self, holding: Sequence[ScopedOpinion], vehicle_count: int, *, is_point: bool) -> None:
        self._vehicle_count = vehicle_count
        self._opinions: dict[CheckRow, list[Opinion]] = defaultdict(list)
        for each in holding:
            self._opinions[each.row].append(each.opinion)
        # A row of sidings or platforms may find nothing on a route. A judgement of the whole network still shows.
        self._shown = {
            each.row
            for each in holding
            if is_point and each.is_network_wide and Kind.SECTION_TRACK not in each.row.on
        }
        self._rows: dict[tuple[CheckRow, RowFinding], RowFinding] = {}
        self._results: dict[int, tuple[Findings, Findings]] = {}

    def apply(self, findings: Findings) -> Findings:
        if not self._opinions:
            return findings
        if known := self._results.get(id(findings)):
            return known[1]
        if len(self._results) > _MAX_CACHED:
            self._results, self._rows = {}, {}
        changed = {}
        for row, opinions in self._opinions.items():
            if finding := findings.get(row, _UNCONCERNED if row in self._shown else None):
                if (settled := self._rows.get((row, finding))) is None:
                    settled = self._rows[row, finding] = settle(finding, opinions, self._vehicle_count)
                if settled != finding:
                    changed[row] = settled
        result = findings | changed if changed else findings
        # Holding the findings keeps their id from being given to others.
        self._results[id(findings)] = (findings, result)
        return result


class AssessmentRuling:
    """The `Ruling` of one train's assessments, given newest first. It is shared between checks and threads.

    Two are equal if they rule alike, so that results can be cached from one snapshot to the next.
    """

    def __init__(self, opinions: Sequence[ScopedOpinion], vehicle_count: int) -> None:
        self._opinions, self._vehicle_count = opinions, vehicle_count
        scopes = {basis.touched for each in opinions for basis in each.bases.values()}
        self._named = frozenset().union(*filter(None, scopes))
        self._by_place: dict[Hashable, _Settler] = {}
        self._settlers: dict[Hashable, _Settler] = {}
        self._key = frozenset(
            (
                vehicle_count,
                opinion.id,
                opinion.vehicles,
                opinion.is_of_train,
                last,
                dataset,
                basis.identities,
                basis.touched,
            )
            for _, opinion, bases, last, *_ in opinions
            for dataset, basis in bases.items()
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, AssessmentRuling) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    def __call__(self, findings: Findings, place: Place) -> Findings:
        is_point = len(place.identity) == 1
        key = place if place.others or place.identity in self._named else (place.dataset, is_point)
        if (settler := self._by_place.get(key)) is None:
            holding = [each.at(place) for each in self._opinions if each.holds_at(place)]
            settler = self._by_place[key] = self._settlers.setdefault(
                (is_point, *(each.opinion for each in holding)),
                _Settler(holding, self._vehicle_count, is_point=is_point),
            )
        return settler.apply(findings)

    @cached_property
    def barred_sections(self) -> list[int]:
        """The serials of the sections that an assessment declares incompatible."""
        return [
            element.serial
            for row, opinion, bases, *_ in self._opinions
            if opinion.outcome is CheckOutcome.INCOMPATIBLE and Kind.SECTION_TRACK in row.on
            for basis in bases.values()
            for identity, descriptions in basis.index.descriptions.items()
            if basis.touches(identity)
            for element in descriptions
            if isinstance(element, GraphSection) and not element.is_link
        ]

    @cached_property
    def endings(self) -> list[tuple[date, frozenset[str] | None]]:
        """Each turning day, with the IDs of the points concerned. None stands for a whole dataset."""
        return [
            (
                day,
                None
                if basis.identities is None
                else frozenset(id.strip() for place in basis.identities for id in place[-2:]),
            )
            for each in self._opinions
            for day in each.turning_days
            for basis in each.bases.values()
        ]


def ending_days(rulings: Sequence[Ruling], points: Set[str]) -> Iterator[date]:
    """Yield the days from which an assessment at any of these points counts, or no longer does."""
    for ruling in rulings:
        for day, concerned in ruling.endings if isinstance(ruling, AssessmentRuling) else ():
            if concerned is None or not concerned.isdisjoint(points):
                yield day


def avoiding_barred(search: Search, journey: Journey, rulings: Sequence[Ruling]) -> Search:
    """Return a search that keeps off the sections that the owner has assessed as incompatible."""
    serials = [each.barred_sections for each in rulings if isinstance(each, AssessmentRuling)]
    if not any(serials):
        return search
    barred = np.isin(journey.day_graph.arcs["section"], np.concatenate(serials))
    return lambda costs: search(np.where(barred, np.inf, costs))
