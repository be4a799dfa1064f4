"""Confirms a decision on a temporary speed restriction, and tells the subscribers whom it touches."""

from collections.abc import Iterator
from uuid import UUID, uuid5

import msgspec

from rinf_chassis.db.database import Database
from rinf_contracts.alerts import Alert, AlertKind
from rinf_contracts.differences import DifferenceKind
from rinf_contracts.events import Event, RestrictionDecided
from rinf_contracts.network import Kind
from rinf_contracts.restrictions import SpeedRestriction
from rinf_notify.alerts.alerter import Alerter
from rinf_notify.alerts.store import Addressed
from rinf_notify.changes import gazetteer
from rinf_notify.changes.model import Change, ChangeSet, Mark, plain, plain_manager
from rinf_notify.links import public_api
from rinf_notify.matching.index import positions_by_key

_MAXIMUM_SPEED = "1.1.1.1.2.5"
_DONE = {"impose": "imposed", "amend": "amended", "lift": "lifted"}
_SHOWN_SECTIONS = 10


async def restriction_alerts(
    database: Database, alerter: Alerter, event: Event, decided: RestrictionDecided
) -> list[Addressed]:
    """Refresh the index first."""
    decision = decided.decision
    alerts = [Addressed(decision.organisation, _confirmation(event, decided))]
    if decision.status != "published" or not (restriction := decision.restriction):
        return alerts
    change_set = await _change_set(database, event, decided, restriction)
    await alerter.mark_followed_routes(change_set)
    done = _DONE[decision.action]
    summary = f"{decision.dataset}: speed restriction {restriction.id} {done}: {restriction.in_words()}"
    for candidate in alerter.index.candidates(positions_by_key(change_set), event.time):
        if matches := candidate.matches(change_set):
            listener = candidate.listener
            sections = [f"Where: {match.change.title}" for match in matches[:_SHOWN_SECTIONS]]
            alert = _alert(event, decided, listener.id, AlertKind.SPEED_RESTRICTION, summary)
            alert.subscription, alert.day = listener.id, restriction.valid_from
            alert.lines = [*_particulars(restriction, decided.before), *sections]
            alert.link = f"{public_api()}/datasets/{decision.dataset}/speed-restrictions/{restriction.id}"
            alerts.append(Addressed(listener.organisation, alert))
    return alerts


def _alert(event: Event, decided: RestrictionDecided, to: UUID, kind: AlertKind, summary: str) -> Alert:
    return Alert(
        id=uuid5(to, str(decided.decision.id)),
        kind=kind,
        dataset=decided.decision.dataset,
        speed_restriction=decided.decision.restriction_id,
        created_at=event.time,
        summary=summary,
        trace_id=event.trace_id,
    )


def _confirmation(event: Event, decided: RestrictionDecided) -> Alert:
    decision = decided.decision
    outcome = {"published": "was published", "unchanged": "changes nothing"}.get(
        decision.status, "was rejected"
    )
    asked = f"{decision.action} speed restriction {decision.restriction_id}"
    summary = f"{decision.dataset}: your request to {asked} {outcome}"
    alert = _alert(event, decided, decision.organisation, AlertKind.CONFIRMATION, summary)
    alert.status, alert.link = decision.status, f"{public_api()}/speed-restriction-requests/{decision.id}"
    if decision.rejection:
        alert.lines = [f"{decision.rejection.rule}: {decision.rejection.message}"]
    return alert


def _particulars(restriction: SpeedRestriction, before: SpeedRestriction | None) -> list[str]:
    lines = [f"Before: {before.in_words()}"] if before and before.in_words() != restriction.in_words() else []
    lines += ["It is long-term."] if restriction.long_term else []
    return lines + ([f"Note: {restriction.note}"] if restriction.note else [])


async def _change_set(
    database: Database, event: Event, decided: RestrictionDecided, restriction: SpeedRestriction
) -> ChangeSet:
    """To a filter it is a new maximum speed, on the sections that it covers or has just left."""
    both = [restriction, *filter(None, [decided.before])]
    changes = list({change.key: change for each in both for change in _changes(each)}.values())
    return ChangeSet(
        id=decided.decision.id,
        dataset=restriction.dataset,
        country=await gazetteer.locate(database.look_up, restriction.dataset, changes, {}),
        version=0,
        takes_effect=False,
        day=event.time.date(),
        created_at=event.time,
        changes=changes,
    )


def _changes(restriction: SpeedRestriction) -> Iterator[Change]:
    marks, encoded = [Mark(DifferenceKind.VALUES, (_MAXIMUM_SPEED,))], msgspec.Raw(b"[]")
    for span in restriction.spans:
        managers = set(map(plain_manager, span.managers))
        yield Change(Kind.SECTION, span.identity, {plain(span.line)}, managers, marks, encoded)
    for piece in restriction.layout_spans:
        if piece.operational_point:
            lines = {plain(piece.line)} if piece.line else set()
            yield Change(Kind.OPERATIONAL_POINT, (piece.operational_point,), lines, set(), marks, encoded)
