"""What has to be known of a whole graph before any one element can be read."""

from collections import Counter, defaultdict

from rinf_contracts.network import TOPOLOGY_KINDS, Entry, Kind
from rinf_rdf.classes import CANONICAL, CLASSES, ELEMENT_KIND, IN_COUNTRY, OWN_COUNTRY
from rinf_rdf.countries import country_code, country_term
from rinf_rdf.from_3_1 import rewrite_3_1
from rinf_rdf.from_3_1.elements import KIND_OF_CLASS, nodes_of_references
from rinf_rdf.graph import RdfGraph
from rinf_rdf.notes import ALSO_VALUE, NOTE, RULES_NOTE, read_note
from rinf_rdf.ontology import is_defined
from rinf_rdf.properties import properties_of
from rinf_rdf.terms import TYPE, Triple, era, last_segment, literal, text_of
from rinf_rdf.unplaced import TRIPLE_TAG, triple_of
from rinf_rdf.values.net_references.terms import NET_REFERENCE
from rinf_rdf.values.references import UOPID

_IMPLIED_KINDS = {era("opName"): Kind.OPERATIONAL_POINT, era("opStart"): Kind.SECTION}
"""Properties that imply the class where a file states none."""
_PER_COUNTRY, _BORDER_OF = era("opInfoPerCountry"), era("borderPointOf")


class GraphIndex:
    """Indexes a graph. First removes the triples that notes list as unplaced, so that nothing else reads them."""

    def __init__(self, graph: RdfGraph, *, place_topology: bool) -> None:
        self._graph = graph
        self.claimed = self._claim(place_topology)
        rewrite_3_1(graph)
        self._classes: dict[str, dict[str, None]] = defaultdict(dict)
        for subject, predicate, term in graph.having(TYPE, *_IMPLIED_KINDS):
            self._classes[term if predicate == TYPE else CLASSES[_IMPLIED_KINDS[predicate]].term][subject] = (
                None
            )
        self._elements: dict[str, list[str]] = defaultdict(list)
        for subject, _, kind in graph.having(ELEMENT_KIND):
            self._elements[kind].append(subject)
        self._described_by: dict[str, str] = {}
        for subject, predicate, term in graph.having(CANONICAL, _BORDER_OF, _PER_COUNTRY):
            general, particular = (subject, term) if predicate == _PER_COUNTRY else (term, subject)
            if graph.objects(particular, UOPID):
                iri = f"<{text_of(general)}>" if general[0] == '"' else general
                self._described_by.setdefault(iri, particular)
        self.signals: dict[str, list[str]] = defaultdict(list)
        for signal in self.instances(Kind.SECTION_SIGNAL):
            for track in graph.objects(signal, era("track")):
                self.signals[track].append(signal)
        points = self.instances(Kind.OPERATIONAL_POINT)
        self.point_tracks = {track for point in points for track in graph.objects(point, era("track"))}
        self.ends: set[str] = set()
        self.country = self._country()

    def instances(self, kind: Kind) -> list[str]:
        if kind in TOPOLOGY_KINDS:
            return self._elements[literal(kind)]
        subjects = self._classes[CLASSES[kind].term]
        if kind is not Kind.OPERATIONAL_POINT:
            return list(subjects)
        return [subject for subject in subjects if not self._is_alias(subject)]

    def referenced(self, parts: set[str]) -> set[str]:
        """Return the nodes of the parts' net references."""
        references = (term for subject, _, term in self._graph.having(NET_REFERENCE) if subject in parts)
        return nodes_of_references(self._graph, references)

    def point_id(self, term: str) -> str | None:
        """Return the ID of a section's end, given as a point, its canonical URI or a border point's general node."""
        self.ends.add(term)
        for subject in (term, self._described_by.get(term, term)):
            if ids := self._graph.objects(subject, UOPID):
                names = [text_of(each) for each in ids]
                return last_segment(term) if len(ids) > 1 and last_segment(term) in names else names[0]
        return last_segment(term)

    def _is_alias(self, point: str) -> bool:
        return self._described_by.get(point, point) != point and not self._graph.objects(point, era("opName"))

    def _claim(self, place_topology: bool) -> set[Triple]:
        noted = {
            triple_of(entry, subject): entry
            for subject, _, term in self._graph.having(NOTE, RULES_NOTE)
            if "triples" in term and (note := read_note(term))
            for entry in note.triples
        }
        # An export of a version that was stored before the model had a topology lists it as unplaced.
        if place_topology and any(_is_unplaced_topology(entry) for entry in noted.values()):
            noted = {triple: entry for triple, entry in noted.items() if not _may_have_place(entry)}
        claimed = {triple for triple in noted if self._graph.discard(triple[0], triple[1:])}
        for subject, predicate, term in list(self._graph.having(ALSO_VALUE)):
            self._graph.discard(subject, (predicate, term))
            name, _, value = (text_of(term) or "").partition(" ")
            if (subject, name, value) in claimed:
                self._graph.add(subject, name, value)
        return claimed

    def _country(self) -> str | None:
        """Return the header's country if any node is still in it, and else the country of most nodes."""
        terms = Counter(term for _, _, term in self._graph.having(IN_COUNTRY))
        named = next((term for _, _, term in self._graph.having(OWN_COUNTRY)), None)
        chosen = named if not terms or named in terms else max(sorted(terms), key=terms.__getitem__)
        return country_term(country_code(chosen)) if chosen else None


def _is_unplaced_topology(entry: Entry) -> bool:
    _, predicate, term = triple_of(entry, "")
    return entry.tag == TRIPLE_TAG and predicate == TYPE and term in KIND_OF_CLASS


def _may_have_place(entry: Entry) -> bool:
    """Return whether an unplaced triple is read afresh. A second value of a field is not: it could oust the first."""
    subject, predicate, term = triple_of(entry, "")
    known = (properties_of(kind).by_predicate.get(predicate) for kind in Kind if kind not in TOPOLOGY_KINDS)
    is_field = not subject and any(each and each.single for each in known)
    return entry.tag == TRIPLE_TAG and is_defined((predicate, term)) and not is_field
