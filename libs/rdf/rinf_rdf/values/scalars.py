"""Values that one term holds: numbers, booleans and codes."""

import re
from collections.abc import Iterator
from decimal import Decimal

from rinf_contracts.catalogue import CodeList
from rinf_contracts.catalogue.composites import figure
from rinf_contracts.values import read_date, read_number
from rinf_rdf.iris import Context
from rinf_rdf.terms import ERA, era, is_iri, last_segment, literal, text_of, typed
from rinf_rdf.values.codecs import ECHO, Codec, Decoded, Encoded, NodeReader
from rinf_rdf.values.concepts import Concepts

_NUMERAL = re.compile(r"[+-]?(?:\d{1,40}(?:\.\d{0,350})?|\.\d{1,350})(?:[eE][+-]?\d{1,2})?", re.ASCII)
_BOOLEANS = {"true": "Y", "1": "Y", "false": "N", "0": "N"}
_CONCEPTS = f"<{ERA}concepts/"


def numeral(term: str | None, shift: int = 0) -> str | None:
    """Return a literal of any numeric datatype as a plain decimal, times ten to the power of `shift`."""
    text = (text_of(term) or "").strip()
    if not _NUMERAL.fullmatch(text):
        return None
    return figure(float(Decimal(text).scaleb(shift)))


def number_or_text(term: str | None) -> str | None:
    return numeral(term) or text_of(term)


def double(number: float) -> str:
    # Several of ERA's shapes ask for the decimal point.
    text = figure(number)
    return typed(text if "." in text else f"{text}.0", "double")


def date_term(text: str | None) -> str | None:
    day = read_date(text)
    if day:
        return typed(day.isoformat(), "date")
    return literal(text) if text and text.strip() else None


def date_text(term: str | None) -> str | None:
    day = read_date(text := text_of(term))
    return day.isoformat() if day else text


class TypedCodec(Codec):
    def __init__(self, datatype: str) -> None:
        self._datatype = datatype

    def term(self, text: str) -> str:
        return literal(text, self._datatype)

    def node_text(self, term: str, reader: NodeReader) -> str | None:
        return term[1:-1] if is_iri(term) and not reader.graph.about(term) else None


class TextCodec(Codec):
    """Text, also read from a concept's IRI: the catalogue has text where the vocabulary's list is unpublished."""

    def node_text(self, term: str, reader: NodeReader) -> str | None:
        return last_segment(term) if term.startswith((_CONCEPTS, "<http://publications.europa.eu/")) else None


class NumberCodec(Codec):
    def __init__(self, *, whole: bool, signed: bool = False) -> None:
        self._whole, self._signed = whole, signed

    def term(self, text: str) -> str | None:
        number = read_number(text)
        if number is None:
            return None
        if self._signed:
            return typed(("" if number < 0 else "+") + figure(number), "double")
        return typed(figure(number), "integer") if self._whole and number.is_integer() else double(number)

    def text(self, term: str) -> str | None:
        return number_or_text(term)


class LengthCodec(NumberCodec):
    """A length, written twice: as its own property for queries, and as `era:length` in metres for ERA's shapes."""

    def __init__(self, *, in_kilometres: bool) -> None:
        super().__init__(whole=False)
        self.extra_predicates = {era("length"): ECHO}
        self._shift = 3 if in_kilometres else 0

    def write_text(self, predicate: str, text: str, context: Context) -> Encoded | None:
        term = self.term(text)
        metres = numeral(term, self._shift)
        if term is None or metres is None:
            return None
        return Encoded(((predicate, term), (era("length"), double(float(metres)))))

    def read(self, predicate: str, term: str, reader: NodeReader) -> Iterator[Decoded]:
        if predicate not in self.extra_predicates:
            yield from super().read(predicate, term, reader)
        elif text := numeral(term, -self._shift) or text_of(term):
            yield Decoded(text, role=ECHO)


class ConceptCodec(Codec):
    """A code as a SKOS concept. One that its list lacks gets the IRI that it would have, as in ERA's graph."""

    def __init__(self, codes: CodeList | None, folder: str = "") -> None:
        self._concepts = Concepts(codes or CodeList(folder, ()))

    def term(self, text: str) -> str | None:
        return self._concepts.term(text)

    def node_text(self, term: str, reader: NodeReader) -> str | None:
        return self._concepts.text(term)


class BooleanCodec(Codec):
    def __init__(self, codes: CodeList | None = None) -> None:
        """Accept `codes` as well, since a later version of the law may have turned the yes or no into a list."""
        self._concept = ConceptCodec(codes) if codes else None
        self._codes = codes

    def term(self, text: str) -> str | None:
        if answer := {"Y": "true", "N": "false"}.get(text.upper()):
            return typed(answer, "boolean")
        return self._concept.term(text) if self._concept and self._codes and self._codes.get(text) else None

    def text(self, term: str) -> str | None:
        text = text_of(term)
        return text and _BOOLEANS.get(text.strip().lower(), text)

    def node_text(self, term: str, reader: NodeReader) -> str | None:
        return self._concept.node_text(term, reader) if self._concept else None
