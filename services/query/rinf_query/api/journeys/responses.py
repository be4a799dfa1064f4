"""The response that holds a route."""

from fastapi import Response
from pydantic import BaseModel

from rinf_chassis.admission import run_in_thread


async def json_response(model: BaseModel) -> Response:
    """Serialise it within the request's slot. FastAPI would do so later, and on the event loop."""
    return Response(await run_in_thread(model.model_dump_json, by_alias=True), media_type="application/json")
