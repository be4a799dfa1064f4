"""Values that name something else: a line, a point, a document, a manager, a country."""

from collections.abc import Iterator

from rinf_contracts.json_format.model import USUAL_VERSION
from rinf_contracts.network import Entry
from rinf_rdf.classes import IN_COUNTRY
from rinf_rdf.countries import country_code, country_term
from rinf_rdf.iris import Context, name_of
from rinf_rdf.terms import LABEL, TYPE, Node, era, last_segment, literal, text_of, typed
from rinf_rdf.values.forms import ECHO, Form, Value, Visit, Written

UOPID = era("uopid")


def line_node(name: str, context: Context) -> Node:
    country = ((IN_COUNTRY, context.country),) if context.country else ()
    statements = ((TYPE, era("NationalRailwayLine")), (LABEL, literal(name)), *country)
    return Node(context.value_iri("nationalLines", name), statements, shared=True)


def line_name(term: str | None, visit: Visit) -> str | None:
    if term is None or term[0] == '"':
        return text_of(term)
    visit.take(term, IN_COUNTRY)
    return text_of(visit.take(term, era("lineId")) or visit.take(term, LABEL)) or last_segment(term)


class Line(Form):
    def write_text(self, predicate: str, text: str, context: Context) -> Written:
        line = line_node(text, context)
        return Written(((predicate, line.subject),), (line,))

    def node_text(self, term: str, visit: Visit) -> str | None:
        return line_name(term, visit)


class End(Form):
    """It states the point's ID too, since the point may stand in another dataset."""

    def write(self, predicate: str, entry: Entry, context: Context, line: str | None) -> Written:
        if entry.given is None:
            return Written()
        point = context.iri("operationalPoints", name_of(entry.value or entry.text or ""))
        return Written(((predicate, point),), (Node(point, ((UOPID, literal(entry.given)),), shared=True),))

    def node_text(self, term: str, visit: Visit) -> str | None:
        return visit.point_id(term)


class Document(Form):
    def write_text(self, predicate: str, text: str, context: Context) -> Written:
        is_address = text.startswith(("http://", "https://"))
        name = (era("documentUrl"), typed(text, "anyURI")) if is_address else (LABEL, literal(text))
        node = Node(context.value_iri("documents", text), ((TYPE, era("Document")), name), shared=True)
        return Written(((predicate, node.subject),), (node,))

    def node_text(self, term: str, visit: Visit) -> str | None:
        name = visit.take(term, LABEL) or visit.take(term, era("documentUrl")) or term
        if name.startswith("<http") and "data.europa.eu/949/" not in name:
            return name[1:-1]
        return text_of(name) or last_segment(name)


class Manager(Form):
    def __init__(self) -> None:
        self.also = {era("infrastructureMgr"): ECHO}

    def text(self, term: str) -> str | None:
        text = text_of(term)
        return text.zfill(4) if text and text.isdecimal() and term.endswith(("integer>", "#int>")) else text

    def node_text(self, term: str, visit: Visit) -> str | None:
        code = visit.take(term, era("imCode"))
        return self.text(code) if code else last_segment(term)


class Country(Form):
    def write(self, predicate: str, entry: Entry, context: Context, line: str | None) -> Written:
        term = country_term(entry.attribute("Code"))
        return Written(((predicate, term),) if term else ())

    def read(self, predicate: str, term: str, visit: Visit) -> Iterator[Value]:
        if code := country_code(term):
            yield Value(attributes=(("Code", code), ("Version", USUAL_VERSION)))
