"""Finds where a train reverses."""

from collections.abc import Iterator, Sequence

from rinf_query.planning.network.tracks.steps import Turn
from rinf_query.planning.routes.models import Leg, Reversal
from rinf_query.planning.routes.passages import LegPassage


def reversals_of(passages: Sequence[LegPassage], legs: Sequence[Leg]) -> Iterator[Reversal]:
    if way := passages[0].way:
        yield from _turns(way.before.turns, Reversal(point=legs[0].from_, km=0, after_leg=None))
    elif len({each.section.serial for each in passages}) == len(passages):
        return
    for index, (passage, following) in enumerate(zip(passages, [*passages[1:], None], strict=True)):
        turns = passage.way.after.turns if passage.way else []
        if not turns and passage.way and passage.way.after.basis == "topology":
            continue  # It goes on, or returns by a loop.
        if turns or (following and _turns_back(passage, following)):
            track = next(iter(passage.point_tracks), None)
            reversal = Reversal(
                point=legs[index].to, km=legs[index].cumulative_km, after_leg=index, track=track
            )
            yield from _turns(turns, reversal) if turns else [reversal]


def _turns_back(passage: LegPassage, following: LegPassage) -> bool:
    """Return whether the train returns on its section where no topology shows how."""
    if passage.way is None:
        return following.section is passage.section and following.forward != passage.forward
    section, forward = _outermost(passage, -1)
    return _outermost(following, 0) == (section, not forward)


def _outermost(passage: LegPassage, end: int) -> tuple[int, bool]:
    runs = passage.way.runs if passage.way else []
    sections = [(run.line.section.serial, run.is_forward) for run in runs if run.line]
    return sections[end] if sections else (passage.section.serial, passage.forward)


def _turns(turns: Sequence[Turn], reversal: Reversal) -> Iterator[Reversal]:
    for turn in turns:
        spot, _, track = turn.place
        dataset, element = turn.site.layout.name(spot.element)
        place = {"dataset": dataset, "element": element, "offset_m": spot.offset}
        yield reversal.model_copy(update={"track": track.track.id if track else None, **place})
