"""The route that a check takes as input. Kilometres count from the start of the route."""

from collections.abc import Sequence
from dataclasses import dataclass

from rinf_compatibility.check_inputs import CheckInputs
from rinf_contracts.network import Part


@dataclass(frozen=True, slots=True, kw_only=True)
class SectionStretch:
    track: CheckInputs | None
    """The chosen track with its tunnels. None where the section describes none."""
    from_id: str
    from_name: str
    to_id: str
    to_name: str
    from_km: float
    to_km: float
    link: bool = False
    """A link section (nature 20) has no parameters by law, and is passable."""
    country: str | None = None
    """By default, the first two letters of its points' IDs."""


@dataclass(frozen=True, slots=True, kw_only=True)
class PointStretch:
    point: CheckInputs
    tracks: Sequence[CheckInputs]
    """The tracks that the train may pass on."""
    id: str
    name: str
    km: float
    stop: Part | None = None
    """The whole point as it is on the day, if the train stops here: its platforms and sidings count too."""


RouteStretch = SectionStretch | PointStretch
