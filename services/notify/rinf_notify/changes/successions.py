"""Lets a change count for the elements that its own succeeds or is succeeded by, so that filters follow them."""

from collections.abc import Sequence
from datetime import date, timedelta
from functools import lru_cache

from pydantic import TypeAdapter

from rinf_chassis.kafka import Writer
from rinf_contracts.network import TOPOLOGY_KINDS
from rinf_contracts.successions import Lineage, Succession, SuccessionView
from rinf_notify.changes.model import MatchableChange, normalise_id

STORED = "ARRAY(SELECT steps::text FROM successions WHERE dataset = $1 ORDER BY version)"

_STEPS = TypeAdapter(list[Succession])


async def store_successions(
    connection: Writer, dataset: str, version: int, steps: Sequence[Succession]
) -> None:
    if steps:
        query = "INSERT INTO successions VALUES ($1, $2, $3) ON CONFLICT DO NOTHING"
        await connection.execute(query, dataset, version, [each.model_dump(mode="json") for each in steps])


def follow_successions(
    changes: Sequence[MatchableChange],
    stored: Sequence[str],
    new: Sequence[Succession],
    day: date | None = None,
) -> None:
    """Give each change its relatives, and say which are the `new` successions, or those that take effect on `day`."""
    lineage = _lineage(tuple(stored))
    if new:
        lineage = Lineage([*lineage.successions, *new])
    elif not lineage:
        return
    told = _taking_effect(lineage.successions, day) if day else new
    named = {identity for each in told for identity in (each.predecessor, each.successor)}
    lines = {normalise_id(line): set(map(normalise_id, names)) for line, names in lineage.line_names.items()}
    for change in changes:
        relatives = set[tuple[str, ...]]().union(*map(lineage.relatives, change.concerns))
        change.relatives = tuple(sorted(relatives))
        change.lines = change.lines.union(*(lines.get(line, ()) for line in change.lines))
        is_own = change.kind not in TOPOLOGY_KINDS and change.identity in named
        if is_own and (view := SuccessionView.of(change.identity, told)):
            change.succession = view.model_dump_json()


def _taking_effect(successions: Sequence[Succession], day: date) -> list[Succession]:
    ending = [each for each in reversed(successions) if each.effective_until == day - timedelta(days=1)]
    undone = (
        each.undone().model_copy(update={"effective_from": day, "effective_until": None}) for each in ending
    )
    return [*undone, *(each for each in successions if each.effective_from == day)]


@lru_cache(maxsize=64)
def _lineage(stored: tuple[str, ...]) -> Lineage:
    return Lineage(step for steps in stored for step in _STEPS.validate_json(steps))
