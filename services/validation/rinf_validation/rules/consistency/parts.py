"""Rules about parts that contradict their parent or one another."""

from collections import defaultdict
from datetime import date

from rinf_contracts.findings import Severity
from rinf_contracts.network import LAYOUTS, Kind, Part
from rinf_contracts.values import Period, read_date, validity
from rinf_validation.rules.context import PartContext
from rinf_validation.rules.findings import Findings, Rule

REVERSED_VALIDITY = Rule(
    "validity-reversed",
    Severity.WARNING,
    "The validity of this {noun} ends before it starts, so it applies on no day. Correct one of the dates.",
    blocks_updates=True,
)
VALID_OUTSIDE_PARENT = Rule(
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


def check_parts(context: PartContext, findings: Findings) -> None:
    part = context.part
    if part.valid_from or part.valid_until:
        _check_validity(context, findings)
    if part.parts:
        _check_ids(context, findings)
    elif part.kind is Kind.SECTION:
        findings.add(SECTION_WITHOUT_TRACK, context.occurrence())


def _check_validity(context: PartContext, findings: Findings) -> None:
    part, holder = context.part, context.parent
    first, last = read_date(part.valid_from), read_date(part.valid_until)
    if first and last and last < first:
        findings.add(REVERSED_VALIDITY, context.occurrence(value=_dates(part)), noun=LAYOUTS[part.kind].noun)
        return
    while holder:
        outer = holder.part
        if _exceeds(validity(outer), first, last) and all(
            _exceeds(days, first, last) for days in _all_periods(holder)
        ):
            noun = LAYOUTS[outer.kind].noun
            detail = f"The {noun} is valid {_dates(outer)}."
            occurrence = context.occurrence(value=_dates(part), detail=detail)
            findings.add(VALID_OUTSIDE_PARENT, occurrence, noun=LAYOUTS[part.kind].noun, holder=noun)
            return
        # A holder with both dates is itself checked against its own holder.
        holder = None if outer.valid_from and outer.valid_until else holder.parent


def _exceeds(period: Period, first: date | None, last: date | None) -> bool:
    return not period.is_empty and any(day and not period.covers(day) for day in (first, last))


def _all_periods(holder: PartContext) -> tuple[Period, ...]:
    """Return the periods of all descriptions of a parent, since its parts may span consecutive ones."""
    if holder.parent is None:
        return holder.located.spans
    return holder.parent.inner_periods[holder.part.kind, holder.part.identity()]


def _dates(part: Part) -> str:
    ends = (("from", part.valid_from), ("until", part.valid_until))
    return " ".join(f"{word} {day.strip()[:40]}" for word, day in ends if day)


def _check_ids(context: PartContext, findings: Findings) -> None:
    same_id: dict[tuple[Kind, str], list[Part]] = defaultdict(list)
    for part in context.part.parts:
        if part.kind is Kind.SUBSET:
            continue  # Its id has a rule of its own, which is an error.
        layout = LAYOUTS[part.kind]
        for field in layout.identity[:1]:
            if name := (part.value(field) or "").strip():
                same_id[part.kind, name].append(part)
            elif part.kind is not Kind.CONNECTION:  # Its two ends name it well enough.
                occurrence = context.child(part).occurrence(parameter=field)
                findings.add(UNNAMED_PART, occurrence, noun=layout.noun, field=field)
    for parts in same_id.values():
        if len(parts) > 1:
            _check_overlaps(context, parts, findings)


def _check_overlaps(context: PartContext, same_id: list[Part], findings: Findings) -> None:
    latest: Period | None = None
    for part in sorted(same_id, key=validity):
        period = validity(part)
        if latest and latest.overlaps(period):
            occurrence = context.child(part).occurrence(value=part.identity()[0][:200])
            nouns = {"noun": LAYOUTS[part.kind].noun, "holder": LAYOUTS[context.part.kind].noun}
            findings.add(DUPLICATE_PART, occurrence, **nouns)
        if latest is None or period.last > latest.last:
            latest = period
