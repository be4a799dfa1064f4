"""Writes elements in ERA's vocabulary."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, groupby

from rinf_contracts.network import ElementKey, Part, key_of
from rinf_query.api.datasets.exports.blocks import in_blocks
from rinf_rdf import Context, nodes_of
from rinf_rdf.terms import Node, Statement, Vocabulary
from rinf_rdf.to_3_1 import DatasetWriter
from rinf_rdf.to_3_1.reference_ends import ReferenceEnds
from rinf_rdf.turtle import TurtleWriter
from rinf_rdf.values.references import UOPID


def write_turtle(
    dataset: str, header: Part, elements: Iterable[Part], vocabulary: Vocabulary = "3.0"
) -> Iterator[bytes]:
    context = Context.of(dataset, header)
    written = (nodes for _, nodes in nodes_by_element(context, header, elements, vocabulary))
    return as_turtle(context, written, vocabulary)


def as_turtle(context: Context, nodes: Iterable[list[Node]], vocabulary: Vocabulary) -> Iterator[bytes]:
    turtle = TurtleWriter(context, vocabulary)
    return in_blocks(map(str.encode, chain([turtle.prologue()], map(turtle.blocks, nodes))))


def write_ntriples(
    dataset: str, header: Part, elements: Iterable[Part], vocabulary: Vocabulary = "3.0"
) -> Iterator[bytes]:
    return in_blocks(
        "".join(
            f"{node.subject} {verb} {term} .\n" for node in nodes for verb, term in node.statements
        ).encode()
        for _, nodes in nodes_by_element(Context.of(dataset, header), header, elements, vocabulary)
    )


def nodes_by_element(
    context: Context, header: Part, elements: Iterable[Part], vocabulary: Vocabulary
) -> Iterator[tuple[ElementKey, list[Node]]]:
    """Yield each element's nodes, without the statements that an earlier element has made.

    The descriptions of one element must be adjacent. For 3.1, the elements must be in `writing_order`.
    """
    write = partial(nodes_of, context=context) if vocabulary == "3.0" else _writer_3_1(context)
    stated: set[tuple[str, Statement]] = set()
    for key, descriptions in groupby(chain([header], elements), key_of):
        nodes = []
        for place, node in enumerate(write(list(descriptions))):
            # An element's own node comes first. Sections repeat one statement of it: a point's ID.
            if node.shared or place == 0:
                new = tuple(each for each in node.statements if (node.subject, each) not in stated)
                stated.update((node.subject, each) for each in new if node.shared or each[0] == UOPID)
                nodes += [Node(node.subject, new)] if new else []
            else:
                nodes.append(node)
        yield key, nodes


def _writer_3_1(context: Context) -> Callable[[Sequence[Part]], list[Node]]:
    writer, ends = DatasetWriter(context), ReferenceEnds(context)
    return lambda periods: ends.complete(periods, writer.nodes(periods))
