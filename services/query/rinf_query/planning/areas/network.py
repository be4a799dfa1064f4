"""The sections of one day with their tracks and end points, as arrays. No train has a part in them."""

import numpy as np

from rinf_compatibility.countries import countries_of
from rinf_query.planning.areas.memo import VOLATILE, Keys
from rinf_query.planning.network.day_graph import DayGraph, Numbers
from rinf_query.planning.network.elements import GraphPoint, GraphSection, GraphTrack
from rinf_query.planning.network.graph import Arcs
from rinf_query.planning.network.tracks.track_graph import TrackGraph

_TRACK_BITS = 20


class AreaNetwork:
    """Its arcs are all tracks of the day, both ways. The day's graph lacks loops, and those on linear elements.

    An "end" is a point as one dataset's sections meet it. A border point is also one end for each side.
    """

    def __init__(self, day_graph: DayGraph) -> None:
        assert day_graph.day is not None
        self.day_graph, self.day, self.graph = day_graph, day_graph.day, day_graph.graph
        self.arcs = arcs = self._valid_arcs()
        keys = track_keys_of(arcs)
        numbers, firsts, self.track_of_arc = np.unique(keys, return_index=True, return_inverse=True)
        self.track_keys, self.track_numbers = Keys(numbers), arcs["track"][firsts]
        self.serials, picked, self.section_of_track = np.unique(numbers >> _TRACK_BITS, True, True)
        self.section_of_arc = self.section_of_track[self.track_of_arc]
        self.sections = list(map(self.graph.sections.__getitem__, self.serials.tolist()))
        self.km = arcs["km"][firsts[picked]]
        self._list_ends(arcs.take(firsts[picked]))
        routed = (
            day_graph.arcs[: day_graph.first_step] if isinstance(day_graph, TrackGraph) else day_graph.arcs
        )
        self.routed: Numbers = np.arange(len(arcs))
        """The indexes of the arcs that the day's graph begins with."""
        if len(routed) < len(arcs):
            self.routed = np.flatnonzero(np.isin(keys, track_keys_of(routed)))

    def track(self, index: int) -> tuple[GraphSection, GraphTrack]:
        section = self.sections[self.section_of_track.item(index)]
        return section, section.tracks[self.track_numbers.item(index)]

    def end(self, index: int) -> tuple[GraphPoint | None, str | None]:
        """Return the point, if a dataset describes it, and its country."""
        return self.points[index], self._countries[self._country_of_end.item(index)]

    def _valid_arcs(self) -> Arcs:
        arcs, day, datasets = self.graph.arcs, self.day.toordinal(), self.day_graph.datasets
        valid = (arcs["first_day"] <= day) & (day <= arcs["last_day"])
        if datasets:
            valid &= np.isin(arcs["dataset"], [self.graph.dataset_numbers.get(name, -1) for name in datasets])
        return arcs if valid.all() else arcs.compress(valid)

    def _list_ends(self, arcs: Arcs) -> None:
        ids, names = self.graph.node_ids, list(self.graph.dataset_numbers)
        prefixes = [id.lstrip()[:2] for id in ids]
        numbers = {prefix: number for number, prefix in enumerate(dict.fromkeys(prefixes))}
        prefix_of = np.fromiter(map(numbers.__getitem__, prefixes), np.int64, len(prefixes))
        self._countries = [countries_of(prefix)[0] for prefix in numbers]
        own = np.concatenate([arcs["tail"], arcs["head"]]).astype(np.int64)
        is_border = np.array([country is None for country in self._countries], bool)[prefix_of[own]]
        countries = prefix_of[np.where(is_border, np.roll(own, len(arcs)), own)]
        datasets = np.tile(arcs["dataset"], 2)
        _, picked, inverse = np.unique((own * len(names) + datasets) * len(numbers) + countries, True, True)
        own_ids = map(ids.__getitem__, own[picked].tolist())
        self.points = list(
            map(self.day_graph.point, own_ids, map(names.__getitem__, datasets[picked].tolist()))
        )
        self._country_of_end, self.node_of_end = countries[picked], own[picked]
        keys = np.fromiter(map(id, self.points), np.int64, len(picked))
        self.end_keys = Keys(np.where(is_border[picked], VOLATILE, keys), self.points)
        self.ends = inverse.reshape(2, -1)
        """The two ends of each section."""
        sections = self.section_of_arc
        is_reversed = (self.arcs["forward"] != arcs["forward"][sections]).astype(np.intp)
        self.tail_end, self.head_end = self.ends[is_reversed, sections], self.ends[1 - is_reversed, sections]


def track_keys_of(arcs: Arcs) -> Numbers:
    return np.asarray(arcs["section"] << _TRACK_BITS | arcs["track"])
