"""The client's calls that read the network: datasets, elements, routes and the change feed."""

from collections.abc import Iterator, Mapping
from typing import Any, Unpack, cast

from rinf_cli.client import types
from rinf_cli.client.errors import RegisterError
from rinf_cli.client.paging import Listing
from rinf_cli.client.transport import Transport, segment, without_none

_FEED_WAIT_SECONDS = 50


class NetworkCalls(Transport):
    def dataset(self, name: str) -> types.Dataset | None:
        try:
            return cast(types.Dataset, self.get(f"/datasets/{segment(name)}"))
        except RegisterError as error:
            if error.status == 404:
                return None
            raise

    def export(self, dataset: str, **options: Unpack[types.ExportOptions]) -> bytes:
        return self.request(
            "GET", f"/datasets/{segment(dataset)}/export", params=without_none(options)
        ).content

    def search_points(self, **options: Unpack[types.SearchOptions]) -> Listing[types.PointHit]:
        return self.items("/operational-points", **options)

    def search_sections(self, **options: Unpack[types.SearchOptions]) -> Listing[types.SectionHit]:
        return self.items("/sections", **options)

    def point(self, id: str, **options: Unpack[types.ElementOptions]) -> list[types.PointDetail]:
        """Return each description of an operational point. A border point has one in each of its datasets."""
        return list(self.get(f"/operational-points/{segment(id)}", **options)["items"])

    def section(
        self, line: str, start: str, end: str, **options: Unpack[types.ElementOptions]
    ) -> list[types.SectionDetail]:
        """Return each description of a section of line."""
        return list(self.get("/sections/lookup", line=line, start=start, end=end, **options)["items"])

    def route(self, start: str, end: str, **options: Unpack[types.RouteOptions]) -> types.Route:
        """Plan a route between two operational points, each given by its ID or name."""
        return cast(types.Route, self.get("/routes", **{"from": start, "to": end}, **options))

    def check_route(
        self, start: str, end: str, vehicle: str | Mapping[str, Any], **options: Unpack[types.CheckOptions]
    ) -> types.RouteCheck:
        """Check a vehicle or a train against a route. It is a saved one's id, an example's name, or its fields."""
        body = {"from": start, "to": end, "vehicle": vehicle, **without_none(options)}
        return cast(types.RouteCheck, self._send_json("POST", "/route-checks", body))

    def changes(
        self, after: str | None = None, *, follow: bool = False, **options: Unpack[types.FeedOptions]
    ) -> Iterator[types.FeedPage]:
        """Yield the pages of the change feed after a cursor, up to the present. With `follow`, wait for more."""
        wait = _FEED_WAIT_SECONDS if follow else None
        while True:
            page = cast(types.FeedPage, self.get("/changes", after=after, wait=wait, **options))
            after, more = page["cursor"], page["more"]
            yield page
            if not (more or follow):
                return
