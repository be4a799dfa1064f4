"""For the router: what can bar a train from a track."""

from rinf_contracts.network import Part
from rinf_contracts.vehicles import Train
from rinf_query.compatibility.results import Outcome


class TrackProfile:
    """Hashable, and the same object for tracks that are alike."""


_UNREAD = TrackProfile()


def track_profile(track: Part) -> TrackProfile:
    """Of a section's or a point's track, with its tunnels."""
    return _UNREAD


def verdict_of(train: Train, profile: TrackProfile) -> Outcome:
    """`INCOMPATIBLE` bars the track. Among the others, the lowest `severity` is the best."""
    return Outcome.UNKNOWN
