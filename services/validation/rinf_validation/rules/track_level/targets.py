"""Rules about the elements that relations, references and kilometre posts name."""

from bisect import bisect_right
from collections.abc import Container, Sequence
from datetime import date, timedelta

from rinf_contracts.findings import Severity
from rinf_contracts.network import LAYOUTS
from rinf_contracts.values import Period, joined
from rinf_validation.rules.findings import Findings, Rule
from rinf_validation.rules.topology.links import Link
from rinf_validation.rules.track_level.outline import TrackOutline

DANGLING = Rule(
    "reference-dangling",
    Severity.WARNING,
    "A {noun} is referred to that is neither in this dataset nor, under its IRI, published in another. "
    "Add or keep the {noun}, or correct what refers to it.",
    blocks_updates=True,
)
OUTSIDE_VALIDITY = Rule(
    "reference-outside-validity",
    Severity.WARNING,
    "A {noun} is referred to on days when it is not valid. "
    "Extend its validity, or limit that of what refers to it.",
    blocks_updates=True,
)


def check_targets(outline: TrackOutline, elsewhere: Container[Link], findings: Findings, today: date) -> None:
    """Check that each named element exists. Past days are left out, since their gaps only reflect data entry."""
    always, ahead = [Period()], Period(today)
    limited = {
        link: joined(each for each in periods if not each.is_empty)
        for link, periods in outline.periods.items()
        if periods != always
    }
    for site, field, link in outline.links():
        if link not in outline.periods:
            if link not in elsewhere:
                findings.add(DANGLING, site.occurrence(field, link.id), noun=LAYOUTS[link.kind].noun)
        elif link in limited and (day := _first_gap(limited[link], site.period.within(ahead))):
            occurrence = site.occurrence(field, link.id, f"It is not valid on {day}.")
            findings.add(OUTSIDE_VALIDITY, occurrence, noun=LAYOUTS[link.kind].noun)


def _first_gap(periods: Sequence[Period], needed: Period) -> date | None:
    """Return the first needed day that the joined periods lack."""
    if needed.is_empty:
        return None
    index = bisect_right(periods, needed.first, key=lambda period: period.first) - 1
    if index < 0 or periods[index].last < needed.first:
        return needed.first
    return periods[index].last + timedelta(days=1) if periods[index].last < needed.last else None
