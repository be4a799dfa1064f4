"""The static speed profile for each band of cant deficiency (3.9.1), with the limits of switches (3.9.3)."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise, product
from typing import NamedTuple, cast

from rinf_contracts.etcs import Direction, Layout, TrackKind
from rinf_contracts.etcs import SpeedBoardKind as Kind
from rinf_contracts.etcs.derived import CantDeficiency, SpeedProfile, SpeedSource, SpeedStep
from rinf_etcs.derivations.boards import InForce, boards_in_force, design_speed
from rinf_etcs.derivations.context import DerivationContext
from rinf_etcs.geometry import LayoutGeometry
from rinf_etcs.paths import TrackPosition

# The first kind of board that is in force gives a band its speed.
BANDS: dict[CantDeficiency, dict[Kind, str]] = {
    100: {Kind.N: "a"},
    130: {Kind.UPPER_N: "b i", Kind.N: "b ii"},
    150: {Kind.PROFILE_150: "c i", Kind.UPPER_N: "c ii", Kind.N: "c iii"},
    270: {Kind.NS: "d i", Kind.PROFILE_150: "d ii", Kind.UPPER_N: "d iii", Kind.N: "d iv"},
}
_CONSTRUCTION_SOURCES = ("switch", "track")


class _Limit(NamedTuple):
    speed_kmh: int
    frees_front: bool
    clause: str
    source: SpeedSource
    subject: str
    signed_speed_kmh: int | None = None


class _Piece(NamedTuple):
    from_m: float
    to_m: float
    limit: _Limit


_Caps = dict[str, list[_Piece]]
_Key = tuple[str, Direction, CantDeficiency]


def speed_profiles(context: DerivationContext) -> list[SpeedProfile]:
    caps = _caps(context)
    cuts = cut_points(context.geometry, caps)
    in_force = boards_in_force(context.geometry, cuts)
    pieces: dict[_Key, list[_Piece]] = defaultdict(list)
    for track, direction in product(cuts, Direction):
        for from_m, to_m in pairwise(cuts[track][:: direction.sign]):
            built = [cap.limit for cap in caps[track] if cap.from_m < (from_m + to_m) / 2 < cap.to_m]
            histories = in_force[TrackPosition(track, from_m, direction)]
            for band in BANDS:
                signed = [limit for each in histories if (limit := signed_limit(context.layout, each, band))]
                if signed or (built and context.tracks[track].speed_kmh):
                    _extend(pieces[track, direction, band], _Piece(from_m, to_m, min(signed + built)))
                elif context.kind_of(track) is not TrackKind.SIDING:
                    missing = f"a speed board N in force on all of the track, for {direction} trains"
                    context.note_missing("speed_profiles", "3.9.1", missing, track)
    return [
        SpeedProfile(
            track=key[0], direction=key[1], cant_deficiency_mm=key[2], steps=_steps(context, pieces, key)
        )
        for key in pieces
    ]


def signed_limit(layout: Layout, in_force: InForce, band: CantDeficiency) -> _Limit | None:
    held = {each.kind: each for each in in_force}
    for kind, item in BANDS[band].items():
        if kind not in held:
            continue
        board = layout.speed_boards[held[kind].number]
        if item == "d ii" and not board.fits_crossing_approaches:
            continue
        return _Limit(
            speed_kmh=design_speed(board) or 0,
            frees_front=board.front_only and held[kind].here,
            clause=f"3.9.1 {item}",
            source=cast(SpeedSource, kind.value),
            subject=board.id,
            signed_speed_kmh=board.speed_kmh if board.only_for else None,
        )
    return None


def _caps(context: DerivationContext) -> _Caps:
    """Return the speed limits of tracks and switches, which hold whatever the boards show."""
    geometry = context.geometry
    caps: _Caps = defaultdict(list)
    for track in geometry.tracks.values():
        if track.speed_kmh:
            limit = _Limit(track.speed_kmh, False, "3.9.2 c", "track", track.id)
            caps[track.id].append(_Piece(0, track.length_m, limit))
    for switch in context.layout.switches:
        branch = geometry.tracks[switch.branch.track]
        # A restriction lasts from the first switch to the last, so over the whole of a crossover.
        branch_m = max(switch.fouling_m, branch.length_m if branch.kind is TrackKind.CONNECTING else 0)
        for speed_kmh, start, length_m in (
            (switch.branch_speed_kmh, geometry.entering(switch.branch), branch_m),
            (switch.straight_speed_kmh, geometry.at_toe(switch), switch.fouling_m),
        ):
            if speed_kmh:
                limit = _Limit(speed_kmh, False, "3.9.3 c", "switch", switch.id)
                for leg in geometry.straight_on(start, length_m).legs:
                    from_m, to_m = sorted((leg.from_m, leg.to_m))
                    caps[leg.track].append(_Piece(from_m, to_m, limit))
    return caps


def cut_points(geometry: LayoutGeometry, caps: _Caps) -> dict[str, list[float]]:
    cuts = {name: {0.0, track.length_m} for name, track in geometry.tracks.items()}
    for spot in (*geometry.layout.speed_boards, *geometry.layout.switches):
        cuts[spot.track].add(spot.at_m)
    for track, pieces in caps.items():
        length_m = geometry.tracks[track].length_m
        cuts[track].update(min(at_m, length_m) for piece in pieces for at_m in (piece.from_m, piece.to_m))
    return {track: sorted(places) for track, places in cuts.items()}


def _extend(pieces: list[_Piece], piece: _Piece) -> None:
    last = pieces[-1] if pieces else None
    if last and last.to_m == piece.from_m and last.limit._replace(frees_front=False) == piece.limit:
        pieces[-1] = last._replace(to_m=piece.to_m)
    else:
        pieces.append(piece)


def _steps(context: DerivationContext, pieces: dict[_Key, list[_Piece]], key: _Key) -> list[SpeedStep]:
    track, direction, _ = key
    steps = []
    ending = {piece.to_m: piece.limit for piece in pieces[key]}
    entry_m = 0 if direction is Direction.FORWARD else context.tracks[track].length_m
    for from_m, to_m, limit in pieces[key]:
        before = next(_entry_limit(context, pieces, key), None) if from_m == entry_m else ending.get(from_m)
        facts = limit._asdict()
        front = facts.pop("frees_front") and before and before.source not in _CONSTRUCTION_SOURCES
        rises = before and before.speed_kmh < limit.speed_kmh
        facts["rise"] = ("front" if front else "whole_train") if rises else None
        extent = context.extent(TrackPosition(track, from_m, direction), to_m)
        steps.append(SpeedStep(**vars(extent), **facts))
    return steps


def _entry_limit(context: DerivationContext, pieces: dict[_Key, list[_Piece]], key: _Key) -> Iterator[_Limit]:
    """Yield the limit under which a train enters the track."""
    track, direction, band = key
    if behind := context.geometry.beyond(track, direction.opposite):
        heading = behind.direction.opposite
        for from_m, to_m, limit in pieces.get((behind.track, heading, band), ()):
            if from_m * heading.sign < behind.at_m * heading.sign <= to_m * heading.sign:
                yield limit
