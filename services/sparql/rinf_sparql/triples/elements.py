"""Converts stored elements to lines of N-Triples in each vocabulary."""

import logging
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

from rinf_contracts.network import REFERENCE_TAG, TOPOLOGY_KINDS, ElementKey, Part
from rinf_contracts.records import decode_parts, decompress
from rinf_rdf import Context, nodes_of
from rinf_rdf.to_3_1 import DatasetWriter, writing_order
from rinf_rdf.unplaced import TRIPLE_TAGS
from rinf_rdf.writer import lines_of
from rinf_sparql.triples.linear_references import LinearReferences
from rinf_sparql.triples.mixed_vocabulary import added_lines

logger = logging.getLogger(__name__)

_LINKING = re.compile(
    rf'"iri":|"given_terms":|"tag":"(?:{"|".join((*TRIPLE_TAGS, REFERENCE_TAG))})"'.encode()
)


class NewerWriter:
    """Converts elements to 3.1, in `writing_order`. Only one that `affects_others` has to come before another."""

    def __init__(self, context: Context) -> None:
        self._export, self._references = DatasetWriter(context), LinearReferences(context)

    def lines(self, body: bytes) -> set[str]:
        with _leaving_out(body) as periods:
            nodes = self._export.nodes(periods) if periods else []
            return set(lines_of(nodes + self._references.nodes(nodes)))
        return set()


def older_lines(body: bytes, context: Context) -> tuple[set[str], set[str]]:
    """Return an element's lines in 3.0, and those that the mixed vocabulary adds."""
    with _leaving_out(body) as periods:
        nodes = nodes_of(periods, context) if periods else []
        return set(lines_of(nodes)), added_lines(nodes, context)
    return set(), set()


def affects_others(key: ElementKey, body: bytes) -> bool:
    """Return whether an element may change what the export in 3.1 says of other elements.

    They refer to it by the IRI that its manager gave it, use it in place of a derived node, or spell its ID otherwise.
    """
    is_padded = any(name != name.strip() for name in key.identity[-2:])
    return key.kind in TOPOLOGY_KINDS or is_padded or bool(_LINKING.search(decompress(body)))


def position_of(key: ElementKey) -> tuple[int, ElementKey]:
    """Return what sorts the elements as the export in 3.1 writes them."""
    return writing_order(key.kind), key


def newer_lines_of_all(
    bodies: Mapping[ElementKey, bytes], context: Context
) -> Iterator[tuple[ElementKey, set[str]]]:
    """Yield the lines in 3.1 of each element of a dataset, or of a part of it that needs no other."""
    writer = NewerWriter(context)
    for key in sorted(bodies, key=position_of):
        yield key, writer.lines(bodies[key])


@contextmanager
def _leaving_out(body: bytes) -> Iterator[Sequence[Part]]:
    periods = decode_parts(decompress(body))
    try:
        yield periods
    except Exception:
        # It would fail again at every attempt, and hold up all datasets.
        logger.exception("An element is left out of the store: %s", periods[0].identity())
