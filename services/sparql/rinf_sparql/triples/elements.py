"""Converts stored elements to the lines of N-Triples that the exports have."""

import logging
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial

from rinf_contracts.network import TOPOLOGY_KINDS, ElementKey, Part
from rinf_contracts.records import decode_parts, decompress
from rinf_rdf import Context, nodes_of
from rinf_rdf.terms import Node
from rinf_rdf.to_3_1 import DatasetWriter, writing_order
from rinf_rdf.unplaced import TRIPLE_TAGS
from rinf_rdf.writer import lines_of

logger = logging.getLogger(__name__)

_FROM_RDF = re.compile(rf'"iri":|"given_terms":|"tag":"(?:{"|".join(TRIPLE_TAGS)})"'.encode())


def older_lines(body: bytes, context: Context) -> set[str]:
    return _lines(body, partial(nodes_of, context=context))


def newer_lines(body: bytes, context: Context) -> set[str]:
    """Return an element's lines in 3.1, in a dataset of which no element `affects_others`."""
    return _lines(body, DatasetWriter(context).nodes)


def affects_others(key: ElementKey, body: bytes) -> bool:
    """Return whether an element may change what the export in 3.1 says of other elements.

    They refer to it by the IRI that its manager gave it, use it in place of a derived node, or spell its ID otherwise.
    """
    is_padded = any(name != name.strip() for name in key.identity[-2:])
    return key.kind in TOPOLOGY_KINDS or is_padded or bool(_FROM_RDF.search(decompress(body)))


def newer_lines_of_all(
    bodies: Mapping[ElementKey, bytes], context: Context
) -> Iterator[tuple[ElementKey, set[str]]]:
    """Yield the lines in 3.1 of each element of a whole dataset."""
    writer = DatasetWriter(context)
    for key in sorted(bodies, key=lambda key: (writing_order(key.kind), key)):
        yield key, _lines(bodies[key], writer.nodes)


def _lines(body: bytes, write: Callable[[Sequence[Part]], list[Node]]) -> set[str]:
    periods = decode_parts(decompress(body))
    try:
        return set(lines_of(write(periods))) if periods else set()
    except Exception:
        # It would fail again at every attempt, and hold up all datasets.
        logger.exception("An element is left out of the store: %s", periods[0].identity())
        return set()
