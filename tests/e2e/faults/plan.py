"""Which faults a seed stands for."""

import random
from dataclasses import dataclass
from itertools import chain, count, islice

from rinf_cli.services import SERVICES

EFFECT_TABLES = {
    "validation": "validation.versions",
    "projection": "projection.decisions",
    "history": "history.versions",
    "notify": "notify.alerts",
}
"""A table that each consumer writes in the transaction that holds its position."""

GROUP_TOPICS = {"validation": "submissions", "archive": "submissions"} | dict.fromkeys(
    ("projection", "history", "notify"), "changes"
)

# Each kind's share of the faults, and its targets.
KINDS = {
    "kill_service": (7, list(SERVICES)),
    "kill_in_transaction": (2, list(EFFECT_TABLES)),
    "kill_kafka": (1, ["kafka"]),
    "freeze_kafka": (1, ["kafka"]),
    "kill_postgres": (1, ["postgres"]),
    "freeze_postgres": (1, ["postgres"]),
    "rebalance": (3, list(GROUP_TOPICS)),
    "duplicate_events": (5, ["submissions", "changes"]),
    "unreadable_event": (4, ["submissions", "changes"]),
    "failing_event": (2, list(EFFECT_TABLES)),
    "kill_worker": (3, ["validation", "sparql"]),
}
WITH_FULL_DISKS = KINDS | {"full_disk": (2, ["postgres", "kafka", "services"])}


@dataclass(frozen=True)
class Fault:
    kind: str
    target: str
    seed: float = 0
    """Decides its length, its instance and the like."""


def plan(faults, seed, kinds=KINDS):
    """One of each kind first, so that a short run has them all. Targets take turns."""
    chance = random.Random(seed)

    def dealt(cards):
        return chain.from_iterable(chance.sample(cards, len(cards)) for _ in count())

    targets = {kind: dealt(names) for kind, (_, names) in kinds.items()}
    deck = [kind for kind, (share, _) in kinds.items() for _ in range(share)]
    order = chain(chance.sample(list(kinds), len(kinds)), dealt(deck))
    return [Fault(kind, next(targets[kind]), chance.random()) for kind in islice(order, faults)]
