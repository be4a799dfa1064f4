"""Wires the query service together."""

from collections.abc import Mapping
from contextlib import AsyncExitStack

from fastapi import FastAPI
from starlette.datastructures import State

from rinf_chassis.db.database import Database
from rinf_chassis.service.app import Dependency, create_service
from rinf_chassis.settings import Settings
from rinf_query.datasets import routes as datasets
from rinf_query.documents import routes as documents
from rinf_query.features import routes as features
from rinf_query.feed import routes as feed
from rinf_query.history import routes as history
from rinf_query.history import timelines
from rinf_query.history.comparer import Comparer
from rinf_query.layouts import routes as layouts
from rinf_query.layouts.checker import LayoutChecker
from rinf_query.lookup import routes as lookup
from rinf_query.parameters import routes as parameters
from rinf_query.printing import routes as printing
from rinf_query.printing.press import Presses
from rinf_query.quality import routes as quality
from rinf_query.quality.surveyor import Surveyor
from rinf_query.restrictions import routes as restrictions
from rinf_query.restrictions.loading import RestrictionsByDay
from rinf_query.route_checks import routes as route_checks
from rinf_query.routing import routes as routing
from rinf_query.routing.loading import Networks
from rinf_query.saved_routes import routes as saved_routes
from rinf_query.saved_routes.watching import watch_routes
from rinf_query.schemas import PROJECTION, UNDERTAKINGS
from rinf_query.sealing import routes as sealing
from rinf_query.search import routes as search
from rinf_query.submissions import routes as submissions
from rinf_query.templates import routes as templates
from rinf_query.tiles import routes as tiles
from rinf_query.tiles.atlas import Atlas
from rinf_query.vehicles import routes as vehicles
from rinf_query.vehicles import trains


async def _start(stack: AsyncExitStack, state: State) -> Mapping[str, Dependency]:
    state.database = await stack.enter_async_context(Database(Settings(), PROJECTION))
    state.undertakings = await stack.enter_async_context(Database(Settings(), UNDERTAKINGS))
    state.networks = await stack.enter_async_context(Networks(state.database))
    state.restrictions = RestrictionsByDay(state.database)
    state.layout_checker = LayoutChecker(state.database, stack)
    state.presses = Presses(stack)
    state.atlas = Atlas(state.database)
    state.surveyor = Surveyor(state.database, stack)
    state.comparer = Comparer(state.database, stack)
    await watch_routes(stack, state)
    return {"database": state.database}


def create_app() -> FastAPI:
    return create_service(
        "query",
        _start,
        submissions.router,
        datasets.router,
        documents.router,
        restrictions.router,
        layouts.router,
        templates.router,
        quality.router,
        parameters.router,
        tiles.router,
        features.router,
        feed.router,
        routing.router,
        route_checks.router,
        sealing.router,
        printing.router,
        vehicles.router,
        trains.router,
        saved_routes.router,
        history.router,
        timelines.router,  # Before the look-ups, whose IDs may hold slashes.
        lookup.router,
        search.router,
    )
