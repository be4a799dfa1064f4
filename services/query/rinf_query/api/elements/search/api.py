"""One endpoint for each collection, which lists, searches and exports it."""

from functools import partial
from typing import Annotated

from fastapi import Query, Request, Response

from rinf_chassis.admission import admit
from rinf_chassis.db.database import Database
from rinf_chassis.http.lists import Page
from rinf_chassis.service.app import api_router
from rinf_query.api.elements.search.cost import search_cost
from rinf_query.api.elements.search.export import count_results, search_table, write_export
from rinf_query.api.elements.search.models import PartHit, PointHit, Results, SectionHit
from rinf_query.api.elements.search.query import Format, SearchQuery
from rinf_query.api.elements.search.runner import parse_search, run_search
from rinf_query.api.elements.search.sql.filters import Search
from rinf_query.api.elements.search.suggestions import Suggestion, SuggestionQuery, suggest
from rinf_query.api.export_files import export_file
from rinf_query.api.workloads import EXPORTS, SEARCHES, HeavyDatabase
from rinf_query.tables.search.kinds import Collection
from rinf_spreadsheets.writer import MEDIA_TYPES

router = api_router("Search")

_MEDIA_TYPES: dict[Format, str] = {"json": "application/json", "geojson": "application/geo+json"}
_MEDIA_TYPES |= {"csv": MEDIA_TYPES["csv"], "xlsx": MEDIA_TYPES["xlsx"]}
_SUGGESTION_SECONDS = 0.01


def _add_search(collection: Collection, model: type, description: str) -> None:
    async def search(
        request: Request, database: HeavyDatabase, query: Annotated[SearchQuery, Query()]
    ) -> Response:
        search = await parse_search(database, collection, query)
        if query.format:
            return await _download(request, database, search, query.format)
        async with admit(request, SEARCHES, search_cost(search, query.limit)):
            return Response(await run_search(request, database, search), media_type="application/json")

    router.add_api_route(
        f"/{collection}",
        search,
        name=f"list_{collection.replace('-', '_')}",
        description=description,
        response_model=model,
        responses={200: {"content": {kind: {} for kind in (*MEDIA_TYPES.values(), _MEDIA_TYPES["geojson"])}}},
    )


async def _download(request: Request, database: Database, search: Search, format: Format) -> Response:
    cost = search_cost(search, await count_results(request, database, search), format)
    async with admit(request, EXPORTS, cost) as slot, search_table(database, search) as result:
        name = f"{search.collection}-{result.on}.{format}"
        response = await export_file(slot, partial(write_export, result, format), name, _MEDIA_TYPES[format])
    if result.other_days:
        response.headers["Rinf-Other-Days"] = result.other_days.message
    return response


_add_search("operational-points", Results[PointHit], "Search the operational points.")
_add_search("sections", Results[SectionHit], "Search the sections of line.")
_add_search("tracks", Results[PartHit], "Search the running tracks of sections and of operational points.")
_add_search("platforms", Results[PartHit], "Search the platforms.")
_add_search("sidings", Results[PartHit], "Search the sidings.")
_add_search("tunnels", Results[PartHit], "Search the tunnels. One is listed for each track or siding in it.")


@router.get("/suggestions")
async def list_suggestions(
    request: Request, database: HeavyDatabase, query: Annotated[SuggestionQuery, Query()]
) -> Page[Suggestion]:
    """Operational points, then lines, then parameters, for a search box."""
    async with admit(request, SEARCHES, _SUGGESTION_SECONDS):
        items = await suggest(database, query)
    return Page(items=items, total=len(items))
