"""Finds the elements whose timelines that of a point or section continues."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

from rinf_chassis.db.database import Database
from rinf_contracts.successions import SuccessionView
from rinf_query.tables.elements.successions import ByVersion, fetch_successions, last_succession
from rinf_query.tables.submissions.standing_findings import unpadded

_KNOWN = "SELECT coalesce(max(version), 0) FROM history.versions WHERE dataset = $1 AND known_from <= $2"


@dataclass(frozen=True)
class Descent:
    identity: Sequence[str]
    successions: Mapping[str, ByVersion]

    @property
    def last(self) -> SuccessionView | None:
        return last_succession(self.identity, self.successions.values())

    def in_version(self, dataset: str, version: int, identity: tuple[str, ...]) -> SuccessionView | None:
        return SuccessionView.of(identity, self.successions.get(dataset, {}).get(version, ()))

    def columns(self) -> tuple[list[str], list[str], list[int]]:
        """Return the dataset and the identity of each predecessor, and the version that replaced it."""
        rows = [
            (name, *each)
            for name, found in self.successions.items()
            for each in self._ancestors(found).items()
        ]
        return [row[0] for row in rows], [row[1] for row in rows], [row[2] for row in rows]

    def _ancestors(self, versions: ByVersion) -> dict[str, int]:
        own = unpadded(self.identity)
        found: dict[str, int] = {}
        for version, steps in reversed(versions.items()):
            for step in reversed(steps):
                name = unpadded(step.successor)
                if len(step.predecessor) == len(self.identity) and (name == own or name in found):
                    found.setdefault(unpadded(step.predecessor), version)
        return found


async def descent_of(
    database: Database, identity: Sequence[str], datasets: Sequence[str], known_at: datetime | None
) -> Descent:
    successions: dict[str, ByVersion] = {}
    for name in datasets:
        until = await database.pool.fetchval(_KNOWN, name, known_at) if known_at else None
        successions |= await fetch_successions(database, name, until=until)
    return Descent(identity, successions)
