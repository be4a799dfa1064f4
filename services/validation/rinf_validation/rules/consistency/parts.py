"""Parts that contradict the part that holds them, or one another."""

from collections import defaultdict
from datetime import date

from rinf_contracts.findings import Severity
from rinf_contracts.network import LAYOUTS, Kind, Part
from rinf_contracts.values import Period, joined, read_date, validity
from rinf_validation.rules.findings import Findings, Rule
from rinf_validation.rules.places import Place

REVERSED_VALIDITY = Rule(
    "validity-reversed",
    Severity.WARNING,
    "The validity of this {noun} ends before it starts, so it applies on no day. Correct one of the dates.",
    blocks_updates=True,
)
VALID_OUTSIDE_HOLDER = Rule(
    "validity-outside-holder",
    Severity.WARNING,
    "A {noun} is valid on days when its {holder} is not, and counts only while both are. "
    "Bring its dates within those of the {holder}, or leave them out to inherit them.",
)
DUPLICATE_PART = Rule(
    "part-id-duplicate",
    Severity.WARNING,
    "The same {noun} ID occurs twice in one {holder} with overlapping validity. "
    "Give each {noun} its own ID, or end one period before the other starts.",
)
UNNAMED_PART = Rule(
    "part-id-missing",
    Severity.WARNING,
    "A {noun} has no {field}, so no update or route can name it. Give it an ID.",
)
SECTION_WITHOUT_TRACK = Rule(
    "section-without-track",
    Severity.WARNING,
    "A section of line has no running track, so nothing is known of what may run on it. Add its tracks.",
)


def check_parts(place: Place, findings: Findings) -> None:
    part = place.part
    if part.valid_from or part.valid_until:
        _check_validity(place, findings)
    if part.parts:
        _check_ids(place, findings)
    elif part.kind is Kind.SECTION:
        findings.add(SECTION_WITHOUT_TRACK, place.occurrence())


def _check_validity(place: Place, findings: Findings) -> None:
    part, holder = place.part, place.parent
    first, last = read_date(part.valid_from), read_date(part.valid_until)
    if first and last and last < first:
        findings.add(REVERSED_VALIDITY, place.occurrence(value=_dates(part)), noun=LAYOUTS[part.kind].noun)
        return
    while holder:
        outer = holder.part
        if _leaves(validity(outer), first, last) and all(
            _leaves(days, first, last) for days in _spans(holder)
        ):
            noun = LAYOUTS[outer.kind].noun
            occurrence = place.occurrence(value=_dates(part), detail=f"The {noun} is valid {_dates(outer)}.")
            findings.add(VALID_OUTSIDE_HOLDER, occurrence, noun=LAYOUTS[part.kind].noun, holder=noun)
            return
        # A holder with both dates answers for its own holder.
        holder = None if outer.valid_from and outer.valid_until else holder.parent


def _leaves(period: Period, first: date | None, last: date | None) -> bool:
    return not period.is_empty and any(day and not period.covers(day) for day in (first, last))


def _spans(holder: Place) -> tuple[Period, ...]:
    """A holder that is split into consecutive descriptions holds its parts across all of them."""
    if holder.parent is None:
        return holder.located.spans
    own = (holder.part.kind, holder.part.identity())
    return joined(validity(part) for part in holder.parent.part.parts if (part.kind, part.identity()) == own)


def _dates(part: Part) -> str:
    ends = (("from", part.valid_from), ("until", part.valid_until))
    return " ".join(f"{word} {day.strip()[:40]}" for word, day in ends if day)


def _check_ids(place: Place, findings: Findings) -> None:
    namesakes: dict[tuple[Kind, str], list[Part]] = defaultdict(list)
    for part in place.part.parts:
        if part.kind is Kind.SUBSET:
            continue  # Its id has a rule of its own, which is an error.
        layout = LAYOUTS[part.kind]
        for field in layout.identity[:1]:
            if name := (part.value(field) or "").strip():
                namesakes[part.kind, name].append(part)
            elif part.kind is not Kind.CONNECTION:  # Its two ends name it well enough.
                occurrence = place.child(part).occurrence(parameter=field)
                findings.add(UNNAMED_PART, occurrence, noun=layout.noun, field=field)
    for parts in namesakes.values():
        if len(parts) > 1:
            _check_overlaps(place, parts, findings)


def _check_overlaps(place: Place, namesakes: list[Part], findings: Findings) -> None:
    latest: Period | None = None
    for part in sorted(namesakes, key=validity):
        period = validity(part)
        if latest and latest.overlaps(period):
            occurrence = place.child(part).occurrence(value=part.identity()[0][:200])
            nouns = {"noun": LAYOUTS[part.kind].noun, "holder": LAYOUTS[place.part.kind].noun}
            findings.add(DUPLICATE_PART, occurrence, **nouns)
        if latest is None or period.last > latest.last:
            latest = period
