"""Checks a layout against the trackside requirements for ETCS level 2."""

from collections.abc import Iterable

from rinf_contracts.etcs import DirectedSpot, Finding, Layout, NotChecked, Report
from rinf_etcs.geometry import TooManyPathsError
from rinf_etcs.rules import identities, markers
from rinf_etcs.rules.balises import approaches, groups, sidings, stations
from rinf_etcs.rules.borders import completeness, entries, exit_authorities, exits, handovers
from rinf_etcs.rules.context import RuleContext
from rinf_etcs.rules.rule import Breach, LayoutRule, Missing, NeededGroup, Outcome

__all__ = ["RULES", "LayoutRule", "check"]

_BORDER_MODULES = (completeness, entries, exit_authorities, exits, handovers)
_MODULES = (identities, *_BORDER_MODULES, stations, approaches, sidings, groups, markers)
RULES: tuple[LayoutRule, ...] = tuple(
    sorted(
        (rule for module in _MODULES for rule in module.rules),
        key=lambda rule: [int(number) for number in rule.clause.split()[0].split(".")],
    )
)


def check(layout: Layout) -> Report:
    """Apply every rule to the layout. A rule is reported as checked only if it lacked no input anywhere."""
    context = RuleContext(layout)
    outcomes = [(rule, _apply(rule, context)) for rule in RULES]
    needed = {id(each.group) for _, found in outcomes for each in found if isinstance(each, NeededGroup)}
    report = Report()
    for rule, found in outcomes:
        breaches = [each for each in found if isinstance(each, Breach)]
        if rule.waivable:
            breaches = [each for each in breaches if id(each.subject) not in needed]
        # Several approaches often report the same breach.
        distinct = {(id(each.subject), each.message, each.direction): each for each in breaches}
        report.findings += [_finding(rule, each, context) for each in distinct.values()]
        if missing := _summarise(each for each in found if isinstance(each, Missing)):
            report.not_checked.append(NotChecked(rule=rule.id, clause=rule.clause, missing=missing))
        else:
            report.checked.append(rule.id)
    return report


def _apply(rule: LayoutRule, context: RuleContext) -> list[Outcome]:
    found: list[Outcome] = []
    try:
        for outcome in rule.test(context):
            found.append(outcome)
    except TooManyPathsError as error:
        found.append(Missing(f"a simpler layout: {error}"))
    return found


def _summarise(gaps: Iterable[Missing]) -> str:
    subjects: dict[str, dict[str, None]] = {}
    for gap in gaps:
        subjects.setdefault(gap.what, {}).update({gap.subject.id: None} if gap.subject else {})
    return "; ".join(f"{what} ({_abbreviate(list(ids))})" if ids else what for what, ids in subjects.items())


def _abbreviate(ids: list[str], limit: int = 5) -> str:
    return ", ".join(ids[:limit]) + (f" and {len(ids) - limit} more" if len(ids) > limit else "")


def _finding(rule: LayoutRule, breach: Breach, context: RuleContext) -> Finding:
    finding = Finding(
        rule=rule.id,
        clause=rule.clause,
        severity=rule.severity,
        message=breach.message,
        subject=breach.subject.id,
        direction=breach.direction,
    )
    if place := context.place_of(breach.subject, breach.direction):
        finding.track, finding.at_m = place
        finding.km = context.geometry.km_at(*place)
    if isinstance(breach.subject, DirectedSpot) and finding.direction is None:
        finding.direction = breach.subject.direction
    return finding
