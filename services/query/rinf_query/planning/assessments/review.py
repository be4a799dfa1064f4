"""Compares assessments with the register's present values, and ends each before the first day that differs."""

import asyncio
from collections import defaultdict
from collections.abc import Sequence
from datetime import UTC, date, datetime, timedelta
from typing import NamedTuple
from uuid import UUID

from starlette.datastructures import State

from rinf_chassis.db.database import Connection
from rinf_query.planning.assessments.alerts import Lapse, first_lines
from rinf_query.planning.assessments.bases import Mark, marks_of
from rinf_query.planning.assessments.cache import ActiveAssessment, Comparison
from rinf_query.planning.assessments.carrying import carried
from rinf_query.planning.assessments.changes import (
    first_change_after,
    first_difference,
    pack_values,
    unpack_values,
    value_changes,
)
from rinf_query.planning.assessments.lapses import lapse
from rinf_query.planning.assessments.store import keep_values
from rinf_query.planning.network.snapshots import NetworkSnapshot
from rinf_query.tables.moments import Moment
from rinf_query.tables.undertakings.check_queue import Cause

_LOCK = "SELECT id, basis FROM assessments WHERE id = ANY($1) ORDER BY id FOR NO KEY UPDATE"
_REBASE = "UPDATE assessments SET basis = $2, values_change_on = $3 WHERE id = $1 AND status = 'active'"


class _NewGrounds(NamedTuple):
    """Values that are those judged, up to the assessment's last day."""

    marks: dict[str, Mark]
    packed: dict[str, bytes]
    values_change_on: date | None


class _Review(NamedTuple):
    assessment: ActiveAssessment
    lapse: Lapse | None
    grounds: _NewGrounds | None = None


async def review_values(state: State, assessments: Sequence[ActiveAssessment]) -> None:
    """Let those lapse whose last day has passed or whose values have changed. A later change sets the last day."""
    today = datetime.now(UTC).date()
    snapshot: NetworkSnapshot = await state.networks.at(Moment(today))
    by_owner: dict[UUID, list[_Review]] = defaultdict(list)
    for each, comparison in zip(
        assessments, await state.assessments.compare(assessments, snapshot), strict=True
    ):
        if each.valid_until < today:
            by_owner[each.organisation].append(_Review(each, _expired(each)))
        elif found := await _changed(state, each, comparison, snapshot, today):
            by_owner[each.organisation].append(found)
    for reviews in by_owner.values():
        async with state.undertakings.transaction() as connection:
            await lapse(connection, state.outbox, await _store_grounds(connection, reviews))
        state.outbox.wake()


async def _store_grounds(connection: Connection, reviews: Sequence[_Review]) -> list[Lapse]:
    """Return the lapses, without those of an assessment that another review has since put on other values."""
    rows = await connection.fetch(_LOCK, [it.assessment.id for it in reviews])
    stored = {row["id"]: row["basis"] for row in rows}
    lapses = []
    packed: dict[str, bytes] = {}
    for assessment, found, grounds in reviews:
        digests = {name: mark[0] for name, mark in stored.get(assessment.id, {}).items()}
        if digests != {name: mark.digest for name, mark in assessment.marks.items()}:
            continue
        if grounds:
            await connection.execute(_REBASE, assessment.id, grounds.marks, grounds.values_change_on)
            packed |= grounds.packed
        if found:
            lapses.append(found)
    await keep_values(connection, packed)
    return lapses


def _expired(assessment: ActiveAssessment) -> Lapse:
    lines = [f"The last day was {assessment.valid_until}."]
    if assessment.values_change_on:
        lines.append(f"Other values apply from {assessment.values_change_on}.")
    return Lapse(assessment.id, "its last day has passed", lines)


async def _changed(
    state: State, assessment: ActiveAssessment, comparison: Comparison, snapshot: NetworkSnapshot, today: date
) -> _Review | None:
    # A projection that is catching up with the log, as after a restore, shows older values and not newer ones.
    bases = {
        name: comparison.bases[name]
        for name in comparison.differing
        if name in snapshot.versions
        and (name not in assessment.marks or snapshot.versions[name].number >= assessment.marks[name].version)
    }
    if not bases:
        return None
    query = "SELECT content FROM assessed_values WHERE digest = $1"
    judged = {
        name: await state.undertakings.pool.fetchval(query, assessment.marks[name].digest)
        for name in bases.keys() & assessment.marks.keys()
    }

    def review() -> _Review:
        before = {
            name: carried(unpack_values(judged[name]) if judged.get(name) else {}, bases[name])
            for name in bases
        }
        day = min(first_difference(before[name], basis, today) for name, basis in bases.items())
        lines = first_lines(line for name in bases for line in value_changes(before[name], bases[name]))
        dataset = next(iter(bases))
        cause = Cause(kind="change", dataset=dataset, version=snapshot.versions[dataset].number)
        found = Lapse(assessment.id, f"values in {', '.join(bases)} have changed", lines, cause)
        if day <= today:
            return _Review(assessment, found)
        last_day = min(day - timedelta(days=1), assessment.valid_until)
        changes = {first_change_after(basis, last_day) for basis in comparison.bases.values()}
        next_day = last_day + timedelta(days=1)
        grounds = _NewGrounds(
            assessment.marks | marks_of(snapshot, bases),
            {basis.digest: pack_values(basis) for basis in bases.values()},
            next_day if next_day in changes else None,
        )
        is_shortened = last_day < assessment.valid_until
        return _Review(assessment, found._replace(last_day=last_day) if is_shortened else None, grounds)

    return await asyncio.to_thread(review)
