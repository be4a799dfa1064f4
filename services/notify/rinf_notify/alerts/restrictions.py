"""Confirms a decision on a temporary speed restriction, and tells the subscribers whom it touches."""

from collections.abc import Iterator

from rinf_chassis.db.database import Database
from rinf_contracts.alerts import Alert, AlertKind
from rinf_contracts.events import Event, RestrictionDecided
from rinf_contracts.network import Kind
from rinf_contracts.restrictions import SpeedRestriction
from rinf_notify.alerts.alerter import Alerter, unversioned_change_set
from rinf_notify.alerts.confirmations import decision_alert
from rinf_notify.alerts.store import AddressedAlert
from rinf_notify.changes.model import MatchableChange, implied_change, normalise_manager
from rinf_notify.links import public_api
from rinf_notify.matching.index import positions_by_key

_MAXIMUM_SPEED = ("1.1.1.1.2.5",)
_DONE = {"impose": "imposed", "amend": "amended", "lift": "lifted"}
_SHOWN_SECTIONS = 10


async def restriction_alerts(
    database: Database, alerter: Alerter, event: Event, decided: RestrictionDecided
) -> list[AddressedAlert]:
    """Return the confirmation and the subscribers' alerts. The caller refreshes the index first."""
    decision = decided.decision
    alerts = [AddressedAlert(decision.organisation, _confirmation(event, decided))]
    if decision.status != "published" or not (restriction := decision.restriction):
        return alerts
    # Filters see a new maximum speed, on the sections that the restriction covers or has just left.
    both = [restriction, *filter(None, [decided.before])]
    changes = list({change.key: change for each in both for change in _changes(each)}.values())
    change_set = await unversioned_change_set(database, event, decision.id, restriction.dataset, changes)
    await alerter.mark_followed_routes(change_set)
    done = _DONE[decision.action]
    summary = f"{decision.dataset}: speed restriction {restriction.id} {done}: {restriction.in_words()}"
    for candidate in alerter.index.candidates(positions_by_key(change_set), event.time):
        if matches := candidate.matches(change_set):
            subscription = candidate.subscription
            sections = [f"Where: {match.change.title}" for match in matches[:_SHOWN_SECTIONS]]
            alert = decision_alert(event, decided, subscription.id, AlertKind.SPEED_RESTRICTION, summary)
            alert.subscription, alert.day = subscription.id, restriction.valid_from
            alert.lines = [*_detail_lines(restriction, decided.before), *sections]
            alert.link = f"{public_api()}/datasets/{decision.dataset}/speed-restrictions/{restriction.id}"
            alerts.append(AddressedAlert(subscription.organisation, alert))
    return alerts


def _confirmation(event: Event, decided: RestrictionDecided) -> Alert:
    decision = decided.decision
    outcome = {"published": "was published", "unchanged": "changes nothing"}.get(
        decision.status, "was rejected"
    )
    asked = f"{decision.action} speed restriction {decision.restriction_id}"
    summary = f"{decision.dataset}: your request to {asked} {outcome}"
    alert = decision_alert(event, decided, decision.organisation, AlertKind.CONFIRMATION, summary)
    alert.status, alert.link = decision.status, f"{public_api()}/speed-restriction-requests/{decision.id}"
    if decision.rejection:
        alert.lines = [f"{decision.rejection.rule}: {decision.rejection.message}"]
    return alert


def _detail_lines(restriction: SpeedRestriction, before: SpeedRestriction | None) -> list[str]:
    lines = [f"Before: {before.in_words()}"] if before and before.in_words() != restriction.in_words() else []
    lines += ["It is long-term."] if restriction.long_term else []
    return lines + ([f"Note: {restriction.note}"] if restriction.note else [])


def _changes(restriction: SpeedRestriction) -> Iterator[MatchableChange]:
    for span in restriction.spans:
        change = implied_change(Kind.SECTION, span.identity, _MAXIMUM_SPEED, [span.line])
        change.managers = frozenset(map(normalise_manager, span.managers))
        yield change
    for placed in restriction.point_spans:
        change = implied_change(Kind.OPERATIONAL_POINT, (placed.point,), _MAXIMUM_SPEED, placed.lines)
        change.managers = frozenset(map(normalise_manager, placed.managers))
        yield change
    for piece in restriction.layout_spans:
        if piece.operational_point:
            lines = [piece.line] if piece.line else []
            yield implied_change(Kind.OPERATIONAL_POINT, (piece.operational_point,), _MAXIMUM_SPEED, lines)
