"""Says where a route rests on less than the topology of its datasets."""

from collections.abc import Iterator, Sequence

from rinf_contracts.network import Kind, describe
from rinf_contracts.topology.readings import short_id
from rinf_query.planning.network.tracks.track_graph import TrackGraph
from rinf_query.planning.network.tracks.walks import Visit
from rinf_query.planning.routes.passages import LegPassage
from rinf_query.planning.routes.track_paths.models import TrackPath

_MIN_OVERLONG_KM = 50


def topology_warnings(
    graph: TrackGraph, passages: Sequence[LegPassage], path: TrackPath | None
) -> Iterator[str]:
    ways = [passage.way for passage in passages if passage.way]
    visits = [*(way.before for way in ways[:1]), *(way.after for way in ways)]
    assumed = [visit.node for visit in visits if visit.basis == "assumed"]
    if not ways:
        assumed = [
            each.to_id
            for each in passages[:-1]
            if any(site.tracks for site in graph.sites.get(each.to_id, ()))
        ]
    if assumed:
        yield (
            "Points in which no net relation joins the route's tracks, so that the way through is assumed: "
            f"{len(assumed):,}. The first is {_name(graph, assumed[0])}."
        )
    shown = zip(visits, path.points if path else (), strict=True)
    if bypassed := [visit.node for visit, point in shown if not point["tracks"] and _has_tracks_aside(visit)]:
        yield (
            "Points in which the path runs on none of their running tracks, although those have a place: "
            f"{len(bypassed):,}. The first is {_name(graph, bypassed[0])}."
        )
    unplaced = [
        each for each in passages if not (each.way and each.way.is_on_elements) and _lacks_place(graph, each)
    ]
    if unplaced:
        yield (
            "Tracks whose place on the linear elements is missing or cannot be followed, so that navigability is "
            f"not checked: {len(unplaced):,}. The first is in {describe(Kind.SECTION, unplaced[0].section.identity)}."
        )
    parts = [*(each.runs for each in visits), *(each.runs for each in ways)]
    doubtful = [run for runs in parts for run in runs if run.is_in_doubt]
    if strays := [*dict.fromkeys(stray for run in doubtful for stray in run.piece.strays)]:
        yield (
            "Tracks and tunnels on the path that belong to no point or section, so that their values are not read: "
            f"{len(strays):,}. The first is {strays[0].noun} {strays[0].name}."
        )
    if bare := [run for run in doubtful if run.is_undescribed]:
        element = short_id(bare[0].piece.name[1])
        metres = sum(run.metres for run in bare)
        yield f"No track is described on {metres:,.0f} m of the path, as on linear element {element}."
    if overlong := [each for each in passages if _is_overlong(each)]:
        yield (
            f"Sections that are stated over ten times as long as their tracks on the path: {len(overlong):,}. "
            f"The first is {describe(Kind.SECTION, overlong[0].section.identity)}. See the path's own length."
        )
    if off := [each for each in passages if each.covers == "no_section"]:
        yield (
            f"Legs on no section of line, measured along their linear elements: {len(off):,}. "
            f"The first is from {off[0].from_id.strip()} to {off[0].to_id.strip()}."
        )


def _name(graph: TrackGraph, node: str) -> str:
    point = graph.point(node)
    return f"{point.name} ({point.id.strip()})" if point and point.name else node.strip()


def _has_tracks_aside(visit: Visit) -> bool:
    return visit.basis == "topology" and any(
        not each.track.is_siding for site in visit.sites for each in site.tracks
    )


def _lacks_place(graph: TrackGraph, passage: LegPassage) -> bool:
    """Return whether a section that is run as a whole seems to lie within its dataset's topology."""
    section = passage.section
    placed_ends = (
        any(site.dataset == section.dataset for site in graph.sites.get(id, ()))
        for id in (passage.from_id, passage.to_id)
    )
    return any(track.placement for track in section.tracks) or (all(placed_ends) and not section.is_link)


def _is_overlong(passage: LegPassage) -> bool:
    """Return whether the length looks like metres that are given as kilometres."""
    way, km = passage.way, passage.length_km or 0
    if km < _MIN_OVERLONG_KM or way is None or not way.runs or way.runs[0].piece.layout.unmeasured:
        return False
    return km * 1000 > 10 * sum(run.metres for run in (*way.before.runs, *way.runs, *way.after.runs))
