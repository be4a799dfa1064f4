"""Writes elements in ERA's vocabulary 3.0."""

from collections.abc import Iterable, Iterator
from itertools import chain, groupby

from rinf_contracts.network import Part, key_of
from rinf_rdf import Context, nodes_of
from rinf_rdf.terms import Node, Statement
from rinf_rdf.turtle import Turtle
from rinf_rdf.values.references import UOPID

_BLOCK_CHARACTERS = 256 * 1024


def write_turtle(dataset: str, header: Part, elements: Iterable[Part]) -> Iterator[bytes]:
    """The descriptions of one element must come together."""
    context = Context.of(dataset, header)
    turtle = Turtle(context)
    return _blocks(chain([turtle.prologue()], map(turtle.blocks, _nodes(context, header, elements))))


def write_ntriples(dataset: str, header: Part, elements: Iterable[Part]) -> Iterator[bytes]:
    """The descriptions of one element must come together."""
    return _blocks(
        "".join(f"{node.subject} {said} {term} .\n" for node in nodes for said, term in node.statements)
        for nodes in _nodes(Context.of(dataset, header), header, elements)
    )


def _nodes(context: Context, header: Part, elements: Iterable[Part]) -> Iterator[list[Node]]:
    """Each element's nodes, without what an earlier one has stated."""
    stated: set[tuple[str, Statement]] = set()
    for _, descriptions in groupby(chain([header], elements), key_of):
        nodes = []
        for place, node in enumerate(nodes_of(list(descriptions), context)):
            # An element's own node comes first. Sections repeat one statement of it: a point's ID.
            if node.shared or place == 0:
                fresh = tuple(each for each in node.statements if (node.subject, each) not in stated)
                stated.update((node.subject, each) for each in fresh if node.shared or each[0] == UOPID)
                nodes += [Node(node.subject, fresh)] if fresh else []
            else:
                nodes.append(node)
        yield nodes


def _blocks(texts: Iterable[str]) -> Iterator[bytes]:
    block, size = [], 0
    for text in texts:
        block.append(text)
        size += len(text)
        if size >= _BLOCK_CHARACTERS:
            yield "".join(block).encode()
            block, size = [], 0
    yield "".join(block).encode()
