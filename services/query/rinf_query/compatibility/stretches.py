"""A route, as the check is given it. Kilometres count from the start of the route."""

from dataclasses import dataclass

from rinf_contracts.network import Part


@dataclass(frozen=True, slots=True, kw_only=True)
class SectionStretch:
    track: Part | None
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
    point: Part
    """The operational point, with the tracks, platforms and sidings that are valid on the day."""
    id: str
    name: str
    km: float
    stops: bool = False
    """Platforms and sidings count only where the train stops."""


Stretch = SectionStretch | PointStretch
