"""Values that name something else: a line, a point, a document, a manager, a country."""

from collections.abc import Iterator

from rinf_contracts.json_format.model import USUAL_VERSION
from rinf_contracts.network import Entry
from rinf_rdf.classes import IN_COUNTRY
from rinf_rdf.countries import country_code, country_term
from rinf_rdf.iris import Context, name_of
from rinf_rdf.terms import LABEL, TYPE, Node, era, last_segment, literal, text_of, typed
from rinf_rdf.values.codecs import ECHO, Codec, Decoded, Encoded, NodeReader

UOPID = era("uopid")


def line_node(name: str, context: Context) -> Node:
    country = ((IN_COUNTRY, context.country),) if context.country else ()
    statements = ((TYPE, era("NationalRailwayLine")), (LABEL, literal(name)), *country)
    return Node(context.value_iri("nationalLines", name), statements, shared=True)


def line_name(term: str | None, reader: NodeReader) -> str | None:
    if term is None or term[0] == '"':
        return text_of(term)
    reader.take(term, IN_COUNTRY)
    return text_of(reader.take(term, era("lineId")) or reader.take(term, LABEL)) or last_segment(term)


class LineCodec(Codec):
    def write_text(self, predicate: str, text: str, context: Context) -> Encoded:
        line = line_node(text, context)
        return Encoded(((predicate, line.subject),), (line,))

    def node_text(self, term: str, reader: NodeReader) -> str | None:
        return line_name(term, reader)


class SectionEndCodec(Codec):
    """A section's start or end point. Its ID is written too, since the point may be in another dataset."""

    def write(self, predicate: str, entry: Entry, context: Context, line: str | None) -> Encoded:
        if entry.given is None:
            return Encoded()
        point = context.iri("operationalPoints", name_of(entry.value or entry.text or ""))
        return Encoded(((predicate, point),), (Node(point, ((UOPID, literal(entry.given)),), shared=True),))

    def node_text(self, term: str, reader: NodeReader) -> str | None:
        return reader.point_id(term)


class DocumentCodec(Codec):
    def write_text(self, predicate: str, text: str, context: Context) -> Encoded:
        is_address = text.startswith(("http://", "https://"))
        name = (era("documentUrl"), typed(text, "anyURI")) if is_address else (LABEL, literal(text))
        node = Node(context.value_iri("documents", text), ((TYPE, era("Document")), name), shared=True)
        return Encoded(((predicate, node.subject),), (node,))

    def node_text(self, term: str, reader: NodeReader) -> str | None:
        name = reader.take(term, LABEL) or reader.take(term, era("documentUrl")) or term
        if name.startswith("<http") and "data.europa.eu/949/" not in name:
            return name[1:-1]
        return text_of(name) or last_segment(name)


class ManagerCodec(Codec):
    def __init__(self) -> None:
        self.extra_predicates = {era("infrastructureMgr"): ECHO}

    def text(self, term: str) -> str | None:
        text = text_of(term)
        return text.zfill(4) if text and text.isdecimal() and term.endswith(("integer>", "#int>")) else text

    def node_text(self, term: str, reader: NodeReader) -> str | None:
        code = reader.take(term, era("imCode"))
        return self.text(code) if code else last_segment(term)


class CountryCodec(Codec):
    def write(self, predicate: str, entry: Entry, context: Context, line: str | None) -> Encoded:
        term = country_term(entry.attribute("Code"))
        return Encoded(((predicate, term),) if term else ())

    def read(self, predicate: str, term: str, reader: NodeReader) -> Iterator[Decoded]:
        if code := country_code(term):
            yield Decoded(attributes=(("Code", code), ("Version", USUAL_VERSION)))
