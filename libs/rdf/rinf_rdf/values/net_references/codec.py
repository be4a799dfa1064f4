"""Converts between the entry of a net reference and its triples."""

import re

import msgspec

from rinf_contracts.network import REFERENCE_TAG, Entry
from rinf_contracts.topology.references import (
    places_in,
    read_reference,
    reference_entry,
)
from rinf_rdf.iris import Context
from rinf_rdf.values.codecs import Codec, Encoded, NodeReader
from rinf_rdf.values.net_references.reading import read_net_reference
from rinf_rdf.values.net_references.writing import ReferenceWriter

_PLAIN = re.compile(
    r'(?:"(?!iris?")(?:[\w-]+(?:\.[\w-]+)*|[A-Z]+ ?\([-\d., ()]+\))"|\d(?!\d{9}|e)|-(?!0\.0\b)|[][{}:,.])+',
    re.ASCII,
)
"""JSON with no IRI, and with only simple IDs, geometries and numbers."""


class NetReferenceCodec(Codec):
    def write_text(self, predicate: str, text: str, context: Context) -> Encoded | None:
        reference = read_reference(Entry(tag=REFERENCE_TAG, value=text))
        if reference is None:
            return Encoded()
        writer = ReferenceWriter(reference, context)
        return Encoded(((predicate, writer.write(reference, text)),), tuple(writer.nodes))

    def text(self, term: str) -> str | None:
        return None

    def node_text(self, term: str, reader: NodeReader) -> str | None:
        reference = read_net_reference(term, reader)
        return reference_entry(reference).value if reference else None


def is_read_back(entry: Entry) -> bool:
    """Return whether a reference is so plain that its triples are sure to give it back. Trying it takes longer."""
    reference = read_reference(entry) if _PLAIN.fullmatch(entry.value or "") else None
    if reference is None or reference_entry(reference) != entry:
        return False
    places = list(places_in(reference))
    is_placed = bool(places) and all(each.element and each.offset_m is not None for each in places)
    orders = (list(map(msgspec.json.encode, each.line_coordinates)) for each in places)
    return is_placed and all(order == sorted(order) for order in orders)
