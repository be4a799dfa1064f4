"""Finds the assessments that count in a check."""

from datetime import UTC, datetime
from uuid import UUID

from starlette.datastructures import State

from rinf_compatibility.routes.rulings import Ruling
from rinf_query.planning.assessments.cache import ActiveAssessment, AssessmentCache
from rinf_query.planning.assessments.review import review_values
from rinf_query.planning.assessments.values import vehicle_values
from rinf_query.planning.network.snapshots import NetworkSnapshot
from rinf_query.planning.trains.models import ResolvedTrain
from rinf_query.tables.moments import Moment


async def assessment_rulings(
    state: State, train: ResolvedTrain, snapshot: NetworkSnapshot, moment: Moment
) -> list[Ruling]:
    """Compare each assessment with the very train and values that are checked, so none outlives its basis."""
    names = [name for name in dict.fromkeys([train.name, *train.vehicle_names]) if name]
    if train.owner is None or not names:
        return []
    cache: AssessmentCache = state.assessments
    day = max(moment.on, datetime.now(UTC).date())

    async def compared(owner: UUID) -> tuple[list[ActiveAssessment], bool]:
        """Return those that hold, and whether any other rests on other values."""
        active = await cache.of_vehicles(owner, names)
        values = {name: vehicle_values(train, name) for name in {each.vehicle for each in active}}
        current = [
            each for each in active if day <= each.valid_until and each.vehicle_values == values[each.vehicle]
        ]
        comparisons = await cache.compare(current, snapshot)
        same = [each for each, found in zip(current, comparisons, strict=True) if not found.differing]
        return same, len(same) < len(current)

    holding, any_outdated = await compared(train.owner)
    if any_outdated:
        # What a check has refused must not count again, even if the change is reverted at once.
        # All the owner's are reviewed together, so that one change raises one alert.
        await review_values(state, await cache.of_organisation(train.owner))
        holding, _ = await compared(train.owner)
    return [cache.ruling(holding, train, snapshot, moment.on)] if holding else []
