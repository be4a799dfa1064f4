"""The moves in a point that no net relation describes: to and from sections without topology, across a border, and
between tracks that end loose in a point with no relations at all."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import permutations, product

from rinf_contracts.connections import TrackReference
from rinf_query.planning.network.junctions import Junction, TrackEnd, section_track
from rinf_query.planning.network.tracks.survey.sites import Site, Stop

Gates = Mapping[Stop, Sequence[Stop]]


def gates_of(stops: Sequence[Stop], gates: Gates) -> list[Stop]:
    """Return the places at which trains that pass the stops leave the topology, or enter it."""
    return list(dict.fromkeys(gate for stop in stops for gate in gates.get(stop, [stop])))


def unjoined_stops(sites: Sequence[Site], gates: Gates) -> Iterator[tuple[Stop, Stop]]:
    """Yield the pairs of stops in one point between which a train is taken to pass."""
    for site in sites:
        if site.lacks_relations:
            ends = [stop for stop in site.stops if stop.line_tracks]
            yield from (pair for pair in permutations(ends, 2) if pair[0].is_loose or pair[1].is_loose)
    for one, other in permutations(sites, 2):
        # With the same neighbours they are two copies of one network, and no border.
        is_copy = bool(one.neighbours) and one.neighbours == other.neighbours
        if not is_copy and not _relates(one, other.dataset) and not _relates(other, one.dataset):
            yield from product(_at_border(one, gates), _at_border(other, gates))


def _at_border(site: Site, gates: Gates) -> list[Stop]:
    """Return where another manager takes over: at the point's own place, and on other tracks where they end."""
    stated = [stop for stop in site.stops if stop.spot in site.spots]
    return [*stated, *gates_of([stop for stop in site.stops if stop not in stated], gates)]


def _relates(site: Site, dataset: str) -> bool:
    """Return whether the point's elements are, or have a relation with, those of another dataset."""
    layout = site.layout
    if not {site.dataset, dataset} <= {each.name for each in layout.topologies}:
        return False
    meeting = (other for end in layout.ends_of(site.elements()) for other in layout.network.meeting(end))
    elements = site.elements() | {end.element for end in meeting}
    return any(layout.name(each)[0] == dataset for each in elements if each in layout.lengths)


def track_ends(stop: Stop) -> list[TrackEnd]:
    """Return the tracks by which a point's connections would name the stop."""
    own = [TrackEnd(TrackReference(each.track.id), stop.site.dataset) for each in stop.tracks]
    return own + [section_track(line.section, line.track) for line in stop.line_tracks]


def allows(junction: Junction | None, entries: Sequence[TrackEnd], exits: Sequence[TrackEnd]) -> bool:
    """Return whether the point's connections allow the move. They cannot forbid one to a place with no track."""
    if junction is None or not (entries and exits):
        return True
    return any(junction.between(entry, exit) is not None for entry, exit in product(entries, exits))
