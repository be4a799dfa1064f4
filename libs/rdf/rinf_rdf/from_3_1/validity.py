"""Rewrites validity, which 3.1 gives as intervals of OWL-Time."""

import re

from rinf_rdf.classes import CLASSES, TWIN_OF, VALID_FROM, VALID_UNTIL
from rinf_rdf.from_3_1.rewriter import Rewriter
from rinf_rdf.terms import Statement, era, text_of, typed

VALIDITY = era("validity")
TIME = "<http://www.w3.org/2006/time#{}>".format
_ENDS = {VALID_FROM: TIME("hasBeginning"), VALID_UNTIL: TIME("hasEnd")}
_DAYS = tuple(map(TIME, ("inXSDDate", "inXSDDateTimeStamp", "inXSDDateTime")))
_WITH_TIME = re.compile(r"\s*(\d{4}-\d\d-\d\d)[TZ+-].*")


def rewrite_validity(rewriter: Rewriter) -> None:
    """Turn intervals into dates, copying a part once for each. Children go first, to be copied with their parent."""
    graph = rewriter.graph
    places: dict[str, list[tuple[str, str]]] = {}
    for subject, kind, parent in rewriter.parts():
        places.setdefault(subject, []).extend([(parent, CLASSES[kind].link)] if parent else ())
    for subject in sorted(places, key=lambda each: _depth(each, places), reverse=True):
        periods: set[tuple[Statement, ...]] = set()
        for interval in graph.objects(subject, VALIDITY):
            if (days := _days(rewriter, interval)) is not None:
                rewriter.use(subject, VALIDITY, interval)
                periods.add(days)
        first, *later = sorted(periods) or [()]
        for days in later:
            twin = rewriter.new_node([*rewriter.unused(subject), *days, (TWIN_OF, subject)])
            graph.share_lines(subject, twin)
            graph.add_all(f"{parent} {link} {twin}" for parent, link in places[subject])
        graph.add_all(f"{subject} {predicate} {day}" for predicate, day in first)


def _depth(subject: str, places: dict[str, list[tuple[str, str]]]) -> int:
    """Return the part's nesting depth: 0, 1 or 2."""
    parents = places[subject]
    return bool(parents) + any(places[parent] for parent, _ in parents)


def _days(rewriter: Rewriter, interval: str) -> tuple[Statement, ...] | None:
    """Return an interval's dates as statements, or None if it has none. A timestamp is cut to its date."""
    days = []
    for predicate, end in _ENDS.items():
        instant = rewriter.first(interval, end)
        day = instant if instant and instant[0] == '"' else rewriter.take(instant, *_DAYS)
        if day:
            rewriter.take(interval, end)
            timed = _WITH_TIME.fullmatch(text_of(day) or "")
            days.append((predicate, typed(timed[1], "date") if timed else day))
    return tuple(days) or None
