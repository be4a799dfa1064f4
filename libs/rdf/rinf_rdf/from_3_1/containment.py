"""What holds what. 3.1 says so with `hasPart`, with `isPartOf`, or only by where things lie."""

from rinf_contracts.network import LAYOUTS
from rinf_rdf.classes import CLASSES, OLDER_LINKS
from rinf_rdf.from_3_1.rewriter import PLATFORM, POINT, SECTION, SIDING, SIGNAL, TRACK, TUNNEL, Rewriting
from rinf_rdf.from_3_1.topology import Topology
from rinf_rdf.terms import LABEL, era

HAS_PART, IS_PART_OF = era("hasPart"), era("isPartOf")
LINKS = {
    (CLASSES[kind].term, CLASSES[held].term): CLASSES[held].link
    for kind, layout in LAYOUTS.items()
    for held in layout.holds
    if CLASSES[held].link
}
"""By the classes of the holder and of what it holds."""
_ON_TRACKS = (TUNNEL, PLATFORM, SIGNAL)


def link_parts(rewriting: Rewriting) -> None:
    graph, classes = rewriting.graph, rewriting.classes
    beside: list[tuple[str, str, tuple[str, str, str]]] = []
    for triple in list(graph.having(HAS_PART, IS_PART_OF)):
        holder, inner = (triple[0], triple[2]) if triple[1] == HAS_PART else (triple[2], triple[0])
        # A tunnel may have its tracks as parts.
        if _link(rewriting, holder, inner) or (
            classes.get(holder) == TUNNEL and _link(rewriting, inner, holder)
        ):
            rewriting.use(*triple)
        elif classes.get(holder) in (POINT, SECTION) and classes.get(inner) in _ON_TRACKS:
            beside.append((holder, inner, triple))
    _link_by_position(rewriting)
    held = _held(rewriting)
    for element, inner, triple in beside:
        tracks = graph.objects(element, LINKS[classes[element], TRACK])
        if inner not in held and (
            len(tracks) == 1 or (classes[element], classes[inner]) == (SECTION, TUNNEL)
        ):
            for track in tracks:
                _link(rewriting, track, inner)
        if any(subject == inner for subject, _, _ in rewriting.family(element)):
            rewriting.use(*triple)
    for signal in rewriting.instances(SIGNAL):
        if not rewriting.first(signal, era("signalId")) and (name := rewriting.take(signal, LABEL)):
            graph.add(signal, era("signalId"), name)


def _link(rewriting: Rewriting, holder: str, inner: str) -> bool:
    link = LINKS.get((rewriting.classes.get(holder, ""), rewriting.classes.get(inner, "")))
    if link:
        rewriting.graph.add(holder, link, inner)
    return link is not None


def _held(rewriting: Rewriting) -> set[str]:
    return {term for _, _, term in rewriting.graph.having(*LINKS.values(), *OLDER_LINKS)}


def _link_by_position(rewriting: Rewriting) -> None:
    held = _held(rewriting)
    for inner_classes, holder_classes in (((TRACK, SIDING), (POINT, SECTION)), (_ON_TRACKS, (TRACK, SIDING))):
        if loose := [each for each in rewriting.instances(*inner_classes) if each not in held]:
            topology = Topology(rewriting, rewriting.instances(*holder_classes))
            for inner in loose:
                for holder in topology.overlapping(inner):
                    _link(rewriting, holder, inner)
