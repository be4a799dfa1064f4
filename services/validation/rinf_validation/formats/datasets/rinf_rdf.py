"""Reads a full dataset from RDF, which may be spread over several files."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain, islice

import msgspec

from rinf_contracts import limits
from rinf_contracts.network import Kind, Part
from rinf_rdf import RdfGraph, TooRepetitiveError, elements_of
from rinf_rdf.classes import CLASSES
from rinf_rdf.reader.origins import Origin
from rinf_rdf.terms import ERA, TYPE
from rinf_rdf.to_3_1.given.keeping import GivenTermsKeeper
from rinf_validation.formats.containers import HEAD_SIZE
from rinf_validation.formats.rdf_lines import LineCounter
from rinf_validation.formats.rdf_syntax import detect_syntax, parse_triples
from rinf_validation.formats.source import LocatedElement, OverLimitError, UnreadableError
from rinf_validation.formats.text import decode_blocks, preview


@dataclass(slots=True)
class _LocatedInGraph(LocatedElement):
    """Looks up a line only when a finding asks for it."""

    origins: dict[int, Origin] = field(default_factory=dict)

    def line(self, part: Part, entry_index: int | None = None) -> int | None:
        origin = self.origins.get(id(part))
        return origin.line(None if entry_index is None else part.entries[entry_index]) if origin else None


def read_rdf(files: Iterable[tuple[str | None, Iterator[bytes]]]) -> Iterator[LocatedElement]:
    """Yield each element, then the header. A file has a name if it is one of several."""
    graph = RdfGraph()
    origins: dict[int, Origin] = {}
    for name, blocks in files:
        try:
            _load(graph, blocks)
        except UnreadableError as error:
            raise type(error)(f"In {name!r}: {error}" if name else str(error), line=error.line) from error
    try:
        for element in map(_check_size, _elements(graph, origins)):
            own = {id(part): origins.pop(id(part)) for part in element.walk()}
            yield _LocatedInGraph(element, format="rdf", origins=own)
    except TooRepetitiveError as error:
        raise OverLimitError(
            "The file shares its tracks or tunnels among so many elements that the copies would be too large. "
            "Give each element its own."
        ) from error


def _load(graph: RdfGraph, blocks: Iterator[bytes]) -> None:
    first = next(blocks, b"")
    syntax = detect_syntax(preview(first[:HEAD_SIZE]))
    if syntax is None:
        raise UnreadableError("The file is not RDF. Take it out of the archive.")
    counter = LineCounter()
    triples = parse_triples(syntax, decode_blocks(chain([first], blocks)), counter)
    graph.add_all(islice(triples, limits.TRIPLES + 1 - len(graph)), lambda: counter.line)
    if len(graph) > limits.TRIPLES:
        raise OverLimitError(
            f"The file has more than the limit of {limits.TRIPLES:,} triples. "
            "Split the network into several datasets."
        )


def _elements(graph: RdfGraph, origins: dict[int, Origin]) -> Iterator[Part]:
    is_own_export = any(term == CLASSES[Kind.HEADER].term for _, _, term in graph.having(TYPE))
    given_terms = GivenTermsKeeper(graph)
    for number, element in enumerate(elements_of(graph, place_topology=True, origins=origins)):
        if number == 0 and element.kind is Kind.HEADER and not is_own_export:
            raise UnreadableError(
                f"The file's {len(graph):,} triples describe no era:OperationalPoint and no era:SectionOfLine. "
                f"Check that era: stands for <{ERA}>."
            )
        for part in element.walk():
            given_terms.keep(part, origins[id(part)])
        yield element


def _check_size(element: Part) -> Part:
    if len(msgspec.json.encode(element)) > limits.ELEMENT_BYTES:
        what = (
            "The triples that belong to no element are" if element.kind is Kind.HEADER else "One element is"
        )
        raise OverLimitError(
            f"{what} larger than the limit of {limits.in_words(limits.ELEMENT_BYTES)}. "
            "Leave out what does not describe the network."
        )
    return element
