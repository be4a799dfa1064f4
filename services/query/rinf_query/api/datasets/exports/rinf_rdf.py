"""Writes elements in ERA's vocabulary 3.0."""

from collections.abc import Iterable, Iterator
from itertools import chain, groupby

from rinf_contracts.network import Part, key_of
from rinf_query.api.datasets.exports.blocks import in_blocks
from rinf_rdf import Context, nodes_of
from rinf_rdf.terms import Node, Statement
from rinf_rdf.turtle import TurtleWriter
from rinf_rdf.values.references import UOPID


def write_turtle(dataset: str, header: Part, elements: Iterable[Part]) -> Iterator[bytes]:
    """Write a dataset as Turtle. The descriptions of one element must be adjacent."""
    context = Context.of(dataset, header)
    turtle = TurtleWriter(context)
    texts = chain([turtle.prologue()], map(turtle.blocks, _nodes(context, header, elements)))
    return in_blocks(map(str.encode, texts))


def write_ntriples(dataset: str, header: Part, elements: Iterable[Part]) -> Iterator[bytes]:
    """Write a dataset as N-Triples. The descriptions of one element must be adjacent."""
    return in_blocks(
        "".join(
            f"{node.subject} {verb} {term} .\n" for node in nodes for verb, term in node.statements
        ).encode()
        for nodes in _nodes(Context.of(dataset, header), header, elements)
    )


def _nodes(context: Context, header: Part, elements: Iterable[Part]) -> Iterator[list[Node]]:
    """Yield each element's nodes, without the statements that an earlier element has made."""
    stated: set[tuple[str, Statement]] = set()
    for _, descriptions in groupby(chain([header], elements), key_of):
        nodes = []
        for place, node in enumerate(nodes_of(list(descriptions), context)):
            # An element's own node comes first. Sections repeat one statement of it: a point's ID.
            if node.shared or place == 0:
                new = tuple(each for each in node.statements if (node.subject, each) not in stated)
                stated.update((node.subject, each) for each in new if node.shared or each[0] == UOPID)
                nodes += [Node(node.subject, new)] if new else []
            else:
                nodes.append(node)
        yield nodes
