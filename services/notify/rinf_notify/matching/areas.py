"""The area of a filter, and the grid that indexes it."""

from itertools import product
from math import floor
from typing import Annotated, Literal, Self

import shapely
from pydantic import BaseModel, ConfigDict, Field, model_validator

Cell = tuple[int, int]
_Corner = Annotated[list[Annotated[float, Field(allow_inf_nan=False)]], Field(min_length=2, max_length=3)]
_Ring = Annotated[list[_Corner], Field(min_length=4, max_length=10_000)]
_CELLS_PER_DEGREE = 2
_MAX_CELLS = 400


class Area(BaseModel):
    """Either `bbox` or a GeoJSON polygon. A section counts as the straight line between its ends."""

    model_config = ConfigDict(extra="forbid")

    bbox: tuple[float, float, float, float] | None = Field(
        default=None, description="West, south, east and north, in degrees."
    )
    type: Literal["Polygon"] | None = Field(default=None, description="As in GeoJSON.")
    coordinates: list[_Ring] | None = Field(
        default=None, min_length=1, description="The outline, then any holes. Longitude comes first."
    )

    @model_validator(mode="before")
    @classmethod
    def _accept_bare_bbox(cls, given: object) -> object:
        return {"bbox": given} if isinstance(given, list) else given

    @model_validator(mode="after")
    def _check_geometry(self) -> Self:
        if not (self.bbox or self.coordinates):
            raise ValueError("give bbox as [west, south, east, north], or a GeoJSON polygon")
        west, south, east, north = self.shape().bounds if self.coordinates or not self.bbox else self.bbox
        if not (-180 <= west < east <= 180 and -90 <= south < north <= 90):
            raise ValueError(
                "longitudes run from -180 to 180 and latitudes from -90 to 90, "
                "with west before east and south before north"
            )
        if not (shape := self.shape()).is_valid:
            raise ValueError(f"the polygon is not valid ({shapely.is_valid_reason(shape)}). Redraw it")
        return self

    def shape(self) -> shapely.Polygon:
        if self.bbox and not self.coordinates:
            return shapely.box(*self.bbox)
        outline, *holes = ([corner[:2] for corner in ring] for ring in self.coordinates or ())
        return shapely.Polygon(outline, holes)


def cells(west: float, south: float, east: float, north: float) -> list[Cell] | None:
    """Return the cells of a coarse grid that a box touches, or None if they are too many to be of use."""
    across, up = (
        range(floor(low * _CELLS_PER_DEGREE), floor(high * _CELLS_PER_DEGREE) + 1)
        for low, high in ((west, east), (south, north))
    )
    return list(product(across, up)) if len(across) * len(up) <= _MAX_CELLS else None
