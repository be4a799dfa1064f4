"""Finds the tracks of a point that a train may run on, although its path does not show them."""

from collections.abc import Sequence
from datetime import date

from rinf_compatibility import CheckInputs
from rinf_query.planning.network.elements import GraphPoint
from rinf_query.planning.network.tracks.steps import Run
from rinf_query.planning.network.tracks.walks import Visit


def rivals_on(runs: Sequence[Run]) -> list[CheckInputs]:
    """Return the tracks that claim the very same extent as one on the runs."""
    found = [each for run in runs if run.line for each in run.line.rivals]
    found += [each for run in runs for track in run.piece.stations for each in track.rivals]
    return list(dict.fromkeys(found))


def possible_tracks(descriptions: Sequence[GraphPoint], visit: Visit | None, day: date) -> list[CheckInputs]:
    """Return them for a point whose tracks have a place, if no relations lead the train through it.

    The sidings are among them if the path leaves the topology, or enters it, short of an open end.
    """
    if visit and visit.basis == "topology":
        return []
    with_sidings = bool(visit and any(not call.stop.is_open_end for call in visit.calls))
    found = []
    for point in {id(each): each for each in descriptions}.values():
        if any(track.placement for track in point.tracks):
            valid = [track for track in point.tracks if track.valid.covers(day)]
            found += [track.check_inputs for track in valid if with_sidings or not track.is_siding]
    return found
