"""The query and the response of a route check."""

from pydantic import Field, computed_field

from rinf_compatibility import CheckResult
from rinf_query.planning.fingerprint import Fingerprint, digest
from rinf_query.planning.query import RouteQuery
from rinf_query.planning.routes.models import Route

_POINT_NAMES = {"__all__": {"from_name", "to_name"}}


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

    @computed_field(  # type: ignore[prop-decorator]
        description="Changes with the way, the tracks, the conditions, the outcomes and the assessments, and not "
        "with a version that leaves them as they are. Give it as `expected` to seal, print or watch this very check."
    )
    @property
    def fingerprint(self) -> str:
        route, steps = Fingerprint.parse(self.route.fingerprint), self.next_steps
        way, tracks, on_route = route.digests
        told = [each.model_dump_json(exclude={"extents": _POINT_NAMES}) for each in steps.conditions]
        found = [row.model_dump_json(exclude={"stretches": _POINT_NAMES}) for row in self.rows]
        digests = (
            way,
            tracks,
            digest(on_route, told),
            digest(found, steps.remarks, self.runnable_route_found),
            digest(sorted({id for row in self.rows for each in row.stretches for id in each.assessments})),
        )
        return str(Fingerprint(self.verdict.value, route.length_m, digests))
