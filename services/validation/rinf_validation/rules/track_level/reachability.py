"""Rules about tracks and linear elements that no train can enter."""

from rinf_contracts.findings import Severity
from rinf_contracts.network import LAYOUTS, Kind
from rinf_validation.rules.context import REFERENCES
from rinf_validation.rules.findings import Findings, Rule
from rinf_validation.rules.track_level.coverage import Coverage
from rinf_validation.rules.track_level.graph import TrackGraph
from rinf_validation.rules.track_level.outline import TrackOutline

UNREACHABLE_TRACK = Rule(
    "track-unreachable",
    Severity.WARNING,
    "No navigable way leads to a {noun} from the rest of the network. "
    "Add the missing net relation, or correct a navigability.",
)
UNREACHABLE_ELEMENT = Rule(
    "linear-element-unreachable",
    Severity.WARNING,
    "No navigable way leads to a linear element from the rest of the network. "
    "Add the missing net relation, correct a navigability, or remove the element.",
)

_BORDER_POINT = "EU"


def check_reachability(
    outline: TrackOutline, coverage: Coverage, graph: TrackGraph, findings: Findings
) -> None:
    """Report each track that cannot be reached, and once each such piece of the network that has no track."""
    entries = _entries(coverage, graph)
    if not entries and graph.lengths:
        largest = max(graph.pieces(graph.lengths), key=len)
        entries.update(largest)
    reached = graph.reached_from(entries)
    on_laid_section = {
        id for each in coverage.sections if each.tracks for id in (each.section.start, each.section.end)
    }
    reported = {
        id for each in coverage.sections if each.is_reported for id in (each.section.start, each.section.end)
    }
    explained: set[str] = set()
    for id, placements in coverage.points.items():
        ids = [stretch.element for stretch in coverage.stretches[id]]
        if reached.isdisjoint(ids) and (id in reported or id not in on_laid_section):
            explained.update(
                ids
            )  # Its section has the finding, or only some sidings of the point are modelled.
            continue
        for placement in placements:
            own = [stretch.element for stretch in placement.stretches]
            if placement.kind is not Kind.OPERATIONAL_POINT and reached.isdisjoint(own):
                explained.update(own)
                noun = LAYOUTS[placement.kind].noun
                findings.add(UNREACHABLE_TRACK, placement.site.occurrence(REFERENCES), noun=noun)
    for piece in graph.pieces(dict.fromkeys(id for id in graph.lengths if id not in reached)):
        if explained.isdisjoint(piece):
            detail = (
                f"With those that it joins, it makes {len(piece):,} elements." if len(piece) > 1 else None
            )
            findings.add(UNREACHABLE_ELEMENT, outline.elements[min(piece)][-1].site.occurrence(detail=detail))


def _entries(coverage: Coverage, graph: TrackGraph) -> set[str]:
    """Return the elements on which trains arrive: from a section, from another dataset, or over the border."""
    entries = graph.foreign()
    open_points = {id for id in coverage.points if id.startswith(_BORDER_POINT)}
    closed: set[str] = set()
    for each in coverage.sections:
        entries.update(stretch.element for stretch in each.stretches)
        (closed if each.tracks else open_points).update((each.section.start, each.section.end))
    # Where a section is not on the linear elements, its trains arrive on any running track of the point.
    for id in open_points | (coverage.points.keys() - closed):
        placements = coverage.points.get(id, [])
        running = [each for each in placements if each.kind is Kind.POINT_TRACK]
        own = running or [each for each in placements if each.kind is Kind.OPERATIONAL_POINT]
        ids = {stretch.element for each in own for stretch in each.stretches}
        entries |= {each for each in ids if not graph.is_shut_off(each)} or ids
    return entries
