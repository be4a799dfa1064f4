"""Resolves the scope of a request to datasets, lines, sections and points that exist."""

from collections.abc import Iterable, Iterator, Mapping, Sequence, Set

from rinf_chassis.http.problems import Problem
from rinf_compatibility.results import CheckOutcome
from rinf_compatibility.routes.route_findings import RouteFindings
from rinf_compatibility.routes.stretches import Place
from rinf_compatibility.rows import CheckRow
from rinf_query.api.journeys.assessments.bodies import GivenScope, GivenSection
from rinf_query.planning.assessments.bases import DatasetIndex
from rinf_query.planning.assessments.models import AssessedPoint, AssessedScope, AssessedSection
from rinf_query.planning.assessments.ruling import is_evaluated
from rinf_query.planning.assessments.values import reads_more_at_stop

Indexes = Mapping[str, DatasetIndex]
"""Of the datasets that a scope may lie in."""


def places_on(findings: RouteFindings, row: CheckRow, *, only_open: bool) -> list[Place]:
    """Return the sections of a check and the points at which it evaluated the row, or only where that is unknown."""
    read = [
        (each.place, found.get(row), False)
        for each, found in zip(findings.sections, findings.on_line, strict=True)
    ]
    read += [
        (each.place, found[row], each.stop is not None)
        for each, found in zip(findings.points, findings.in_points, strict=True)
        if is_evaluated(found.get(row))
    ]
    return [
        Place(each.dataset, each.identity, is_stop=is_stop and len(each.identity) == 1)
        for place, finding, is_stop in read
        if place and (not only_open or (finding and finding.outcome is CheckOutcome.UNKNOWN))
        for each in (place, *place.others)
    ]


def resolve_scope(
    given: GivenScope, row: CheckRow, indexes: Indexes, on_route: Sequence[Place], route: str
) -> AssessedScope:
    """`route` names the route in words, if the scope has one."""
    lines = list(dict.fromkeys(line.strip() for line in given.lines or ()))
    places = [each for each in on_route if each.dataset in indexes and _exists(each, indexes)]
    if given.route and not places:
        what = "point or section at which the row is unknown" if given.route.only_open else "point or section"
        raise _unknown(f"The route has no {what}{_among(given)}.")
    places += [place for section in given.sections or () for place in _section(section, indexes, given)]
    places += [
        place._replace(is_stop=True) for id in given.points or () for place in _point(id, indexes, given)
    ]
    datasets = {place.dataset for place in places}.union(*(_of_line(line, indexes, given) for line in lines))
    distinct = dict.fromkeys(place._replace(is_stop=False) for place in places)
    stops = {place._replace(is_stop=False) for place in places if place.is_stop}
    passed = {place for place in distinct.keys() - stops if _leaves_stop_open(place, row, lines, indexes)}
    return _scope(sorted(datasets or set(given.datasets)), lines, distinct, passed, route)


def _leaves_stop_open(place: Place, row: CheckRow, lines: Sequence[str], indexes: Indexes) -> bool:
    index = indexes[place.dataset]
    if len(place.identity) > 1 or any(place.identity in index.lines.get(line, ()) for line in lines):
        return False
    return reads_more_at_stop(row, index.descriptions[place.identity])


def remaining_scope(old: AssessedScope, indexes: Indexes) -> AssessedScope:
    """Return a stored scope without what has been withdrawn since."""
    lines = [line for line in old.lines if any(line in index.lines for index in indexes.values())]
    places = [Place(each.dataset, (each.line, each.start, each.end)) for each in old.sections]
    places += [Place(each.dataset, (each.id,)) for each in old.points]
    kept = [place for place in places if _exists(place, indexes)]
    if (lines, kept) == (old.lines, places):
        return old
    if not (lines or kept):
        raise _unknown("Everything that it covered has been withdrawn. Record a new assessment.")
    passed = {Place(each.dataset, (each.id,)) for each in old.points if each.passing_only}
    return _scope(old.datasets, lines, kept, passed, "")


def _exists(place: Place, indexes: Indexes) -> bool:
    return place.identity in indexes[place.dataset].descriptions


def _of_line(line: str, indexes: Indexes, given: GivenScope) -> list[str]:
    found = [name for name, index in indexes.items() if line in index.lines]
    if not found:
        raise _unknown(f"There is no line {line!r}{_among(given)}. Name it as its sections do.")
    if len(found) > 1 and not given.datasets:
        raise _unknown(f"{' and '.join(found)} each have a line {line!r}. Add the dataset that you mean.")
    return found


def _section(section: GivenSection, indexes: Indexes, given: GivenScope) -> list[Place]:
    line, start, end = (text.strip() for text in (section.line, section.start, section.end))
    found = [
        place
        for identity in ((line, start, end), (line, end, start))
        for place in _find(identity, indexes)
        if section.dataset in (None, place.dataset)
    ]
    if not found:
        where = f" in {section.dataset}" if section.dataset in indexes else _among(given)
        raise _unknown(f"There is no section of line {line!r} between {start!r} and {end!r}{where}.")
    return found


def _point(id: str, indexes: Indexes, given: GivenScope) -> list[Place]:
    """A border point is in two datasets, and a route reads the description on the side that it comes from."""
    if found := list(_find((id.strip(),), indexes)):
        return found
    raise _unknown(f"There is no operational point with the ID {id!r}{_among(given)}.")


def _find(identity: tuple[str, ...], indexes: Indexes) -> Iterator[Place]:
    for name, index in indexes.items():
        yield from (Place(name, each) for each in index.unpadded.get(identity, ()))


def _scope(
    datasets: list[str], lines: list[str], places: Iterable[Place], passed: Set[Place], route: str
) -> AssessedScope:
    sections, points = [], []
    for place in places:
        match place.identity:
            case line, start, end:
                sections.append(AssessedSection(dataset=place.dataset, line=line, start=start, end=end))
            case _:
                points.append(
                    AssessedPoint(dataset=place.dataset, id=place.identity[0], passing_only=place in passed)
                )
    parts = [f"{'Line' if len(lines) == 1 else 'Lines'} {', '.join(lines)}"] if lines else []
    parts += [
        f"{len(found):,} {noun}{'s' * (len(found) > 1)}"
        for found, noun in ((sections, "section"), (points, "point"))
        if found
    ]
    words = f"{' and '.join(parts) or 'All'} of {', '.join(datasets)}" if datasets else "Every dataset"
    return AssessedScope(
        datasets=datasets,
        lines=lines,
        sections=sections,
        points=points,
        in_words=f"{words}, on the route {route}" if route else words,
    )


def _among(given: GivenScope) -> str:
    return f" in {', '.join(given.datasets)}" if given.datasets else ""


def _unknown(detail: str) -> Problem:
    return Problem(422, "unknown-scope", detail)
