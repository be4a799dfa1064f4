"""The keys of `Part.given_terms`. A key is a hash of a value, so a value that has changed finds no given term."""

from collections.abc import Iterable
from hashlib import blake2b

from rinf_contracts.network import Part
from rinf_rdf.classes import DERIVED
from rinf_rdf.terms import Node, Statement, era
from rinf_rdf.to_3_1.terms import ROLE

LINE = "line"
"""The key of the positioning system that a section names, since a line may have several."""
FURTHER = "+"
"""Follows a node's key, for its statements that are no content, such as its country."""
_ELSEWHERE = frozenset(map(era, ("netReference", "opStart", "opEnd", "role")))


class ValueNodes:
    """The nodes of one part's values. Net references keep their IRIs themselves, and derived nodes have none."""

    def __init__(self, nodes: Iterable[Node]) -> None:
        self.by_subject = {node.subject: node for node in nodes}

    def behind(self, statement: Statement) -> Node | None:
        node = None if statement[0] in _ELSEWHERE else self.by_subject.get(statement[1])
        return None if node is None or DERIVED in node.statements else node

    def key(self, outer: str, statement: Statement) -> str:
        """Return the key of a statement, given that of its subject. The part's own is empty."""
        return blake2b(f"{outer} {self._content(statement)}".encode(), digest_size=6).hexdigest()

    def _content(self, statement: Statement) -> str:
        node = self.behind(statement)
        if node is None:
            return " ".join(statement)
        return f"{statement[0]} {sorted(self._content(each) for each in node.statements if each[0] != ROLE)}"


def given_iris(periods: Iterable[Part]) -> set[str]:
    """Return the IRIs that the submitter gave to an element, to its parts and to their values."""
    parts = [part for period in periods for part in period.walk()]
    terms = (text for part in parts for key, text in part.given_terms if key != LINE)
    nodes = {text[1:-1] for text in terms if text.startswith("<") and " " not in text}
    return nodes.union(part.iri for part in parts if part.iri)


def pack(statements: Iterable[Statement]) -> str:
    return "\n".join(map(" ".join, sorted(statements)))


def unpack(text: str) -> list[Statement]:
    return [(line.partition(" ")[0], line.partition(" ")[2]) for line in text.split("\n") if line]
