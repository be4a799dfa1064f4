"""Colours the register's own map by an area check."""

from weakref import WeakKeyDictionary

import numpy as np

from rinf_query.api.maps.tiles.legend import Colouring
from rinf_query.api.maps.tiles.map_index import MapIndex
from rinf_query.planning.areas.result import AreaResult
from rinf_query.planning.areas.summaries import OUTCOMES
from rinf_query.planning.areas.survey import Gain
from rinf_query.planning.network.day_graph import Numbers

_REACH = ("", "not_incompatible", "established", "with_system")
_sections_drawn = WeakKeyDictionary[AreaResult, WeakKeyDictionary[MapIndex, Numbers]]()


class AreaColouring(Colouring):
    """A class is a verdict, a kind of reach, and whether the chosen system opens the section."""

    def __init__(self, drawing: MapIndex, result: AreaResult, gain: Gain | None) -> None:
        super().__init__(drawing, None, {})
        reach, opened = (
            result.not_incompatible.astype(int) + result.established,
            np.zeros_like(result.established),
        )
        if gain:
            opened = gain.opened
        if gain and gain.reach:
            reach[gain.reach.sections & (reach == 0)] = _REACH.index("with_system")
        classes = (result.verdicts.astype(int) * len(_REACH) + reach) * 2 + opened
        self.strokes = np.append(classes, -1)[_sections_of(drawing, result)]

    def properties(self, index: int) -> dict[str, str]:
        if index < 0:
            return {}
        verdict, reach = divmod(int(index) // 2, len(_REACH))
        own = {"verdict": OUTCOMES[verdict].value, "reachable": _REACH[reach], "opened": "yes" * (index % 2)}
        return {name: value for name, value in own.items() if value}


def _sections_of(drawing: MapIndex, result: AreaResult) -> Numbers:
    """Return the index of each stroke's section, or -1 if it has no track on the day."""
    known = _sections_drawn.setdefault(result, WeakKeyDictionary())
    if drawing not in known:
        indexes = {(each.dataset, *each.identity): index for index, each in enumerate(result.sections)}
        keys = ((each.dataset, each.line, each.start, each.end) for each, *_ in drawing.strokes)
        known[drawing] = np.array([indexes.get(key, -1) for key in keys], np.int32)
    return known[drawing]
