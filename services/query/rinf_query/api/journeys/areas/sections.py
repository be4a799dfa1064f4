"""Selects the sections of an area check, and gives their reasons."""

from collections.abc import Sequence

import numpy as np

from rinf_chassis.admission import checkpoint
from rinf_chassis.db.normalisation import plain_words
from rinf_chassis.http.problems import Problem
from rinf_compatibility.evaluator import evaluator_for
from rinf_compatibility.gaps import GapKind
from rinf_query.api.journeys.areas.models import AreaSection, AreaSectionQuery, ReachClass, SectionReason
from rinf_query.planning.areas.cache import AreaJob
from rinf_query.planning.areas.checks.elements import ElementChecker
from rinf_query.planning.areas.checks.sections import SectionChecker
from rinf_query.planning.areas.result import AreaResult
from rinf_query.planning.areas.summaries import FINE, OUTCOMES, Objection
from rinf_query.planning.areas.survey import Gain
from rinf_query.planning.network.elements import GraphPoint, GraphSection


def gain_named(result: AreaResult, name: str) -> Gain:
    if gain := result.gains.get(name):
        return gain
    choice = (
        f"Choose from {', '.join(result.gains)}."
        if result.gains
        else "The train lacks none of the network's."
    )
    raise Problem(422, "unknown-system", f"{name!r} is no system that could be added. {choice}")


class SectionList:
    def __init__(self, job: AreaJob, result: AreaResult) -> None:
        self.result, self._job, self._journey = result, job, job.journey()

    def matching(self, query: AreaSectionQuery) -> list[int]:
        """Return the indexes of the matches, by dataset and line."""
        result = self.result
        kept = np.ones(len(result.sections), bool)
        if query.verdict:
            kept &= result.verdicts == query.verdict.severity
        if query.row or query.outcome:

            def is_cause(each: Objection) -> bool:
                return query.row in (None, each.row) and query.outcome in (None, OUTCOMES[each.severity])

            kept &= np.array([any(map(is_cause, summary)) for summary in result.summaries])[
                result.summary_numbers
            ]
        if query.reachable:
            kept &= result.established if query.reachable == "established" else result.not_incompatible
        if query.system:
            kept &= gain_named(result, query.system).opened
        indexes: list[int] = np.flatnonzero(kept).tolist()
        for field in ("start", "end", "line", "dataset"):
            if (wanted := getattr(query, field)) is not None:
                indexes = [index for index in indexes if getattr(result.sections[index], field) == wanted]
        if query.q:
            words = plain_words(query.q)
            indexes = [index for index in indexes if self._mentions(result.sections[index], words)]
        return self.in_order(indexes)

    def in_order(self, indexes: Sequence[int]) -> list[int]:
        sections = self.result.sections
        # One text to compare: a sort holds up every other thread while it lasts.
        return sorted(indexes, key=lambda n: "\0".join((sections[n].dataset, *sections[n].identity)))

    def items(self, indexes: Sequence[int]) -> list[AreaSection]:
        job = self._job
        checker = SectionChecker(
            self._journey, ElementChecker(evaluator_for(job.train), job.rulings, job.moment.on)
        )
        return [
            AreaSection(
                dataset=section.dataset,
                line=section.line,
                start=section.start,
                start_name=self.name_of(section, section.start),
                end=section.end,
                end_name=self.name_of(section, section.end),
                length_km=section.length_km,
                verdict=OUTCOMES[self.result.verdicts.item(index)],
                reachable=self.reachable(index),
                opened_by=self.opened_by(index),
                reasons=self._reasons(checker, index),
            )
            for index in indexes
            for section in [self.result.sections[index]]
        ]

    def point(self, section: GraphSection, id: str) -> GraphPoint | None:
        day_graph = self._journey.day_graph
        return day_graph.point(day_graph.graph.node_id(section.dataset, id), section.dataset)

    def name_of(self, section: GraphSection, id: str) -> str:
        point = self.point(section, id)
        return (point and point.name) or id

    def reachable(self, index: int) -> ReachClass | None:
        if self.result.established[index]:
            return "established"
        return "not_incompatible" if self.result.not_incompatible[index] else None

    def opened_by(self, index: int) -> list[str]:
        return [name for name, gain in self.result.gains.items() if gain.opened[index]]

    def _mentions(self, section: GraphSection, words: str) -> bool:
        checkpoint()
        names = (self.name_of(section, section.start), self.name_of(section, section.end))
        return words in plain_words(" ".join((*section.identity, *names)))

    def _reasons(self, checker: SectionChecker, index: int) -> list[SectionReason]:
        checkpoint()
        section, tracks = self.result.sections[index], sorted({*self.result.chosen_tracks[:, index].tolist()})
        found = (
            checker.on_elements(section)
            if checker.has_topology(section)
            else checker.on_tracks(section, tracks)
        )
        reasons = {
            (row, point, each.reason, each.track_value): SectionReason(
                row=row.number,
                name=row.name,
                outcome=each.outcome,
                point=point,
                reason=each.reason,
                track_value=each.track_value,
                vehicle_value=each.vehicle_value,
                open_to=[kind for kind in GapKind if any(gap.kind is kind for gap in each.gaps)],
            )
            for point, findings in found
            for row, each in findings.items()
            if each.outcome not in FINE
        }
        return sorted(reasons.values(), key=lambda each: (-each.outcome.severity, each.row))
