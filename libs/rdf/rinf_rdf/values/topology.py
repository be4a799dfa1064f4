"""The IDs of the track-level network's elements, and the codecs of their fields."""

from functools import lru_cache

from pyoxigraph import NamedNode

from rinf_contracts.network import Kind
from rinf_contracts.topology import readings
from rinf_rdf.classes import CLASSES
from rinf_rdf.graph import RdfGraph
from rinf_rdf.iris import BASE, Context, minted_for, name_of
from rinf_rdf.terms import ERA, is_iri, last_segment, own, text_of
from rinf_rdf.values.codecs import Codec, Encoded, NodeReader

ELEMENT_ID = own("id")
"""States an element's ID where its IRI does not give it, as for a later period of validity."""


@lru_cache(maxsize=65536)
def given_iri(text: str) -> str | None:
    """Return a submitted text as an IRI, unless it is none or would speak of a node that the register has minted."""
    if not readings.is_iri(text) or minted_for(f"<{text}>"):
        return None
    try:
        return str(NamedNode(text))
    except ValueError:
        return None


def element_term(kind: Kind, id: str, context: Context) -> str:
    return given_iri(id) or context.iri(CLASSES[kind].collection, name_of(id))


def id_in_term(kind: Kind, term: str) -> str | None:
    """Return the ID that an IRI or a literal stands for: the inverse of `element_term`."""
    if not is_iri(term):
        return (text_of(term) or "").strip() or None
    if term.startswith(f"<{BASE}{CLASSES[kind].collection}/") and minted_for(term):
        return last_segment(term.partition("::")[0].removesuffix(">") + ">")
    return term[1:-1]


def element_id(graph: RdfGraph, kind: Kind, term: str) -> str | None:
    stated = graph.objects(term, ELEMENT_ID)
    return ((text_of(stated[0]) or "").strip() or None) if stated else id_in_term(kind, term)


class LinkCodec(Codec):
    """The ID of another element."""

    def __init__(self, target: Kind) -> None:
        self._target = target

    def write_text(self, predicate: str, text: str, context: Context) -> Encoded:
        return Encoded(((predicate, element_term(self._target, text, context)),))

    def node_text(self, term: str, reader: NodeReader) -> str | None:
        return element_id(reader.graph, self._target, term)


class NamedConceptCodec(Codec):
    """A concept whose IRI ends in its code. Version 3.0 has `/rinf/` before that."""

    def __init__(self, scheme: str, codes: tuple[str, ...]) -> None:
        self._folder = f"<{ERA}concepts/{scheme}/"
        self._codes = {code.casefold(): code for code in codes}

    def term(self, text: str) -> str:
        return f"{self._folder}{name_of(self._codes.get(text.casefold(), text))}>"

    def node_text(self, term: str, reader: NodeReader) -> str | None:
        return last_segment(term) if term.startswith(self._folder) else None
