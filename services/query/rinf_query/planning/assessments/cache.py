"""Caches the active assessments, whether their values still hold in a snapshot, and each train's ruling.

Which assessments are active is read anew for every check, so no instance uses one that has ended.
"""

import asyncio
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Self
from uuid import UUID
from weakref import WeakKeyDictionary

import msgspec
from asyncpg import Record

from rinf_chassis.db.database import Database
from rinf_compatibility.results import CheckOutcome
from rinf_compatibility.rows import ROWS, CheckRow
from rinf_query.planning.assessments.bases import Basis, BasisCache, Mark, Selection, differing_datasets
from rinf_query.planning.assessments.carrying import carried
from rinf_query.planning.assessments.changes import unpack_values
from rinf_query.planning.assessments.models import AssessedScope
from rinf_query.planning.assessments.ruling import AssessmentRuling, ScopedOpinion
from rinf_query.planning.assessments.settling import Opinion, answers_for
from rinf_query.planning.assessments.values import VehicleValues
from rinf_query.planning.network.snapshots import NetworkSnapshot
from rinf_query.planning.trains.models import ResolvedTrain

_MAX_RULINGS = 256
_MAX_CARRIED = 10_000
_JUDGED = "SELECT content FROM assessed_values WHERE digest = $1"
# The id of the transaction that last wrote a row tells whether a cached copy of it is still good.
_ACTIVE = """
    SELECT id, xmin::text FROM assessments WHERE status = 'active' AND ($1::uuid IS NULL OR organisation = $1)
"""
_OF_VEHICLES = """
    SELECT array_agg(id), array_agg(revision) FROM (
        SELECT id, xmin::text AS revision FROM assessments
        WHERE status = 'active' AND organisation = $1 AND vehicle = ANY($2) ORDER BY created_at DESC, id
    ) newest_first
"""
_STORED = "SELECT *, xmin::text AS revision FROM assessments WHERE id = ANY($1)"


@dataclass(frozen=True, eq=False)
class ActiveAssessment:
    id: UUID
    revision: str
    organisation: UUID
    vehicle: str
    vehicle_values: VehicleValues
    row: CheckRow
    selection: Selection
    passed: frozenset[tuple[str, str]]
    outcome: CheckOutcome
    conditions: tuple[str, ...]
    reason: str
    values_since: date
    valid_until: date
    values_change_on: date | None
    marks: dict[str, Mark]

    @classmethod
    def of(cls, stored: Record) -> Self:
        scope = AssessedScope(**stored["scope"])
        return cls(
            id=stored["id"],
            revision=stored["revision"],
            organisation=stored["organisation"],
            vehicle=stored["vehicle"],
            vehicle_values=stored["vehicle_values"],
            row=ROWS[stored["row"] - 1],
            selection=Selection.of(scope),
            passed=frozenset((each.dataset, each.id) for each in scope.points if each.passing_only),
            outcome=CheckOutcome(stored["outcome"]),
            conditions=tuple(stored["conditions"]),
            reason=" ".join(stored["reason"].split()),
            values_since=stored["values_since"] or date.min,
            valid_until=stored["valid_until"] or date.max,
            values_change_on=stored["values_change_on"],
            marks=msgspec.convert(stored["basis"], dict[str, Mark]),
        )


@dataclass(frozen=True)
class Comparison:
    """An assessment's values against those of a snapshot."""

    bases: dict[str, Basis]
    differing: list[str]
    """The datasets in which they are not the same."""
    is_carried: bool = False
    """Whether some are the same under other names, so that the digests differ."""


@dataclass
class _OfSnapshot:
    comparisons: dict[ActiveAssessment, Comparison] = field(default_factory=dict)
    rulings: dict[Hashable, AssessmentRuling] = field(default_factory=dict)


