"""The response models of a route's way over linear elements."""

from typing import Annotated, Literal

from pydantic import BaseModel, Field
from typing_extensions import TypedDict

from rinf_query.planning.network.tracks.walks import Basis


# Typed dictionaries, since a long route has thousands and they are made several times faster than models.
class PathStretch(TypedDict):
    dataset: str
    element: Annotated[str, Field(description="The ID of the linear element.")]
    from_m: Annotated[float, Field(description="Where the train enters, from the element's origin.")]
    to_m: Annotated[float, Field(description="Where it leaves. The smaller, if it runs towards the origin.")]


_GeometryRange = Annotated[
    tuple[int, ...] | None,
    Field(
        description="The first and the last index of its course in `geometry`. Null if an element has none."
    ),
]


class LegPath(TypedDict):
    tracks: Annotated[list[str], Field(description="The IDs of the section's tracks, in running order.")]
    stretches: Annotated[list[PathStretch], Field(description="None where the section has no topology.")]
    geometry_range: _GeometryRange


class PointPath(TypedDict):
    id: Annotated[str, Field(description="The unique ID of the operational point.")]
    tracks: Annotated[list[str], Field(description="The IDs of its tracks and sidings, in running order.")]
    stretches: Annotated[list[PathStretch], Field(description="Those between the legs before and after it.")]
    geometry_range: _GeometryRange
    basis: Annotated[
        Basis,
        Field(
            description="What the way through rests on: net relations (`topology`), the same point in two datasets "
            "(`border`), nothing in the topology (`assumed`), or the sections, where there is no topology."
        ),
    ]


class PathGeometry(BaseModel):
    type: Literal["LineString"] = "LineString"
    coordinates: list[tuple[float, ...]] = Field(description="Longitude first.")


class TrackPath(BaseModel):
    """The way over linear elements. In running order: the first point, the first leg, the second point and so on."""

    length_m: float = Field(description="The sum of all its stretches.")
    legs: list[LegPath] = Field(description="One for each leg of the route.")
    points: list[PointPath] = Field(description="The point of departure, then the end of each leg.")
    geometry: PathGeometry | None = Field(
        description="The course of the track, as GeoJSON. Where that is not given, it runs from point to point."
    )

    def stretches(self) -> list[PathStretch]:
        """Return those of the legs, then those of the points."""
        held = [*(leg["stretches"] for leg in self.legs), *(point["stretches"] for point in self.points)]
        return [stretch for stretches in held for stretch in stretches]
