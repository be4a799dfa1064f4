"""The route that a check takes as input. Kilometres count from the start of the route."""

from collections.abc import Sequence
from typing import NamedTuple

from msgspec import Struct

from rinf_compatibility.check_inputs import CheckInputs
from rinf_contracts.network import Part

Choice = Sequence[CheckInputs]
"""Tracks of which the train runs on one. Usually there is just one."""


class Place(NamedTuple):
    """A section or an operational point, as its dataset identifies it."""

    dataset: str
    identity: tuple[str, ...]
    """A section's line, start and end, or a point's ID."""
    others: "tuple[Place, ...]" = ()
    """On linear elements: the other sections and points whose tracks are checked with it."""
    is_stop: bool = False
    """Set for a ruling, where the findings are those of a train that stops."""


class Stray(NamedTuple):
    """A track, a siding or a tunnel that belongs to no point or section, so that its values are not read."""

    noun: str
    name: str

    @property
    def is_tunnel(self) -> bool:
        return self.noun == "tunnel"


class SectionStretch(Struct, frozen=True, kw_only=True, gc=False):
    track: CheckInputs | None
    """The chosen track with its tunnels. None where the section describes none."""
    from_id: str
    from_name: str
    to_id: str
    to_name: str
    from_km: float
    to_km: float
    place: Place | None = None
    link: bool = False
    """A link section (nature 20) has no parameters by law, and is passable."""
    country: str | None = None
    """By default, the first two letters of its points' IDs."""
    used: Sequence[Choice] | None = None
    """On linear elements: all tracks and tunnels that the train runs on. They are checked in place of `track`."""
    undescribed: Sequence[str] = ()
    """The names of the linear elements that the train runs on, and on which no track lies."""
    strays: Sequence[Stray] = ()
    rivals: Sequence[CheckInputs] = ()
    """The tracks that claim the very same extent as one that the train runs on."""


class PointStretch(Struct, frozen=True, kw_only=True, gc=False):
    point: CheckInputs
    tracks: Sequence[CheckInputs]
    """The tracks that the train may pass on, where it is not known which."""
    id: str
    name: str
    km: float
    place: Place | None = None
    stop: Part | None = None
    """The whole point as it is on the day, if the train stops here: its platforms and sidings count too."""
    used: Sequence[Choice] = ()
    """The tracks, sidings and tunnels that the train is known to run on."""
    beside: Sequence[CheckInputs] = ()
    """The point's other running tracks."""
    possible: Sequence[CheckInputs] = ()
    """The tracks of which the train may need any, since the topology does not show its whole way."""
    bypassed: Sequence[CheckInputs] = ()
    """The point's running tracks, if the path runs on none of them."""
    stop_tracks: Sequence[Part] = ()
    """The tracks that the train may stop on, if they are known."""
    undescribed: Sequence[str] = ()
    """The names of the linear elements that the train runs on, and on which no track lies."""
    strays: Sequence[Stray] = ()
    rivals: Sequence[CheckInputs] = ()
    """The tracks that claim the very same extent as one that the train runs on."""
    reversal_room_m: float | None = None
    """The length of the track on which the train reverses, between the ends of its linear element."""


RouteStretch = SectionStretch | PointStretch
