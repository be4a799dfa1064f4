"""Plans and checks routes on files, with no server."""

from dataclasses import replace
from datetime import date

from rinf_contracts.records import compress, encode_parts
from rinf_contracts.vehicles import Train
from rinf_query.planning.checks.models import CheckQuery
from rinf_query.planning.checks.route_check import check_journey
from rinf_query.planning.fleets.cells import Candidate, cells_on
from rinf_query.planning.network.snapshots import DatasetVersion, NetworkSnapshot
from rinf_query.planning.network.stored import ROUTING_KINDS, read_elements
from rinf_query.planning.routes.planner import best_route
from rinf_query.planning.routes.stops import build_journey, known_id
from rinf_query.tables.moments import Moment
from rinf_validation.datasets.working_copy import load_parts
from tests.harness.in_memory.updates import Network


class Railway:
    def __init__(self, **files):
        self.snapshot = NetworkSnapshot()
        for name, file in files.items():
            stored = Network(file).elements
            assert stored, "The file was rejected"
            self.add(name, stored)

    def add(self, name, stored):
        rows = [
            (1, compress(encode_parts([part])))
            for (kind, _), body in stored.items()
            if kind in ROUTING_KINDS
            for part in load_parts(body)
        ]
        elements = {str(number): (each,) for number, each in enumerate(read_elements(name, rows))}
        self.snapshot = self.snapshot.at(
            {**self.snapshot.versions, name: DatasetVersion(1)}, {name: elements}
        )

    def route(self, start, end, **options):
        return best_route(self._journey(start, end, options))

    def check(self, start, end, vehicle, rulings=(), **options):
        return check_journey(self._journey(start, end, options), Train.model_validate(vehicle), rulings)

    def cells(self, start, end, trains, **options):
        """The cells of a fleet check on one route. `trains` are pairs of a train and its rulings."""
        candidates = [Candidate(number, *each) for number, each in enumerate(trains)]
        return list(cells_on(self._journey(start, end, options), 0, candidates))

    def _journey(self, start, end, options):
        query = CheckQuery(from_=start, to=end, **options)
        stops, avoided, calls = (
            [known_id(self.snapshot.graph, id) for id in ids]
            for ids in ([start, *(query.via or query.stops), end], query.avoid, query.stops)
        )
        moment = Moment(query.on or date(2026, 6, 1))
        return replace(
            build_journey(self.snapshot, query, moment, stops, avoided, self._restrictions(query, moment)),
            calls=calls,
        )

    def _restrictions(self, query, moment):
        return None
