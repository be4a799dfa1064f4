"""A part while it is read, and what is made of the statements that give it no entry."""

from dataclasses import dataclass, field

from rinf_contracts.network import LAYOUTS, Entry, Kind, Part
from rinf_rdf import classes
from rinf_rdf.classes import CLASSES, GROUP_LINKS
from rinf_rdf.countries import country_code, country_term
from rinf_rdf.facts import EntryFact
from rinf_rdf.iris import minted_for
from rinf_rdf.notes import NO_NOTE, Note, read_note
from rinf_rdf.ontology import is_defined_for
from rinf_rdf.properties import properties_of
from rinf_rdf.reader.graph_index import GraphIndex
from rinf_rdf.terms import ERA, GEO, LABEL, OWN, TYPE, WGS, Statement, era, text_of
from rinf_rdf.values.codecs import ReadBudget
from rinf_rdf.values.net_references.terms import LIST
from rinf_rdf.values.places import HAS_GEOMETRY
from rinf_rdf.values.scalars import date_term, date_text
from rinf_rdf.writer import label_of

CHILD_KINDS = {
    kind: {CLASSES[held].link: held for held in layout.holds if CLASSES[held].link}
    for kind, layout in LAYOUTS.items()
}
_KNOWN_CLASSES = tuple(f"<{each}" for each in (ERA, GEO, WGS, "http://www.opengis.net/ont/sf#", OWN))
_GENERATED_PREDICATES = (classes.CANONICAL, era("hashSource"), classes.ELEMENT_KIND, classes.TWIN_OF)
"""Predicates that are dropped on reading, since the register generates its own values, as it does IRIs."""
_LINKS = {*GROUP_LINKS, *classes.OLDER_LINKS, *(each.link for each in CLASSES.values())}

Source = tuple[str, Statement]


@dataclass(slots=True)
class PartDraft:
    kind: Kind
    subject: str
    within: str = ""
    facts: dict[EntryFact, Source] = field(default_factory=dict)
    others: list[Statement] = field(default_factory=list)
    kept: list[Entry] = field(default_factory=list)
    labels: int = 0
    systems: dict[tuple[str, str | None], str] = field(default_factory=dict)
    partial: dict[Entry, list[Entry]] = field(default_factory=dict)

    def take_note(self, predicate: str, budget: ReadBudget) -> Note:
        """Take the note that is for this copy of the part, or else the usual one."""
        notes: dict[str | None, Note] = {}
        for statement in [each for each in self.others if each[0] == predicate]:
            if (note := read_note(statement[1])) is not None and note.within not in notes:
                self.others.remove(statement)
                budget.spend(len(note.entries) + len(note.restated))
                notes[note.within] = note
        return notes.get(self.within) or notes.get(None, NO_NOTE)

    def take_day(self, predicate: str, noted: str | None) -> str | None:
        stated = next((each for each in self.others if each[0] == predicate and text_of(each[1])), None)
        if stated:
            self.others.remove(stated)
        day = date_text(stated[1]) if stated else None
        return noted if date_text(date_term(noted)) == day else day


def is_implied(index: GraphIndex, statement: Statement) -> bool:
    """Return whether the export would write the same statement anyway."""
    predicate, term = statement
    if predicate == TYPE:
        is_known = term.startswith(_KNOWN_CLASSES) and term != era("SpecialTunnelArea")
        return is_known or term == LIST or term.endswith("/owl#NamedIndividual>")
    if predicate == classes.IN_COUNTRY:
        return term == index.country or country_term(country_code(term)) == index.country
    return predicate in _GENERATED_PREDICATES


def is_derived(index: GraphIndex, statement: Statement, draft: PartDraft, part: Part) -> bool:
    predicate, term = statement
    if predicate == LABEL:
        # Our own label goes stale when a name is edited.
        is_ours = minted_for(draft.subject) and term.endswith('"') and draft.labels == 1
        name = part.value("SIG_Name") if draft.kind is Kind.SIGNAL else label_of(part)
        return bool(is_ours) or text_of(term) == name
    if draft.kind is Kind.SECTION_TRACK and draft.subject in index.point_tracks:
        # A track that reaches into a point is described there too, with what only a point's track can have.
        known = properties_of(Kind.POINT_TRACK).by_predicate
        if predicate in CHILD_KINDS[Kind.POINT_TRACK] or (
            predicate in known and predicate not in properties_of(draft.kind).by_predicate
        ):
            return True
    is_way_back = predicate == era("track") and draft.subject in index.signals.get(term, ())
    return is_way_back or is_implied(index, statement)


def is_further_property(kind: Kind, statement: Statement) -> bool:
    """Return whether a statement that gave no entry is a further property, and not a value that could not be read."""
    predicate, term = statement
    if predicate in properties_of(kind).by_predicate:
        is_translation = term[0] == '"' and term[term.rindex('"') + 1 :].startswith("@")
        return (
            is_translation
            or predicate == LABEL
            or (predicate == HAS_GEOMETRY and kind is Kind.OPERATIONAL_POINT)
        )
    if predicate in classes.WITHOUT_VALUE.values():
        return is_defined_for(kind, (term, term))
    return (predicate not in _LINKS or kind is Kind.OTHER_ELEMENT) and is_defined_for(kind, statement)
