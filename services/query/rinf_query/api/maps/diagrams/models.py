"""The response models of a track diagram. Positions are pixels from its top left corner."""

from datetime import date
from typing import Literal

from pydantic import BaseModel, Field

from rinf_contracts.connections import Direction

MarkKind = Literal[
    "track", "siding", "platform", "signal", "switch", "level_crossing", "bridge", "track_end", "no_passage"
]


class DiagramEnd(BaseModel):
    element: str = Field(description="The ID of a linear element.")
    at_origin: bool


class DiagramStretch(BaseModel):
    element: str = Field(description="The ID of a linear element.")
    from_m: float = Field(description="From the element's origin.")
    to_m: float


class DiagramElement(BaseModel):
    id: str
    dataset: str
    name: str = Field(description="Its name, or else its short ID.")
    length_m: float | None
    use: Literal["running_track", "siding", "none"] = Field(description="What lies on it.")
    tracks: list[str] = Field(description="The point's tracks and sidings on it, in words.")
    line: list[tuple[float, float, float]] = Field(
        description="Vertices from the origin's side: x, y, and the metres from the origin. It is not to scale, "
        "and covers only what belongs in the diagram."
    )


class DiagramMove(BaseModel):
    id: str = Field(description="The ID of the net relation.")
    a: DiagramEnd
    b: DiagramEnd
    navigability: Literal["Both", "AB", "BA", "None"] | None = Field(description="Null if it is not stated.")
    switches: list[str] = Field(description="The names of the switches at this junction.")
    line: list[tuple[float, float]] = Field(description="From A to B. Empty if no train can pass.")


class DiagramMark(BaseModel):
    kind: MarkKind = Field(
        description="`track` and `siding` are labels. A `track_end` has no net relation: it is a buffer stop, "
        "or the data ends there. At `no_passage`, no relation is navigable."
    )
    name: str
    id: str | None = Field(default=None, description="Set for an element that `/topology/lookup` finds.")
    dataset: str | None = Field(default=None, description="Set with `id`.")
    element: str = Field(description="The ID of the linear element that it stands on.")
    x: float
    y: float
    facing: Literal["left", "right", "both", "up", "down"] | None = Field(
        default=None,
        description="For a signal, the way of the trains that it applies to, if known. For an end, its side. "
        "For a switch, the side that is free for its name.",
    )
    stretches: list[DiagramStretch] = Field(default=[], description="Where a platform or bridge lies.")


class DiagramDestination(BaseModel):
    point: str | None = Field(description="The neighbouring point. Null if the section does not adjoin.")
    name: str = Field(description="The point's name, or else its ID. Without a point, the section's ends.")
    line: str | None
    track: str | None = Field(description="The track of the section.")


class DiagramExit(BaseModel):
    end: DiagramEnd
    x: float
    y: float
    side: Literal["left", "right"]
    destinations: list[DiagramDestination] = Field(description="Empty if the data does not tell.")


class DiagramTrack(BaseModel):
    id: str
    kind: Literal["track", "siding"]
    platforms: list[str]
    signals: list[str]
    stretches: list[DiagramStretch] = Field(description="Where it lies. Empty if the data does not tell.")
    arrivals: list[int] = Field(
        description="The indexes of the exits from which a train gets to its label without reversing."
    )
    departures: list[int] = Field(description="Those that it can leave by from there.")


class DiagramConnection(BaseModel):
    start: str = Field(description="A track of the point or of a section, in words.")
    end: str
    direction: Direction = Field(description="`forward` is from `start` to `end` only.")


class TrackDiagram(BaseModel):
    dataset: str
    id: str
    name: str | None
    on: date = Field(description="The day that is drawn.")
    basis: Literal["topology", "connections", "tracks"] = Field(
        description="The most that the data tells. Only `topology` has a drawing."
    )
    notes: list[str] = Field(description="What the data lacks, and so the diagram does not show.")
    neighbours: list[DiagramDestination] = Field(description="One for each adjoining section.")
    tracks: list[DiagramTrack]
    connections: list[DiagramConnection] = Field(description="Those of parameter 1.2.4.1.")
    width: float = 0
    height: float = 0
    elements: list[DiagramElement] = []
    moves: list[DiagramMove] = Field(default=[], description="Each net relation within the diagram.")
    marks: list[DiagramMark] = []
    exits: list[DiagramExit] = Field(default=[], description="Where a track leaves the diagram.")
