"""Finds where a train reverses."""

from collections.abc import Iterator, Sequence

from rinf_query.planning.routes.models import Leg, Reversal
from rinf_query.planning.routes.passages import LegPassage
from rinf_query.planning.routes.track_paths.walks import Visit


def reversals_of(passages: Sequence[LegPassage], legs: Sequence[Leg]) -> Iterator[Reversal]:
    if way := passages[0].way:
        yield from _turns(way.before, Reversal(point=legs[0].from_, km=0, after_leg=None))
    for index, (passage, following) in enumerate(zip(passages, [*passages[1:], None], strict=True)):
        way = passage.way
        turns_back = (
            following and following.section is passage.section and following.forward != passage.forward
        )
        if not (turns_back or (way and way.after.turns)):
            continue
        reversal = Reversal(point=legs[index].to, km=legs[index].cumulative_km, after_leg=index)
        if way and way.after.turns:
            yield from _turns(way.after, reversal)
        elif way is None or way.after.basis != "topology":  # On linear elements, it may return by a loop.
            yield reversal.model_copy(update={"track": next(iter(passage.point_tracks), None)})


def _turns(visit: Visit, reversal: Reversal) -> Iterator[Reversal]:
    for turn in visit.turns:
        spot, _, track = turn.place
        dataset, element = turn.site.layout.name(spot.element)
        place = {"dataset": dataset, "element": element, "offset_m": spot.offset}
        yield reversal.model_copy(update={"track": track.track.id if track else None, **place})
