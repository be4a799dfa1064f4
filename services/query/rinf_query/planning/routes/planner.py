"""The entry point for planning a route."""

import asyncio
from collections.abc import Iterator, Sequence
from dataclasses import replace

from fastapi import Request
from starlette.datastructures import State

from rinf_chassis.admission import run_in_thread, run_to_end
from rinf_query.planning.network.graph import NetworkGraph
from rinf_query.planning.network.paths import ArcPath, alternative_paths
from rinf_query.planning.network.snapshots import NetworkSnapshot
from rinf_query.planning.network.tracks.track_graph import TrackGraph
from rinf_query.planning.query import RouteQuery
from rinf_query.planning.routes.avoidance import AvoidResolver
from rinf_query.planning.routes.itineraries import build_itinerary, resolve_parameters
from rinf_query.planning.routes.journeys import Journey, Search
from rinf_query.planning.routes.models import Route
from rinf_query.planning.routes.no_route.explanation import explain_no_route
from rinf_query.planning.routes.passages import LegPassage, datasets_of, passages_of
from rinf_query.planning.routes.restrictions import Restrictions
from rinf_query.planning.routes.stops import build_journey, known_id, node_of, require_datasets, stops_on
from rinf_query.planning.routes.track_paths.cautions import topology_warnings
from rinf_query.planning.successions.points import in_running_order, joined_ends, renamed_id
from rinf_query.tables.moments import Moment
from rinf_query.tables.search.point_lookup import resolve_point


async def plan_route(source: Request | State, query: RouteQuery) -> Route:
    """Plan the best route, or raise a 422 `Problem` that says why there is none."""
    return await run_in_thread(best_route, await journey_for(source, query))


async def journey_for(source: Request | State, query: RouteQuery) -> Journey:
    state = source.app.state if isinstance(source, Request) else source
    resolve_parameters(query.parameters)
    moment = await query.moment(state.database, *query.datasets)
    await moment.wait_for_neighbours(state.database, query.datasets)
    # Other requests wait for the same snapshot, so it is finished even if this one is cancelled.
    snapshot: NetworkSnapshot = await run_to_end(asyncio.create_task(state.networks.at(moment)))
    return await journey_on(state, query, moment, snapshot, await state.restrictions.at(moment, query.run))


async def journey_on(
    state: State,
    query: RouteQuery,
    moment: Moment,
    snapshot: NetworkSnapshot,
    restrictions: Restrictions | None,
) -> Journey:
    """Resolve the query's points on a snapshot that the caller holds."""
    require_datasets(snapshot, query.datasets)
    graph = snapshot.graph

    async def node_id(text: str) -> str:
        if id := renamed_id(graph, text, moment.on) or known_id(graph, text):
            return id
        return node_of(graph, await resolve_point(state.heavy_database, text, moment, query.datasets))

    async def via_ids(text: str) -> list[str]:
        """A saved route that went by a point keeps to the section into which its sections were joined."""
        return (joined_ends(graph, text, moment.on) if query.is_saved else []) or [await node_id(text)]

    via = [await via_ids(text) for text in _split_ids(graph, query.via)]
    calls = [await node_id(text) for text in _split_ids(graph, query.stops)]
    places = [[await node_id(query.from_)], *(via or ([id] for id in calls)), [await node_id(query.to)]]
    stops = [id for place in places for id in place]
    if len(stops) > len(places):
        stops = await run_in_thread(in_running_order, graph, places, moment.on)
    avoidance = AvoidResolver(state.heavy_database, graph, moment, query.datasets, lenient=query.is_saved)
    avoided = await avoidance.node_ids(query.avoid)
    journey = await run_in_thread(build_journey, snapshot, query, moment, stops, avoided, restrictions)
    return replace(journey, calls=calls)


def best_route(journey: Journey) -> Route:
    return build_route(journey, best_paths(journey))


def best_paths(journey: Journey) -> list[ArcPath]:
    if paths := find_paths(journey, journey.search):
        return paths
    raise explain_no_route(journey)


def find_paths(journey: Journey, search: Search) -> list[ArcPath]:
    """Return the best path, then as many alternatives as were requested."""
    costs = journey.costs()
    if not (best := search(costs)):
        return []
    others = alternative_paths(journey.day_graph, costs, best, journey.query.alternatives, search)
    return [best, *sorted(others, key=lambda path: costs[path].sum())]


def build_route(journey: Journey, paths: Sequence[ArcPath]) -> Route:
    return route_along(journey, [passages_of(journey.day_graph, path, journey.moment.on) for path in paths])


def route_along(journey: Journey, ways: Sequence[list[LegPassage]]) -> Route:
    query, moment = journey.query, journey.moment
    parameters = resolve_parameters(query.parameters)
    best, *others = (
        build_itinerary(
            passages,
            parameters,
            journey.restrictions,
            journey.top_speed,
        )
        for passages in ways
    )
    if isinstance(journey.day_graph, TrackGraph):
        for each in (best, *others):
            each.warnings += topology_warnings(journey.day_graph, each.passages, each.path)
    if journey.restrictions:
        for each in (best, *others):
            each.warnings += journey.restrictions.unmatched_warnings(journey.day_graph, each.passages)
            each.warnings += journey.restrictions.point_warnings(each.passages)
    used = {name for passages in ways for name in datasets_of(passages)}
    for each in (best, *others):
        used.update([stretch["dataset"] for stretch in each.path.stretches()] if each.path else ())
    route = Route(
        **dict(best),
        from_=best.legs[0].from_,
        to=best.legs[-1].to,
        via=[journey.point(stop) for stop in journey.stops[1:-1]],
        stops=stops_on(journey, best),
        on=moment.on,
        known_at=moment.known_at,
        direction=query.direction,
        by=query.by,
        dataset_versions={name: journey.snapshot.versions[name].number for name in sorted(used)},
        alternatives=others,
    )
    route.passages.extend(best.passages)
    return route


def _split_ids(graph: NetworkGraph, texts: Sequence[str]) -> Iterator[str]:
    """Split comma-separated lists of IDs. Other texts stay whole, since a name may hold commas."""
    for text in texts:
        pieces = text.split(",")
        yield from pieces if all(known_id(graph, piece) for piece in pieces) else [text]
