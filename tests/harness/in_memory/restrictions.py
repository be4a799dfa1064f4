"""Decides restrictions on a file and plans routes under them, with no server."""

import asyncio
from datetime import UTC, datetime
from uuid import uuid4

from rinf_contracts.restriction_requests import RestrictionRequest
from rinf_query.planning.routes.restrictions import Restrictions
from rinf_validation.datasets.working_copy import WorkingCopy
from rinf_validation.restrictions.decision import apply_request
from rinf_validation.restrictions.handler import find_placement
from tests.harness.in_memory.routing import Railway
from tests.harness.in_memory.updates import Network
from tests.harness.networks import dataset

NOW = datetime(2026, 6, 1, 12, tzinfo=UTC)


class RestrictedRailway(Railway):
    def __init__(self, *elements, file=None):
        super().__init__()
        self.held = {}
        self.publish(*elements, file=file)

    def publish(self, *elements, file=None):
        self.stored = Network(file or dataset(*elements)).elements
        assert self.stored, "The file was rejected"
        self.add("XT", self.stored)

    def impose(self, from_km, to_km, speed=50, **terms):
        given = {"line": "1", "from_km": from_km, "to_km": to_km, "speed_kmh": speed} | terms
        return self.ask("impose", f"R{len(self.held) + 1}", **given)

    def ask(self, action, id, **terms):
        async def placer(terms, days):
            return find_placement(terms.layout and self.layout, WorkingCopy(self.stored), terms, days)

        request = RestrictionRequest(
            id=uuid4(),
            dataset="XT",
            action=action,
            restriction_id=id,
            terms=terms,
            organisation=uuid4(),
            received_at=NOW,
        )
        self.held[id] = asyncio.run(apply_request(request, self.held.get(id), NOW, placer))
        return self.held[id]

    def close(self, point, *tracks, speed=0, **terms):
        given = {"point": point, "tracks": list(tracks), "speed_kmh": speed} | terms
        return self.ask("impose", f"R{len(self.held) + 1}", **given)

    def _restrictions(self, query, moment):
        if query.run:
            return Restrictions(self.held.values()).during(*query.run)
        return Restrictions(each for each in self.held.values() if each.days.covers(moment.on))


def covered(restriction):
    return [(span.start + span.end, span.from_m, span.to_m) for span in restriction.spans]
