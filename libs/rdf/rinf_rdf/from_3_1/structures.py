"""Gathers the structured values whose fields 3.1 keeps on other nodes."""

from decimal import Decimal

from rinf_rdf.classes import DERIVED
from rinf_rdf.from_3_1.reused_concepts import Evidence
from rinf_rdf.from_3_1.rewriter import SIGNAL, TRACK, Rewriter
from rinf_rdf.graph import RdfGraph
from rinf_rdf.terms import LABEL, Statement, era, literal, text_of, typed
from rinf_rdf.values.scalars import double, numeral
from rinf_rdf.values.structures import APPEARANCE, FREQUENCY, POSITIONING, SIDES, SIGNAL_KILOMETRE

_SIDES_OF_3_1 = {term.replace("positioning", "appearance"): term for term in SIDES.values()}
"""The first list of appearances held sides. Later versions gave its numbers to kinds of post."""
_REFERENCE, _ID, _PHONE = map(era, ("netReference", "rbcID", "rbcPhone"))
_DETECTOR, _COMPLIES = era("tracksideHabd"), era("hotAxleBoxDetectorTSICompliant")
_OF_DETECTOR = {
    era(f"hotAxleBoxDetector{name}") for name in ("Identification", "Generation", "Location", "Direction")
}
_CENTRE = era("IdPhoneErtmsRadioBlockCenter")
_FIRST, _REST = (f"<http://www.w3.org/1999/02/22-rdf-syntax-ns#{name}>" for name in ("first", "rest"))


def distance_marks(rewriter: Rewriter, node: str, evidence: Evidence) -> list[Statement]:
    """Return what a node of lineside distance indications says, as statements of its track."""
    graph = rewriter.graph
    said = [
        (name, term) for name in (FREQUENCY, APPEARANCE, POSITIONING) for term in graph.objects(node, name)
    ]
    for statement in (*said, *(each for each in graph.about(node) if each[0] == LABEL)):
        rewriter.use(node, *statement)
    looks = graph.objects(node, APPEARANCE)
    is_side = len(looks) == 1 and looks[0] in _SIDES_OF_3_1 and not graph.objects(node, POSITIONING)
    if is_side and not evidence.is_own(node) and not evidence.is_after_3_1:
        return [each for each in said if each[0] != APPEARANCE] + [(POSITIONING, _SIDES_OF_3_1[looks[0]])]
    return said


def add_derived_values(rewriter: Rewriter, evidence: Evidence) -> None:
    """Give signals their kilometres, and tracks their detectors and radio block centres. An export has them."""
    graph = rewriter.graph
    for signal in rewriter.instances(SIGNAL):
        is_open = graph.objects(signal, era("signalOrientation")) and not graph.objects(
            signal, SIGNAL_KILOMETRE
        )
        if (
            is_open
            and not evidence.is_own(signal)
            and (kilometre := _kilometre(rewriter, signal)) is not None
        ):
            graph.add(signal, SIGNAL_KILOMETRE, double(kilometre))
    for track in dict.fromkeys(subject for subject, _, _ in graph.having(_DETECTOR)):
        if track in rewriter.classes and not evidence.is_own(track):
            _add_detectors(graph, track)
    centres = dict.fromkeys(subject for subject, _, _ in graph.having(_ID, _PHONE))
    tracks = [track for track in rewriter.instances(TRACK) if not evidence.is_own(track)] if centres else []
    by_link: dict[str, list[str]] = {}
    for centre in centres:
        for link in (centre, *graph.objects(centre, era("isPartOf")), *_stretches(graph, centre)):
            by_link.setdefault(link, []).append(centre)
    for track in tracks:
        links = (track, *graph.objects(track, era("hasPart")), *graph.objects(track, _REFERENCE))
        for centre in dict.fromkeys(centre for link in links for centre in by_link.get(link, ())):
            graph.add(track, _CENTRE, _identity_and_phone(rewriter, centre))
    derived = {centre for centre in centres if DERIVED in graph.about(centre)}
    for track, predicate, centre in list(graph.having(era("hasPart"))) if derived else ():
        if centre in derived:
            graph.discard(track, (predicate, centre))
            graph.add(track, _CENTRE, _identity_and_phone(rewriter, centre))


def _identity_and_phone(rewriter: Rewriter, centre: str) -> str:
    fields = (text_of(rewriter.first(centre, name)) for name in (_ID, _PHONE))
    return literal(" + ".join(each.replace(" ", "") for each in fields if each))


def _add_detectors(graph: RdfGraph, track: str) -> None:
    """State on a track what its hot axle box detectors say. They comply with the TSI only if each one does."""
    detectors = graph.objects(track, _DETECTOR)
    said = [(name, term) for each in detectors for name, term in graph.about(each) if name in _OF_DETECTOR]
    answers = {text_of(next(iter(graph.objects(each, _COMPLIES)), None)) for each in detectors}
    if answers & {"false", "0"} or answers <= {"true", "1"}:
        said.append((_COMPLIES, typed("false" if answers & {"false", "0"} else "true", "boolean")))
    stated = {name for name, _ in graph.about(track)}
    graph.add_all(f"{track} {name} {term}" for name, term in said if name not in stated)


def _kilometre(rewriter: Rewriter, signal: str) -> float | None:
    graph = rewriter.graph
    references = graph.objects(signal, _REFERENCE)
    coordinates = [each for spot in references for each in graph.objects(spot, era("hasLrsCoordinate"))]
    if len(coordinates) != 1:
        return None
    post = numeral(rewriter.first(rewriter.first(coordinates[0], era("kmPost")), era("kilometer")))
    offset = numeral(rewriter.first(coordinates[0], era("offsetFromKilometricPost")), -3)
    return (
        float(round(Decimal(post) + Decimal(offset), 6))
        if post and offset and len(post + offset) < 20
        else None
    )


def _stretches(graph: RdfGraph, centre: str) -> set[str]:
    """Return the centre's net references, and those that its areas include, directly or as a list."""
    found: set[str] = set()
    pending = graph.objects(centre, _REFERENCE)
    while pending:
        if (node := pending.pop()) not in found:
            found.add(node)
            pending += (term for name, term in graph.about(node) if name in (era("includes"), _FIRST, _REST))
    return found
