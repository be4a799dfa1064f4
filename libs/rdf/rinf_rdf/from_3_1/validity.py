"""Validity, which 3.1 gives as intervals of OWL-Time."""

import re

from rinf_rdf.classes import CLASSES, VALID_FROM, VALID_UNTIL
from rinf_rdf.from_3_1.rewriter import Rewriting
from rinf_rdf.terms import Statement, era, text_of, typed

VALIDITY = era("validity")
TIME = "<http://www.w3.org/2006/time#{}>".format
_ENDS = {VALID_FROM: TIME("hasBeginning"), VALID_UNTIL: TIME("hasEnd")}
_DAYS = tuple(map(TIME, ("inXSDDate", "inXSDDateTimeStamp", "inXSDDateTime")))
_WITH_TIME = re.compile(r"\s*(\d{4}-\d\d-\d\d)[TZ+-].*")


def date(rewriting: Rewriting) -> None:
    """A part with several intervals is described once for each. Inner parts go first, to be copied with it."""
    graph = rewriting.graph
    places: dict[str, list[tuple[str, str]]] = {}
    for subject, kind, holder in rewriting.parts():
        places.setdefault(subject, []).extend([(holder, CLASSES[kind].link)] if holder else ())
    for subject in sorted(places, key=lambda each: _depth(each, places), reverse=True):
        periods: set[tuple[Statement, ...]] = set()
        for interval in graph.objects(subject, VALIDITY):
            if (days := _days(rewriting, interval)) is not None:
                rewriting.use(subject, VALIDITY, interval)
                periods.add(days)
        first, *later = sorted(periods) or [()]
        for days in later:
            twin = rewriting.new_node([*rewriting.unused(subject), *days])
            graph.add_all(f"{holder} {link} {twin}" for holder, link in places[subject])
        graph.add_all(f"{subject} {predicate} {day}" for predicate, day in first)


def _depth(subject: str, places: dict[str, list[tuple[str, str]]]) -> int:
    """Of the three levels that there are."""
    holders = places[subject]
    return bool(holders) + any(places[holder] for holder, _ in holders)


def _days(rewriting: Rewriting, interval: str) -> tuple[Statement, ...] | None:
    """None for an interval that gives no day. A time of day is read as its day."""
    days = []
    for predicate, end in _ENDS.items():
        instant = rewriting.first(interval, end)
        day = instant if instant and instant[0] == '"' else rewriting.take(instant, *_DAYS)
        if day:
            rewriting.take(interval, end)
            timed = _WITH_TIME.fullmatch(text_of(day) or "")
            days.append((predicate, typed(timed[1], "date") if timed else day))
    return tuple(days) or None
