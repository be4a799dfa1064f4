"""A route, as the check is given it. Kilometres count from the start of the route."""

from collections.abc import Sequence
from dataclasses import dataclass

from rinf_compatibility.evidence import Evidence
from rinf_contracts.network import Part


@dataclass(frozen=True, slots=True, kw_only=True)
class SectionStretch:
    track: Evidence | None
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
    point: Evidence
    tracks: Sequence[Evidence]
    """Those that the train may pass on."""
    id: str
    name: str
    km: float
    stop: Part | None = None
    """Where the train stops, platforms and sidings count too: the whole point, as it is on the day."""


Stretch = SectionStretch | PointStretch
