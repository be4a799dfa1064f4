"""Combines the register's finding on a row with the assessments that hold at the same place."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from uuid import UUID

from rinf_compatibility.evaluator import RowFinding
from rinf_compatibility.gaps import Gap, GapKind, union
from rinf_compatibility.results import SEVERITY, CheckOutcome
from rinf_compatibility.rows import CheckRow
from rinf_contracts.vehicles import Train
from rinf_query.planning.trains.models import ResolvedTrain


@dataclass(frozen=True, eq=False)
class Opinion:
    """An assessment, as it bears on one train."""

    id: UUID
    outcome: CheckOutcome
    conditions: tuple[str, ...]
    reason: str
    vehicles: frozenset[int]
    """The indexes of the vehicles that it answers for. With none, it can only make a finding stricter."""
    is_of_train: bool
    """Whether it also answers for what is true of the train only, such as its length."""
    unjudged: str = ""
    """Why it closes nothing here, if it judged something else."""

    def only_stricter(self, unjudged: str) -> "Opinion":
        """Return one that closes nothing. Its conditions and its `incompatible` still hold."""
        return replace(self, vehicles=frozenset(), is_of_train=False, unjudged=unjudged)

    @property
    def is_strict(self) -> bool:
        return self.outcome.severity > CheckOutcome.COMPATIBLE.severity


def answers_for(train: ResolvedTrain, name: str, row: CheckRow) -> tuple[frozenset[int], bool]:
    """Return `Opinion.vehicles` and `Opinion.is_of_train` for an assessment of the named vehicle or train."""
    own = frozenset(index for index, each in enumerate(train.vehicle_names) if each == name)
    if name == train.name or _is_one_vehicle(train.train):
        return frozenset(range(len(train.train.vehicles))), True
    if row.scope == "train" or (row.id == "raised_pantographs" and not _collects_alone(train.train, own)):
        return frozenset(), False
    return own, False


def _is_one_vehicle(train: Train) -> bool:
    stated = [value for field, value in train if field not in ("vehicles", "name")]
    return sum(coupled.count for coupled in train.vehicles) == 1 and all(each is None for each in stated)


def _collects_alone(train: Train, own: frozenset[int]) -> bool:
    """Return whether the train's raised pantographs are those of one vehicle, and so as they were assessed."""
    collecting = [
        each for index, each in enumerate(train.vehicles) if index in own or not each.vehicle.hauled
    ]
    is_restated = train.raised_pantographs is not None or train.pantograph_spacing_m is not None
    return sum(each.count for each in collecting) == 1 and not is_restated


def settle(finding: RowFinding, opinions: Sequence[Opinion], vehicle_count: int) -> RowFinding:
    """Return the finding under these assessments, given newest first. The strictest wins, and all conditions hold."""
    opinions = sorted(opinions, key=lambda each: -SEVERITY[each.outcome])
    if finding.outcome is CheckOutcome.INCOMPATIBLE:
        return _still_incompatible(finding, opinions)
    answered = frozenset().union(*(each.vehicles for each in opinions))
    is_complete, is_of_train = len(answered) == vehicle_count, any(each.is_of_train for each in opinions)

    def is_closed(gap: Gap) -> bool:
        if gap.vehicle is not None:
            return gap.vehicle in answered
        return is_of_train if gap.kind is GapKind.VEHICLE else is_complete

    still_open = tuple(gap for gap in finding.gaps if not is_closed(gap))
    closed = {gap.vehicle for gap in finding.gaps if is_closed(gap)}
    counting = [each for each in opinions if is_complete or each.is_strict or each.vehicles & closed]
    if not counting:
        return finding
    if still_open:
        least = CheckOutcome.UNKNOWN
    elif finding.conditions:
        least = CheckOutcome.RESTRICTED
    elif is_complete:
        least = CheckOutcome.NOT_APPLICABLE
    else:
        least = CheckOutcome.COMPATIBLE if closed else finding.outcome
    strictest = counting[0]
    outcome = max(least, strictest.outcome, key=SEVERITY.__getitem__)
    reason = f"Your assessment: {strictest.reason}"
    if outcome is CheckOutcome.UNKNOWN and strictest.unjudged:
        reason = strictest.unjudged
    elif outcome is CheckOutcome.UNKNOWN:
        reason = "Your assessment does not cover the whole train. Assess its other vehicles, or the train."
    elif outcome is CheckOutcome.RESTRICTED and not strictest.is_strict:
        reason = f"The register's conditions stay. {reason}"
    return _assessed(finding, counting)._replace(
        outcome=outcome,
        reason=reason,
        conditions=union([finding.conditions, *(each.conditions for each in counting)]),
        gaps=still_open if outcome is CheckOutcome.UNKNOWN else (),
    )


def _still_incompatible(finding: RowFinding, opinions: Sequence[Opinion]) -> RowFinding:
    agreeing = [each for each in opinions if each.outcome is CheckOutcome.INCOMPATIBLE]
    unapplied = tuple(each.id for each in opinions if each not in agreeing)
    return (_assessed(finding, agreeing) if agreeing else finding)._replace(unapplied_assessments=unapplied)


def _assessed(finding: RowFinding, opinions: Sequence[Opinion]) -> RowFinding:
    return finding._replace(
        assessment=opinions[0].id,
        assessments=tuple(each.id for each in opinions),
        register_outcome=finding.outcome,
        register_reason=finding.reason,
    )
