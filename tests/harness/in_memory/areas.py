"""Runs area checks with no server, and finds the same answers by single route checks."""

from contextlib import suppress
from datetime import date
from itertools import compress

from rinf_chassis.admission import Progress
from rinf_chassis.http.problems import Problem
from rinf_compatibility import CheckOutcome
from rinf_contracts.vehicles import Train
from rinf_query.planning.areas.cache import AreaJob
from rinf_query.planning.areas.summaries import FINE, OUTCOMES
from rinf_query.planning.areas.survey import Survey, SurveyMemory
from rinf_query.planning.checks.route_check import check_journey
from rinf_query.tables.moments import Moment

DAY = date(2026, 6, 1)


def area_job(railway, vehicle, *, on=DAY, datasets=(), **options):
    return AreaJob(
        railway.snapshot, Moment(on), frozenset(datasets), Train.model_validate(vehicle), **options
    )


def check_area(railway, vehicle, *, memory=None, **options):
    return area_job(railway, vehicle, **options).run(memory or SurveyMemory(), Progress())


def verdicts(result):
    """By the start and end of each section."""
    pairs = zip(result.sections, result.verdicts.tolist(), strict=True)
    return {(section.start, section.end): OUTCOMES[severity] for section, severity in pairs}


def ends_of(result, mask):
    return {(each.start, each.end) for each, is_in in zip(result.sections, mask, strict=True) if is_in}


def rows_of(result, index):
    """Return the outcome of each row that is worse than compatible on a section."""
    return {each.row: OUTCOMES[each.severity] for each in result.summaries[result.summary_numbers[index]]}


def single_checks(railway, vehicle, section, *, on=DAY, rulings=()):
    """Return the check in each direction in which the route between the section's ends is just that section."""
    found = []
    for ends in ((section.start, section.end), (section.end, section.start)):
        if all(railway.snapshot.graph.points.get(id.strip()) for id in ends):
            with suppress(Problem):
                check = check_journey(
                    railway._journey(*ends, {"on": on}), Train.model_validate(vehicle), rulings
                )
                found += [check] if [passage.section for passage in check.route.passages] == [section] else []
    return found


def assert_agrees_with_single_checks(railway, vehicle, *, every=1, exactly=True, **options):
    """Assert that no row is better on a section than in a check of it. Return the verdicts that were compared."""
    result, compared = check_area(railway, vehicle, **options), []
    for index in range(0, len(result.sections), every):
        section, worst = result.sections[index], {}
        checks = single_checks(railway, vehicle, section, **options)
        for row in (row for check in checks for row in check.rows if row.outcome not in FINE):
            worst[row.number] = max(row.outcome, worst.get(row.number, row.outcome), key=OUTCOMES.index)
        own = rows_of(result, index)
        for number, outcome in worst.items():
            assert number in own and own[number].severity >= outcome.severity, (section.identity, number)
        if exactly and len(checks) == 2:
            assert own == worst, section.identity
        compared += [check.verdict for check in checks]
    return compared


def routed_verdict(railway, vehicle, start, end, *, on=DAY, rulings=()):
    """Return the verdict of a check that avoids what is incompatible. With no route, that is `incompatible`."""
    with suppress(Problem):
        journey = railway._journey(start, end, {"on": on, "avoid_incompatible": True})
        return check_journey(journey, Train.model_validate(vehicle), rulings).verdict
    return "incompatible"


def reached_points(railway, vehicle, depot, **options):
    """Return the points that are reachable on nothing incompatible, and those on nothing unknown either."""
    job = area_job(railway, vehicle, depot=depot, **options)
    survey = Survey(job.journey(), job.train, job.rulings, SurveyMemory(), Progress())
    ids = survey.network.day_graph.nodes
    return [set(compress(ids, survey.reach(with_unknown=each).points)) for each in (True, False)]


def settling_all_but(*open_rows):
    """Return a ruling that takes every other unknown row as compatible."""

    def ruling(findings, _place):
        return {
            row: each._replace(outcome=CheckOutcome.COMPATIBLE, gaps=())
            if each.outcome is CheckOutcome.UNKNOWN and row.number not in open_rows
            else each
            for row, each in findings.items()
        }

    return ruling
