"""What a train does on the track-level network: it runs along a piece, reverses, or arrives at or leaves a stop."""

from dataclasses import dataclass, field
from typing import NamedTuple

from rinf_compatibility import TrackProfile, track_profile
from rinf_query.planning.network.tracks.pieces import Piece, choices
from rinf_query.planning.network.tracks.survey.courses import LineTrack, StationTrack
from rinf_query.planning.network.tracks.survey.layout import TOLERANCE_M
from rinf_query.planning.network.tracks.survey.sites import Site, Stop, TurningPlace
from rinf_topology.elements import End


class Demands(NamedTuple):
    """What a train must suit on a run: one profile of each group."""

    groups: tuple[tuple[TrackProfile, ...], ...] = ()
    is_in_doubt: bool = False


@dataclass(eq=False, slots=True)
class Run:
    """A piece, run one way."""

    piece: Piece
    rising: bool
    line: LineTrack | None
    """The section's track that it counts as."""
    heading: tuple[str, str] | None
    """The ends of that section, in running order."""
    metres: float = field(init=False)
    is_forward: bool = field(init=False)
    is_against: bool = field(init=False)
    is_undescribed: bool = field(init=False)
    """Whether no track lies on it. A gap within the tolerance is none."""
    is_in_doubt: bool = field(init=False)
    """Whether it is undescribed, or something lies on it whose values are not read."""

    def __post_init__(self) -> None:
        piece, line = self.piece, self.line
        self.metres = piece.high - piece.low
        self.is_forward = line is not None and self.heading == line.ends
        self.is_against = line is not None and line.track.normally_forward is (not self.is_forward)
        has_track = piece.lines or piece.stations or any(not each.is_tunnel for each in piece.strays)
        self.is_undescribed = not has_track and self.metres >= TOLERANCE_M
        self.is_in_doubt = self.is_undescribed or bool(piece.strays)

    @property
    def exit(self) -> End | None:
        """The end of its element that it reaches, if it does."""
        piece = self.piece
        reaches = piece.high == piece.layout.lengths[piece.element] if self.rising else piece.low == 0
        return End(piece.element, not self.rising) if reaches else None

    def line_choices(self) -> list[tuple[LineTrack, ...]]:
        if self.line is None or len(self.piece.lines) == 1:
            return [(self.line,)] if self.line else []
        groups = choices([line for line, _ in self.piece.lines])
        return [(self.line,) if self.line in group else group for group in groups]

    def station_choices(self) -> list[tuple[StationTrack, ...]]:
        return choices(self.piece.stations)

    def demands(self) -> Demands:
        lines = [group for group in self.line_choices() if not group[0].section.is_link]
        groups = [tuple(map(_profile_of, group)) for group in lines]
        groups += [tuple(map(_profile_of, group)) for group in self.station_choices()]
        groups += [(track_profile(inputs),) for inputs in self.piece.tunnels]
        return Demands(tuple(groups), self.is_in_doubt)

    def speed(self) -> float | None:
        """Return the lowest speed that a track on it states."""
        stated = [each.placement.speed for each in self.piece.stations]
        return min(filter(None, [*stated, self.line.placement.speed if self.line else None]), default=None)


@dataclass(eq=False, slots=True)
class Turn:
    site: Site
    place: TurningPlace


@dataclass(eq=False, slots=True)
class Call:
    """An arrival at a stop, or a departure from it."""

    stop: Stop
    arrives: bool

    @property
    def site(self) -> Site:
        return self.stop.site

    def demands(self) -> Demands:
        profiles = tuple(map(_profile_of, self.stop.tracks))
        return Demands((profiles,) if profiles else ())


Step = Run | Turn | Call


def _profile_of(track: LineTrack | StationTrack) -> TrackProfile:
    ids = (track.section.start, track.section.end) if isinstance(track, LineTrack) else (track.point.id,)
    return track_profile(track.placement.check_inputs, *ids)
