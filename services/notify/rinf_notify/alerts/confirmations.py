"""Builds the alerts that tell of a decision, above all the submitter's confirmation."""

from uuid import UUID, uuid5

from rinf_compatibility.harms import ranked
from rinf_contracts.alerts import Alert, AlertKind
from rinf_contracts.events import Decision, Event, LayoutDecided, RestrictionDecided
from rinf_contracts.findings import FindingGroup, Severity
from rinf_contracts.summaries import ChangeSummary
from rinf_notify.alerts.store import AddressedAlert
from rinf_notify.links import public_api
from rinf_notify.matching.summary import NOUNS, pluralize

_SHOWN_GROUPS = 5
_MAX_LINE_LENGTH = 500


def confirmation_alerts(
    event: Event, decision: Decision, findings: list[FindingGroup]
) -> list[AddressedAlert]:
    """Return the submitter's confirmation, or nothing for a dry run."""
    if decision.submission.options.dry_run:
        return []
    submission, published = decision.submission, decision.status == "published"
    what = "update" if submission.kind == "update" else "submission"
    page = {"published": "/changes", "rejected": "/findings"}.get(decision.status, "")
    alert = Alert(
        id=uuid5(submission.id, AlertKind.CONFIRMATION),
        kind=AlertKind.CONFIRMATION,
        dataset=submission.dataset,
        version=decision.version,
        submission=submission.id,
        status=decision.status,
        created_at=event.time,
        summary=f"{submission.dataset}: your {what} {_outcome(decision)}",
        changes=decision.changes if published else ChangeSummary(),
        lines=reasons(findings) if decision.status == "rejected" else [],
        link=f"{public_api()}/submissions/{submission.id}{page}",
        trace_id=event.trace_id,
    )
    return [AddressedAlert(submission.submitter.organisation, alert)]


def decision_alert(
    event: Event, decided: LayoutDecided | RestrictionDecided, recipient: UUID, kind: AlertKind, summary: str
) -> Alert:
    """Start an alert about an ETCS layout or a speed restriction, for a subscription or an organisation."""
    request = decided.submission if isinstance(decided, LayoutDecided) else decided.decision
    alert = Alert(
        id=uuid5(recipient, str(request.id)),
        kind=kind,
        dataset=request.dataset,
        created_at=event.time,
        summary=summary,
        trace_id=event.trace_id,
    )
    if isinstance(decided, LayoutDecided):
        alert.submission, alert.layout, alert.layout_version = request.id, decided.layout, decided.version
    else:
        alert.speed_restriction = decided.decision.restriction_id
    return alert


def _outcome(decision: Decision) -> str:
    if decision.status == "published":
        return f"was published as version {decision.version} ({_changes(decision.changes)})"
    if decision.status == "unchanged":
        return f"changes nothing, so version {decision.version} stays"
    errors, warnings = decision.findings.errors, decision.findings.warnings
    return f"was rejected for {pluralize(errors, 'error') if errors else pluralize(warnings, 'warning')}"


def _changes(changes: ChangeSummary) -> str:
    kinds = {
        "operational point": changes.operational_points,
        "section": changes.sections,
        NOUNS["topology"]: changes.topology,
    }
    phrases = [f"{pluralize(n, noun)} {verb}" for noun, counts in kinds.items() for verb, n in counts if n]
    return ", ".join(phrases) or "no point or section changed"


def reasons(findings: list[FindingGroup]) -> list[str]:
    """Return a line for each cause: the errors or, without any, the warnings that fail a strict submission."""
    causes = [group for group in findings if group.severity is Severity.ERROR] or ranked(findings)
    lines = [_reason(group) for group in causes[:_SHOWN_GROUPS]]
    if rest := len(causes[_SHOWN_GROUPS:]):
        lines.append(f"And {pluralize(rest, 'more cause')}.")
    return lines


def _reason(group: FindingGroup) -> str:
    place = next((f" First at {each.element}." for each in group.occurrences[:1] if each.element), "")
    line = f"{group.rule} ({group.count:,}): {group.message}{place}"[:_MAX_LINE_LENGTH]
    # A rejected file may hold any character, also those that PostgreSQL cannot store.
    return "".join(letter if letter.isprintable() else " " for letter in line)
