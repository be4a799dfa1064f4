"""The query and the response of a route check."""

from pydantic import Field

from rinf_compatibility import CheckResult
from rinf_query.planning.query import RouteQuery
from rinf_query.planning.routes.models import Route


class CheckQuery(RouteQuery):
    avoid_incompatible: bool = Field(
        default=False,
        description="Find the best route on which nothing is incompatible. Missing data does not block.",
    )


class RouteCheck(CheckResult):
    route: Route = Field(description="On each section it takes the track that suits the train best.")
    runnable_route_found: bool | None = Field(
        description="With `avoid_incompatible`: false if every route has an incompatible track, and "
        "`route` is then the plain one. Otherwise null."
    )

    @property
    def dataset_versions(self) -> dict[str, int]:
        return self.route.dataset_versions
