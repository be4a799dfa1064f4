"""Tells the sender of a full file which partial updates it undoes, and tells the authors of those updates."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime
from typing import NamedTuple
from uuid import UUID, uuid5

import asyncpg

from rinf_chassis.db.database import Database
from rinf_contracts.alerts import Alert, AlertKind
from rinf_contracts.events import Decision, Event
from rinf_contracts.standing_updates.values import StandingValue
from rinf_notify.alerts.store import AddressedAlert
from rinf_notify.links import public_api
from rinf_notify.matching.summary import pluralize

_SHOWN_VALUES = 20
_UPDATES = """
    SELECT u.id, organisation, names.name, published_at, comment
    FROM projection.published_updates u LEFT JOIN ingest.organisation_names names ON names.id = organisation
    WHERE u.id = ANY($1)
"""


class _Update(NamedTuple):
    organisation: UUID
    organisation_name: str | None
    published_at: datetime
    comment: str | None


async def with_undone_updates(
    database: Database,
    event: Event,
    decision: Decision,
    undone: Sequence[StandingValue],
    confirmations: list[AddressedAlert],
) -> list[AddressedAlert]:
    """Return the confirmations of a published file with what it undoes, and an alert for each author's organisation."""
    if not undone:
        return confirmations
    updates: dict[UUID, _Update] = {}
    with suppress(asyncpg.UndefinedTableError):  # The projection may never have started.
        rows = await database.pool.fetch(_UPDATES, list({id for each in undone for id in each.updates}))
        updates = {id: _Update(*fields) for id, *fields in rows}
    for _, alert in confirmations:
        alert.summary += f", and undoes {pluralize(len(undone), 'value')} of partial updates"
        alert.lines = [*alert.lines, *_lines(undone, updates)]
    by_organisation: dict[UUID, list[StandingValue]] = defaultdict(list)
    for value in undone:
        for organisation in {updates[id].organisation for id in value.updates if id in updates}:
            by_organisation[organisation].append(value)
    submission, alerts = decision.submission, list(confirmations)
    for organisation, values in by_organisation.items():
        own = {id: each for id, each in updates.items() if each.organisation == organisation}
        alert = Alert(
            id=uuid5(submission.id, f"{AlertKind.UPDATE_UNDONE} {organisation}"),
            kind=AlertKind.UPDATE_UNDONE,
            dataset=submission.dataset,
            version=decision.version,
            submission=submission.id,
            created_at=event.time,
            summary=f"{submission.dataset}: version {decision.version}, a full file, undoes "
            f"{pluralize(len(values), 'value')} of your organisation's partial updates",
            lines=_lines(values, own),
            link=f"{public_api()}/submissions/{submission.id}/standing-updates?outcome=undone",
            trace_id=event.trace_id,
        )
        alerts.append(AddressedAlert(organisation, alert))
    return alerts


def _lines(values: Sequence[StandingValue], updates: dict[UUID, _Update]) -> list[str]:
    lines = []
    for value in values[:_SHOWN_VALUES]:
        line = f"{value.in_words}."
        if update := next((updates[id] for id in value.updates if id in updates), None):
            by = f" by {update.organisation_name}" if update.organisation_name else ""
            comment = f": {update.comment}" if update.comment else "."
            line += f" Updated{by} on {update.published_at.astimezone(UTC).date()}{comment}"
        lines.append("".join(letter if letter.isprintable() else " " for letter in line))
    if rest := len(values[_SHOWN_VALUES:]):
        lines.append(f"And {pluralize(rest, 'more value')}.")
    return lines
