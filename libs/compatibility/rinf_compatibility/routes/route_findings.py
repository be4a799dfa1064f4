"""Evaluates each section and point of a route. Every verdict comes from here, with or without a report."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import chain, starmap
from operator import attrgetter
from typing import Any

from rinf_compatibility.check_inputs import CheckInputs
from rinf_compatibility.evaluator import Evaluator, Findings, RowFinding, evaluator_for
from rinf_compatibility.results import SEVERITY, CheckOutcome
from rinf_compatibility.routes.course import Course, section_countries
from rinf_compatibility.routes.findings import (
    best_track,
    blank_track,
    doubting_rivals,
    unread,
    with_authorisation,
    worst_of,
)
from rinf_compatibility.routes.rulings import Ruling, apply_rulings
from rinf_compatibility.routes.stations import evaluate_point
from rinf_compatibility.routes.stretches import PointStretch, RouteStretch, SectionStretch
from rinf_compatibility.rows import CheckRow
from rinf_contracts.vehicles import Train

_MAX_PASSED_POINTS = 4000


class RouteFindings:
    """What a check finds, evaluated when it is first read. Findings are shared: copy them before a change."""

    def __init__(self, train: Train, course: Course, rulings: Sequence[Ruling] = ()) -> None:
        self.train, self.sections, self.points = train, course.sections, course.points
        self._course, self._rulings, self._evaluator = course, rulings, evaluator_for(train)
        self._on_line: list[Findings] | None = None
        self._in_points: list[Findings] | None = None
        self._pieces: list[Findings] | None = None

    # Not `cached_property`: before Python 3.12, its one lock would make every check wait for every other.
    @property
    def on_line(self) -> Sequence[Findings]:
        """One item for each section."""
        if self._on_line is None:
            self._on_line = [find_on_section(self._evaluator, each, self._rulings) for each in self.sections]
        return self._on_line

    @property
    def in_points(self) -> Sequence[Findings]:
        """One item for each point."""
        if self._in_points is None:
            self._in_points = self._find_in_points()
        return self._in_points

    @property
    def verdict(self) -> CheckOutcome:
        return verdict_among(self._each("outcome"))

    @property
    def is_assessed(self) -> bool:
        """Whether it rests on an undertaking's assessment anywhere."""
        return bool(self._rulings) and any(self._each("assessment"))

    def distinct(self) -> set[tuple[CheckRow, RowFinding]]:
        """Return what was found anywhere on the route."""
        found = (*self.on_line, *self.in_points) if any(self._in_countries()) else self._anywhere()
        return set(chain.from_iterable(map(dict.items, found)))

    def having(self, outcome: CheckOutcome) -> list[tuple[CheckRow, RowFinding]]:
        """Return the findings with this outcome, in an order that is the same for the same check."""
        return [pair for found in self._anywhere() for pair in found.items() if pair[1].outcome is outcome]

    def on_line_having(self, outcome: CheckOutcome) -> Sequence[Findings]:
        """Return `on_line`, but perhaps with nothing for a section on which no row has this outcome."""

        def has_it(findings: Findings) -> bool:
            return any(finding.outcome is outcome for finding in findings.values())

        if self._on_line is not None or self._rulings or any(map(has_it, self._in_countries())):
            return self.on_line
        evaluator = self._evaluator
        wanted = {pair[0] for pair in self._course.excerpts if has_it(evaluator.evaluate_excerpt(*pair))}
        return [
            {}
            if it.used is None and it.track and wanted.isdisjoint(it.track.excerpts)
            else find_on_section(evaluator, it)
            for it in self.sections
        ]

    def _each(self, field: str) -> Iterator[Any]:
        return map(attrgetter(field), chain.from_iterable(map(dict.values, self._anywhere())))

    def _anywhere(self) -> list[Findings]:
        """Return all findings in no particular place. Some may be ones that a worse finding would hide."""
        if self._pieces is None:
            course, evaluator = self._course, self._evaluator
            if self._rulings:
                pieces = [*self.on_line]
            else:
                # A track's findings are those of its excerpts, and a route has far fewer excerpts than tracks.
                pieces = [*self._in_countries(), *starmap(evaluator.evaluate_excerpt, course.excerpts)]
                pieces += [find_on_section(evaluator, each) for each in course.on_elements]
            self._pieces = list({id(each): each for each in (*pieces, *self.in_points)}.values())
        return self._pieces

    def _in_countries(self) -> list[Findings]:
        return [self._evaluator.in_country(country, on_link=link) for country, link in self._course.crossed]

    def _find_in_points(self) -> list[Findings]:
        course, evaluator, points = self._course, self._evaluator, self.points
        own = {index: self._in_point(index, key) for index, key in course.distinct_points.items()}
        found = [own[first] for first in course.first_alike]
        changeovers = {id(point) for point in _gauge_changes(evaluator, course.stretches)}
        if not (changeovers or self._rulings):
            return found
        return [
            _settled(evaluator, findings, point, self._rulings, id(point) in changeovers)
            for findings, point in zip(found, points, strict=True)
        ]

    def _in_point(self, index: int, key: Hashable | None) -> Findings:
        known = self._evaluator.in_passed_points
        if (findings := known.get(key)) is None:
            findings = evaluate_point(self._evaluator, self.points[index], self._course.countries[index])
            if len(known) > _MAX_PASSED_POINTS:
                known.clear()
            if key is not None:
                known[key] = findings
        return findings


def verdict_among(outcomes: Iterable[CheckOutcome]) -> CheckOutcome:
    return max({CheckOutcome.COMPATIBLE, *outcomes}, key=SEVERITY.__getitem__)


def find_on_route(
    train: Train, stretches: Sequence[RouteStretch], rulings: Sequence[Ruling] = ()
) -> RouteFindings:
    return RouteFindings(train, Course(stretches), rulings)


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
    return _settled(evaluator, evaluate_point(evaluator, point, country), point, rulings, changes_gauge)


def _settled(
    evaluator: Evaluator,
    findings: Findings,
    point: PointStretch,
    rulings: Sequence[Ruling],
    changes_gauge: bool,
) -> Findings:
    if changes_gauge:
        findings = findings | evaluator.evaluate(point.point)
    place = point.place._replace(is_stop=True) if point.place and point.stop is not None else point.place
    return apply_rulings(rulings, findings, place)


def _evaluate_section(evaluator: Evaluator, section: SectionStretch) -> Findings:
    found = [
        with_authorisation(
            _on_tracks(evaluator, section, country), evaluator.in_country(country, on_link=section.link)
        )
        for country in section_countries(section)
    ]
    return found[0] if len(found) == 1 else worst_of(found)


def _on_tracks(evaluator: Evaluator, section: SectionStretch, country: str | None) -> Findings:
    if section.link and section.used is None:
        return {}
    if section.used is None:
        return evaluator.evaluate(section.track or blank_track(), country)
    chosen = [best_track([evaluator.evaluate(each, country) for each in choice]) for choice in section.used]
    return doubting_rivals(evaluator, worst_of([*chosen, unread(evaluator, section)]), section, country)


def track_gauges_of(train: Train) -> set[str]:
    """Return the track gauges that all its vehicles can run on."""
    stated = [set(gauges) for coupled in train.vehicles if (gauges := coupled.vehicle.track_gauges)]
    return set.intersection(*stated) if stated else set()


def _gauge_changes(evaluator: Evaluator, stretches: Sequence[RouteStretch]) -> Iterator[PointStretch]:
    """Yield where a variable-gauge train must change gauge: the last facility before its gauge ends, if any."""
    own = track_gauges_of(evaluator.train)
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
