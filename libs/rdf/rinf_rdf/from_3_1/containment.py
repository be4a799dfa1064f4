"""Links parts to their parents, which 3.1 gives with `hasPart`, with `isPartOf`, or only by position."""

from collections import defaultdict

from rinf_contracts.network import LAYOUTS, Kind
from rinf_rdf.classes import CLASSES, OLDER_LINKS
from rinf_rdf.from_3_1.rewriter import PLATFORM, POINT, SECTION, SIDING, SIGNAL, TRACK, TUNNEL, Rewriter
from rinf_rdf.from_3_1.topology import Topology
from rinf_rdf.terms import LABEL, era

HAS_PART, IS_PART_OF = era("hasPart"), era("isPartOf")
LINKS = {
    (CLASSES[kind].term, CLASSES[held].term): CLASSES[held].link
    for kind, layout in LAYOUTS.items()
    for held in layout.holds
    if CLASSES[held].link
}
"""The predicate from parent to child, by their classes."""
_ON_TRACKS = (TUNNEL, PLATFORM, SIGNAL)


def link_parts(rewriter: Rewriter, topology: Topology) -> None:
    graph, classes = rewriter.graph, rewriter.classes
    beside: list[tuple[str, str, tuple[str, str, str]]] = []
    for triple in list(graph.having(HAS_PART, IS_PART_OF)):
        parent, inner = (triple[0], triple[2]) if triple[1] == HAS_PART else (triple[2], triple[0])
        # A tunnel may have its tracks as parts.
        is_tunnel = classes.get(parent) == TUNNEL
        if _link(rewriter, parent, inner) or (is_tunnel and _link(rewriter, inner, parent)):
            rewriter.use(*triple)
        elif classes.get(parent) in (POINT, SECTION) and classes.get(inner) in _ON_TRACKS:
            beside.append((parent, inner, triple))
    _link_by_position(rewriter, topology)
    held = _children(rewriter)
    for element, inner, triple in beside:
        tracks = graph.objects(element, LINKS[classes[element], TRACK])
        is_on_all_tracks = len(tracks) == 1 or (classes[element], classes[inner]) == (SECTION, TUNNEL)
        if is_on_all_tracks and inner not in held:
            for track in tracks:
                _link(rewriter, track, inner)
        if any(subject == inner for subject, _, _ in rewriter.subtree(element)):
            rewriter.use(*triple)
    for signal in rewriter.instances(SIGNAL):
        is_named = rewriter.first(signal, era("signalId")) or rewriter.is_exported(signal)
        if not is_named and (name := rewriter.take(signal, LABEL)):
            graph.add(signal, era("signalId"), name)


def _link(rewriter: Rewriter, parent: str, inner: str) -> bool:
    link = LINKS.get((rewriter.classes.get(parent, ""), rewriter.classes.get(inner, "")))
    if link:
        rewriter.graph.add(parent, link, inner)
    return link is not None


def _children(rewriter: Rewriter) -> set[str]:
    return {term for _, _, term in rewriter.graph.having(*LINKS.values(), *OLDER_LINKS)}


def _link_by_position(rewriter: Rewriter, topology: Topology) -> None:
    """Link each part that names no parent to what it overlaps. A track on another track joins that one's parent."""
    for inner_classes, beneath in (
        ((TRACK, SIDING), (POINT, SECTION)),
        ((TRACK, SIDING), (TRACK, SIDING)),
        (_ON_TRACKS, (TRACK, SIDING)),
    ):
        held = _children(rewriter)
        loose = [each for each in rewriter.instances(*inner_classes) if each not in held]
        places: dict[str, list[tuple[Kind, str | None]]] = defaultdict(list)
        for subject, kind, parent in rewriter.parts() if loose else ():
            places[subject].append((kind, parent))
        candidates = (each for each in rewriter.instances(*beneath) if each in places)
        for inner, overlapped in topology.holders(loose, candidates).items():
            for subject in overlapped:
                for kind, parent in places[subject]:
                    if rewriter.classes[inner] != PLATFORM or kind is Kind.POINT_TRACK:
                        _link(rewriter, parent if parent and inner_classes == beneath else subject, inner)
