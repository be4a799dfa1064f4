"""Confirms a decision on an ETCS layout, and tells the subscribers whom a new version touches."""

from rinf_chassis.db.database import Database
from rinf_contracts.alerts import Alert, AlertKind
from rinf_contracts.events import Event, LayoutDecided
from rinf_contracts.layout_decisions import LayoutPayload
from rinf_contracts.network import Kind
from rinf_notify.alerts.alerter import Alerter, unversioned_change_set
from rinf_notify.alerts.confirmations import decision_alert, reasons
from rinf_notify.alerts.store import AddressedAlert
from rinf_notify.changes.model import ChangeSet, implied_change
from rinf_notify.links import public_api
from rinf_notify.matching.index import positions_by_key
from rinf_notify.matching.summary import pluralize

_ETCS_LEVEL = ("1.1.1.3.2.1", "1.2.1.1.1.1")
_SHOWN_CHANGES = 20


async def layout_alerts(
    database: Database, alerter: Alerter, event: Event, decided: LayoutDecided, payload: LayoutPayload
) -> list[AddressedAlert]:
    """Return the confirmation and the subscribers' alerts. The caller refreshes the index first."""
    submission = decided.submission
    alerts = [AddressedAlert(submission.submitter.organisation, _confirmation(event, decided, payload))]
    if decided.status != "published":
        return alerts
    change_set = await _change_set(database, alerter, event, decided, payload)
    summary = f"{submission.dataset}: ETCS layout {decided.layout} {_outcome(decided)}"
    for candidate in alerter.index.candidates(positions_by_key(change_set), event.time):
        if candidate.matches(change_set):
            subscription = candidate.subscription
            alert = decision_alert(event, decided, subscription.id, AlertKind.LAYOUT, summary)
            alert.subscription, alert.lines = subscription.id, decided.changes[:_SHOWN_CHANGES]
            alert.link = f"{public_api()}/datasets/{submission.dataset}/layouts/{decided.layout}/versions"
            alerts.append(AddressedAlert(subscription.organisation, alert))
    return alerts


def _confirmation(event: Event, decided: LayoutDecided, payload: LayoutPayload) -> Alert:
    submission = decided.submission
    summary = f"{submission.dataset}: your ETCS layout {decided.layout} {_outcome(decided)}"
    alert = decision_alert(event, decided, submission.submitter.organisation, AlertKind.CONFIRMATION, summary)
    alert.status, alert.lines = decided.status, reasons(payload.findings)
    alert.link = f"{public_api()}/submissions/{submission.id}{'/findings' if payload.findings else ''}"
    return alert


def _outcome(decided: LayoutDecided) -> str:
    found = (
        f"{pluralize(decided.findings.errors, 'error')} and {pluralize(decided.findings.warnings, 'warning')}"
    )
    if decided.status == "unchanged":
        return f"changes nothing, so version {decided.version} stays"
    if decided.status == "published":
        return f"was published as version {decided.version}, with {found}"
    return f"was rejected for {found}"


async def _change_set(
    database: Database, alerter: Alerter, event: Event, decided: LayoutDecided, payload: LayoutPayload
) -> ChangeSet:
    """Present the layout to filters as a new ETCS level, on its line and on its points and sections."""
    submission = decided.submission
    changes = [
        implied_change(Kind.SECTION, identity, _ETCS_LEVEL, [identity[0]])
        if len(identity) > 1
        else implied_change(Kind.OPERATIONAL_POINT, identity, _ETCS_LEVEL, payload.lines)
        for identity in payload.identities
    ]
    change_set = await unversioned_change_set(database, event, submission.id, submission.dataset, changes)
    await alerter.mark_followed_routes(change_set)
    change_set.changes.append(implied_change(Kind.HEADER, (), _ETCS_LEVEL, payload.lines))
    return change_set
