"""The query parameters of the map, and the models of its legend and TileJSON."""

from datetime import date, datetime
from typing import Literal

from pydantic import BaseModel, Field

from rinf_query.api.elements.lookup.selection import OtherDays
from rinf_query.api.elements.search.query import DatasetNames, Text
from rinf_query.api.maps.tiles.themes import THEMES, ShadeState
from rinf_query.tables.moments import MomentQuery


class MapQuery(MomentQuery):
    colour: Text | None = Field(
        default=None,
        description=f"A theme ({', '.join(THEMES)}) or a parameter. Where the tracks of an element differ, "
        "the greatest number counts, and codes are taken together.",
    )
    dataset: DatasetNames = Field(default=[], description="Keep to these datasets.")


class LegendClass(BaseModel):
    label: str = Field(description="For people, and the `class` of its features in the tiles.")
    state: ShadeState = Field(description="Whether it stands for values, or why there is none.")
    colour: str = Field(description="As #rrggbb.")
    count: int = Field(description="How many sections or points on the map are in it.")
    length_km: float = Field(description="The stated length of those sections.")


class MapDataset(BaseModel):
    name: str = Field(description="The dataset's name.")
    version: int = Field(description="The version that is drawn.")
    other_days: OtherDays | None = Field(description="Set when most of it is not valid on the day.")


class MapPublication(BaseModel):
    dataset: str = Field(description="The dataset's name.")
    version: int = Field(description="The version that was published.")
    published_at: datetime = Field(description="Give this as `known_at` to see the map just after it.")


class Legend(BaseModel):
    title: str | None = Field(description="What the colours show.")
    layer: Literal["sections", "points"] = Field(description="The layer of the tiles that is coloured.")
    parameters: list[str] = Field(description="The numbers of the parameters that decide the colour.")
    classes: list[LegendClass] = Field(description="Those that occur, in the order in which to list them.")
    track_classes: list[LegendClass] = Field(
        description="All classes that tracks or the above have, in order. Empty if no track has a course."
    )
    has_tracks: bool = Field(description="Whether the tiles have track-level layers from zoom 12 on.")
    on: date = Field(description="The day that is drawn.")
    bounds: list[float] | None = Field(description="West, south, east and north of the network, in degrees.")
    sections_left_out: int = Field(description="Sections whose position is unknown or cannot be right.")
    datasets: list[MapDataset] = Field(description="The datasets on the map.")
    publications: list[MapPublication] = Field(
        description="Their newest 200 versions, oldest first, whatever `known_at` is."
    )


class VectorLayer(BaseModel):
    id: str = Field(description="The layer's name.")
    fields: dict[str, str] = Field(description="What each property of its features means.")
    minzoom: int = Field(default=0, description="The zoom from which tiles have it.")


class TileJson(BaseModel):
    tilejson: str = Field(default="3.0.0", description="The version of the TileJSON specification.")
    tiles: list[str] = Field(description="The template of the tiles' address.")
    maxzoom: int = Field(description="Tiles hold every detail from this zoom on.")
    bounds: list[float] = Field(description="West, south, east and north, in degrees.")
    vector_layers: list[VectorLayer] = Field(description="The layers of a tile.")
