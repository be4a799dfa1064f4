"""Finds the judgements that settle open rows for one train. Every kind of check takes them from here."""

from starlette.datastructures import State

from rinf_compatibility.routes.rulings import Ruling
from rinf_query.planning.assessments.loading import assessment_rulings
from rinf_query.planning.network.snapshots import NetworkSnapshot
from rinf_query.planning.presumptions.loading import presumption_rulings
from rinf_query.planning.trains.models import ResolvedTrain
from rinf_query.tables.moments import Moment


async def load_rulings(
    state: State, train: ResolvedTrain, snapshot: NetworkSnapshot, moment: Moment
) -> list[Ruling]:
    """Return the managers' presumptions, and then the owner's assessments."""
    rulings = await presumption_rulings(state, train.train, moment)
    return [*rulings, *await assessment_rulings(state, train, snapshot, moment)]
