"""One endpoint for each collection, which lists, searches and exports it."""

from typing import Annotated

from fastapi import Query, Request, Response
from fastapi.responses import StreamingResponse

from rinf_chassis.http.lists import Page
from rinf_chassis.service.app import ServiceDatabase, api_router
from rinf_query.api.elements.search.export import SearchTable, search_table, write_json
from rinf_query.api.elements.search.models import PartHit, PointHit, Results, SectionHit
from rinf_query.api.elements.search.query import Format, SearchQuery
from rinf_query.api.elements.search.runner import parse_search, run_search
from rinf_query.api.elements.search.suggestions import Suggestion, SuggestionQuery, suggest
from rinf_query.tables.search.kinds import Collection
from rinf_spreadsheets.writer import MEDIA_TYPES, write_table

router = api_router("Search")

_MEDIA_TYPES = {"json": "application/json", "geojson": "application/geo+json"}


def _add_search(collection: Collection, model: type, description: str) -> None:
    async def search(
        request: Request, database: ServiceDatabase, query: Annotated[SearchQuery, Query()]
    ) -> Response:
        if query.format:
            return _download(await search_table(database, collection, query), collection, query.format)
        results = await run_search(request, database, await parse_search(database, collection, query))
        return Response(results.model_dump_json(), media_type="application/json")

    router.add_api_route(
        f"/{collection}",
        search,
        name=f"list_{collection.replace('-', '_')}",
        description=description,
        response_model=model,
        responses={200: {"content": {kind: {} for kind in (*MEDIA_TYPES.values(), _MEDIA_TYPES["geojson"])}}},
    )


def _download(result: SearchTable, collection: Collection, format: Format) -> Response:
    headers = {"Content-Disposition": f'attachment; filename="{collection}-{result.on}.{format}"'}
    if result.other_days:
        headers["Rinf-Other-Days"] = result.other_days.message
    if format == "csv" or format == "xlsx":
        return StreamingResponse(write_table(result.table, format), 200, headers, MEDIA_TYPES[format])
    return StreamingResponse(
        write_json(result, geographic=format == "geojson"), 200, headers, _MEDIA_TYPES[format]
    )


_add_search("operational-points", Results[PointHit], "Search the operational points.")
_add_search("sections", Results[SectionHit], "Search the sections of line.")
_add_search("tracks", Results[PartHit], "Search the running tracks of sections and of operational points.")
_add_search("platforms", Results[PartHit], "Search the platforms.")
_add_search("sidings", Results[PartHit], "Search the sidings.")
_add_search("tunnels", Results[PartHit], "Search the tunnels. One is listed for each track or siding in it.")


@router.get("/suggestions")
async def list_suggestions(
    database: ServiceDatabase, query: Annotated[SuggestionQuery, Query()]
) -> Page[Suggestion]:
    """Operational points, then lines, then parameters, for a search box."""
    items = await suggest(database, query)
    return Page(items=items, total=len(items))
