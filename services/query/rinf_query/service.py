"""Builds the query service from its endpoints, caches and consumers."""

import sys
from collections.abc import Mapping
from contextlib import AsyncExitStack

from fastapi import FastAPI
from starlette.datastructures import State

from rinf_chassis.admission import Admission, AdmissionSettings
from rinf_chassis.db.database import Database
from rinf_chassis.service.app import Dependency, create_service
from rinf_contracts.standing_updates.values import StandingValue
from rinf_query.api.datasets import api as datasets
from rinf_query.api.datasets.documents import api as documents
from rinf_query.api.datasets.feed import api as feed
from rinf_query.api.datasets.handover import api as handover
from rinf_query.api.datasets.presumptions import api as presumptions
from rinf_query.api.datasets.quality import api as quality
from rinf_query.api.datasets.quality.report_cache import QualityReportCache
from rinf_query.api.datasets.standing_updates import api as standing_updates
from rinf_query.api.datasets.standing_updates.report import MAX_CACHED_REPORTS
from rinf_query.api.datasets.submissions import api as submissions
from rinf_query.api.datasets.submissions import reviews
from rinf_query.api.datasets.templates import api as templates
from rinf_query.api.datasets.timelines import api as timelines
from rinf_query.api.datasets.versions import api as versions
from rinf_query.api.datasets.versions.diff_cache import DiffCache
from rinf_query.api.datasets.work_list import api as work_list
from rinf_query.api.datasets.work_list import marking
from rinf_query.api.elements.lookup import api as lookup
from rinf_query.api.elements.parameters import api as parameters
from rinf_query.api.elements.search import api as search
from rinf_query.api.elements.topology import api as topology
from rinf_query.api.etcs_layouts import api as layouts
from rinf_query.api.journeys.areas import api as area_checks
from rinf_query.api.journeys.assessments import api as assessments
from rinf_query.api.journeys.checks import api as route_checks
from rinf_query.api.journeys.data_requests import api as data_requests
from rinf_query.api.journeys.fleet_checks import api as fleet_checks
from rinf_query.api.journeys.routes import api as routing
from rinf_query.api.journeys.saved_routes import api as saved_routes
from rinf_query.api.journeys.vehicles import api as vehicles
from rinf_query.api.maps.diagrams import api as diagrams
from rinf_query.api.maps.features import api as features
from rinf_query.api.maps.tiles import api as tiles
from rinf_query.api.maps.tiles.cache import MapCache
from rinf_query.api.reports import api as reports
from rinf_query.api.reports.sealed_exports import api as sealed_exports
from rinf_query.api.restrictions import api as restrictions
from rinf_query.api.result_cache import ResultCache
from rinf_query.api.workloads import MAPS, admitted
from rinf_query.consumers.assessment_reviewer import review_assessments
from rinf_query.consumers.finding_marks import hand_on_marks
from rinf_query.consumers.request_reviewer import review_requests
from rinf_query.consumers.watched_routes.watcher import watch_routes
from rinf_query.planning.areas.cache import AreaCache
from rinf_query.planning.assessments.cache import AssessmentCache
from rinf_query.planning.network.loader import NetworkCache
from rinf_query.planning.routes.restriction_cache import RestrictionCache
from rinf_query.tables.schemas import PROJECTION, UNDERTAKINGS

# Routes are planned in threads, as the graph is in this process. A look-up needs the GIL again at each turn of
# the event loop, and by default would wait 5 ms for it each time.
_THREAD_SWITCH_SECONDS = 0.0001


async def _start(stack: AsyncExitStack, state: State) -> Mapping[str, Dependency]:
    settings, enter = AdmissionSettings(), stack.enter_async_context
    sys.setswitchinterval(_THREAD_SWITCH_SECONDS)
    state.admission = await enter(Admission(settings))
    state.database = await enter(Database(settings, PROJECTION))
    state.heavy_database = await enter(Database(settings, PROJECTION))
    state.undertakings = await enter(Database(settings, UNDERTAKINGS))
    state.networks = await enter(NetworkCache(state.heavy_database))
    state.restrictions = RestrictionCache(state.database)
    state.statements = ResultCache[tuple[int, bytes]](reports.MAX_CACHED_STATEMENTS)
    state.standing_updates = ResultCache[list[StandingValue]](MAX_CACHED_REPORTS)
    state.map_cache = MapCache(state.heavy_database)
    state.quality_reports = QualityReportCache(state.heavy_database)
    state.areas = AreaCache()
    state.diffs = DiffCache()
    state.assessments = AssessmentCache(state.undertakings)
    await watch_routes(stack, state)
    review_assessments(stack, state)
    review_requests(stack, state)
    hand_on_marks(stack, state)
    return {"database": state.database}


def create_app() -> FastAPI:
    return create_service(
        "query",
        _start,
        submissions.router,
        reviews.router,
        standing_updates.router,
        datasets.router,
        documents.router,
        restrictions.router,
        layouts.router,
        templates.router,
        quality.router,
        work_list.router,
        marking.router,
        handover.router,
        parameters.router,
        admitted(tiles.router, MAPS, cost=0.02),
        admitted(diagrams.router, MAPS, cost=0.1),
        features.router,
        feed.router,
        routing.router,
        route_checks.router,
        area_checks.router,
        fleet_checks.router,
        sealed_exports.router,
        reports.router,
        vehicles.router,
        assessments.router,
        data_requests.router,
        presumptions.router,
        saved_routes.router,
        versions.router,
        timelines.router,  # Before the lookups, whose IDs may hold slashes.
        lookup.router,
        search.router,
        topology.router,
    )
