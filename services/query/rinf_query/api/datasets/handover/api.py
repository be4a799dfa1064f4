"""The endpoint for a handover."""

from functools import partial
from typing import Annotated

from fastapi import Query, Request
from fastapi.responses import StreamingResponse
from pydantic import BaseModel, ConfigDict, Field

from rinf_chassis.admission import admit
from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import api_router
from rinf_query.api.datasets.api import ExportQuery, export_counts, fetch_bodies, fetch_dataset
from rinf_query.api.datasets.exports.response import export_cost
from rinf_query.api.datasets.handover.archive import Version, write_archive
from rinf_query.api.export_files import export_file
from rinf_query.api.workloads import EXPORTS, HeavyDatabase

router = api_router("Datasets")


class HandoverQuery(BaseModel):
    model_config = ConfigDict(extra="forbid")

    version: int | None = Field(default=None, description="The newest by default.")
    since: int | None = Field(
        default=None, description="The version that ERA has. Adds the triples to remove from it and to add."
    )


@router.get(
    "/datasets/{name}/handover",
    response_class=StreamingResponse,
    responses={200: {"content": {"application/zip": {}}}},
)
async def hand_over_dataset(
    request: Request, name: str, database: HeavyDatabase, query: Annotated[HandoverQuery, Query()]
) -> StreamingResponse:
    """A zip of what a manager uploads to ERA: the dataset as Turtle in vocabulary 3.1, and a readiness report.

    `readiness.txt` and `readiness.json` say what ERA's shapes will refuse, and how to mend it. With `since`,
    `remove.nt` and `add.nt` turn that version's export into this one's.
    """
    wanted = (await fetch_dataset(database, name)).version if query.version is None else query.version
    if query.since is not None and query.since > wanted:
        raise Problem(
            422,
            "invalid-request",
            f"`since` is {query.since}, which is after version {wanted}. Give an earlier one.",
        )
    exports = [ExportQuery(version=each) for each in (wanted, query.since) if each is not None]
    moment = await exports[0].moment(database, name)
    costs = [export_cost(await export_counts(database, name, moment, each), "turtle") for each in exports]
    # The report takes about as long as an export.
    async with admit(request, EXPORTS, costs[0] + sum(costs)) as slot:
        versions = [Version(*await fetch_bodies(database, name, moment, each)) for each in exports]
        write = partial(write_archive, name, *versions)
        return await export_file(slot, write, f"{name}-{wanted}-handover.zip", "application/zip")