class AssessmentCache:
    def __init__(self, undertakings: Database) -> None:
        self.bases = BasisCache()
        self._database = undertakings
        self._active: dict[UUID, ActiveAssessment] = {}
        self._snapshots = WeakKeyDictionary[NetworkSnapshot, _OfSnapshot]()
        self._comparing = asyncio.Lock()
        self._carried: dict[tuple[str, str], bool] = {}
        """For the digests of judged and present values: whether only splits, joins and renamings lie between."""

    async def of_vehicles(self, organisation: UUID, names: Sequence[str]) -> list[ActiveAssessment]:
        """Return the active assessments of these vehicles and trains, newest first."""
        [(ids, revisions)] = await self._database.look_up(_OF_VEHICLES, organisation, names)
        return await self._load(dict(zip(ids or (), revisions or (), strict=True)))

    async def of_organisation(self, organisation: UUID | None) -> list[ActiveAssessment]:
        """Return its active assessments. None stands for every organisation."""
        rows = await self._database.pool.fetch(_ACTIVE, organisation)
        return await self._load({row["id"]: row["xmin"] for row in rows})

    async def all(self) -> list[ActiveAssessment]:
        """Return every active assessment, and forget the others."""
        found = await self.of_organisation(None)
        self._active = {each.id: each for each in found}
        self.bases.keep_only({(each.row, each.selection) for each in found})
        return found

    async def _load(self, ids: Mapping[UUID, str]) -> list[ActiveAssessment]:
        """`ids` gives the revision of each."""
        found = {id: known for id in ids if (known := self._active.get(id)) and known.revision == ids[id]}
        if lacking := [id for id in ids if id not in found]:
            rows = await self._database.pool.fetch(_STORED, lacking)
            found |= await asyncio.to_thread(lambda: {row["id"]: ActiveAssessment.of(row) for row in rows})
            self._active |= found
        return [found[id] for id in ids]

    async def compare(
        self, assessments: Sequence[ActiveAssessment], snapshot: NetworkSnapshot
    ) -> list[Comparison]:
        known = self._of(snapshot).comparisons

        def find_bases() -> dict[ActiveAssessment, dict[str, Basis]]:
            new = (each for each in assessments if each not in known)
            return {each: self.bases.bases(snapshot, each.row, each.selection, each.marks) for each in new}

        if any(each not in known for each in assessments):
            async with self._comparing:
                for each, bases in (await asyncio.to_thread(find_bases)).items():
                    names = differing_datasets(each.marks, bases)
                    differing = [
                        it for it in names if not await self._is_carried(each.marks.get(it), bases.get(it))
                    ]
                    known[each] = Comparison(bases, differing, is_carried=differing != names)
        return [known[each] for each in assessments]

    async def _is_carried(self, mark: Mark | None, basis: Basis | None) -> bool:
        if mark is None or basis is None or not basis.index.lineage:
            return False
        if (key := (mark.digest, basis.digest)) not in self._carried:
            packed = await self._database.pool.fetchval(_JUDGED, mark.digest)
            if len(self._carried) >= _MAX_CARRIED:
                self._carried.clear()
            self._carried[key] = await asyncio.to_thread(
                lambda: carried(unpack_values(packed) if packed else {}, basis) == dict(basis.values())
            )
        return self._carried[key]

    def ruling(
        self,
        assessments: Sequence[ActiveAssessment],
        train: ResolvedTrain,
        snapshot: NetworkSnapshot,
        on: date,
    ) -> AssessmentRuling:
        """Return the ruling of assessments that have been compared with the snapshot."""
        cached, count = self._of(snapshot), len(train.train.vehicles)
        extents = [answers_for(train, each.vehicle, each.row) for each in assessments]
        starts = [each.values_since if on < each.values_since else None for each in assessments]
        key = (count, *assessments, *extents, *starts)
        if (ruling := cached.rulings.pop(key, None)) is None:
            opinions = []
            for each, extent, begins in zip(assessments, extents, starts, strict=True):
                opinion = Opinion(each.id, each.outcome, each.conditions, each.reason, *extent)
                if begins:
                    opinion = opinion.only_stricter(f"Your assessment is of the values from {begins}.")
                bases = cached.comparisons[each].bases
                passed = each.passed | {
                    (name, other)
                    for name, id in each.passed
                    for (other,) in snapshot.lineage(name).relatives((id,))
                }
                opinions.append(ScopedOpinion(each.row, opinion, bases, each.valid_until, passed, begins))
            ruling = AssessmentRuling(opinions, count)
        cached.rulings[key] = ruling
        if len(cached.rulings) > _MAX_RULINGS:
            del cached.rulings[next(iter(cached.rulings))]
        return ruling

    def _of(self, snapshot: NetworkSnapshot) -> _OfSnapshot:
        return self._snapshots.setdefault(snapshot, _OfSnapshot())
