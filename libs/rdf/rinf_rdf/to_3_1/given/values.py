"""Gives the nodes of a part's values their IRIs and language tags back."""

from collections.abc import Container, Iterator, Sequence

from rinf_rdf.classes import IN_COUNTRY, SET_LINK
from rinf_rdf.iris import name_of
from rinf_rdf.terms import LABEL, Node, Statement, text_of
from rinf_rdf.to_3_1.descriptions import Description
from rinf_rdf.to_3_1.given.keys import FURTHER, ValueNodes, unpack
from rinf_rdf.to_3_1.terms import GROUP_LINKS, MANAGER, ROLE, ROLE_OF

Grants = dict[str, frozenset[Statement]]
"""What each given IRI stands for. The first value that asks for it gets it, and so does any that is equal."""


class ValueRestorer:
    def __init__(self, described: Description, grants: Grants, country: str | None) -> None:
        self._described, self._grants, self._country = described, grants, country
        self._given = dict(described.part.given_terms)
        self._values = ValueNodes(described.nodes)
        self._renamed: dict[str, str] = {}
        self._restored: dict[str, list[Statement]] = {}
        self._managers: Container[str] = ()

    def managers(self) -> Iterator[str]:
        """Yield the terms that the part's managers will have."""
        for statement in self._described.statements:
            if statement[0] == MANAGER:
                yield self._link("", statement)[0][1]

    def restore(self, managers: Container[str]) -> None:
        """Rewrite the description. A manager that only repeats the element's is kept if it is among `managers`."""
        described, self._managers = self._described, managers
        described.statements = self._statements("", described.statements)
        nodes: dict[str, Node] = {}
        pending = [term for _, term in described.statements]
        for term in pending:
            node = None if term in nodes else self._node(term)
            if node:
                nodes[term] = node
                pending += (each for _, each in node.statements)
        described.nodes = list(nodes.values())

    def _node(self, term: str) -> Node | None:
        node = self._values.by_subject.get(term)
        if term in self._restored:
            return Node(term, tuple(dict.fromkeys(self._restored[term])), shared=node is None or node.shared)
        if node and not node.shared:  # A derived reference, which shares the point's geometry.
            return node._replace(statements=tuple((p, self._renamed.get(o, o)) for p, o in node.statements))
        return node

    def _statements(self, key: str, written: Sequence[Statement]) -> list[Statement]:
        found: list[Statement] = []
        for statement in written:
            if self._values.behind(statement):
                found += self._link(key, statement)
            elif statement[0] != ROLE:
                found += self._spelling(self._values.key(key, statement), statement)
        return found + [
            (predicate, term)
            for predicate, term in unpack(self._given.get(key + FURTHER, ""))
            if (predicate != IN_COUNTRY or term == self._country)
            and (predicate != MANAGER or term in self._managers)
        ]

    def _spelling(self, key: str, statement: Statement) -> list[Statement]:
        if key not in self._given:
            return [statement]
        spelt = unpack(self._given[key])
        if said := unpack(self._given.get(key + FURTHER, "")):  # A node that lacks a figure.
            if self._grants.setdefault(spelt[0][1], frozenset(said)) != frozenset(said):
                return [statement]
            self._restored[spelt[0][1]] = said
        return spelt

    def _link(self, outer: str, statement: Statement) -> list[Statement]:
        """Return the link to a node under its given IRI, or else as it was."""
        node, key = self._values.by_subject[statement[1]], self._values.key(outer, statement)
        term = self._given.get(key, node.subject)
        said = self._statements(key, node.statements)
        if term == node.subject:
            if node.shared and "/body/" not in term:  # Others have this node too, so it must stay as it is.
                return [statement]
        elif self._grants.setdefault(term, frozenset(said)) != frozenset(said):
            return [statement]
        self._restored[term], self._renamed[node.subject] = said, term
        for body in (each for predicate, each in said if predicate == ROLE_OF):
            self._restored.get(body, []).append((ROLE, term))
        links = [(statement[0], term)]
        if (
            statement[0] in GROUP_LINKS.values()
            and (name := _label(node.statements))
            and name != _label(said)
        ):
            links.append((f"{SET_LINK}{name_of(name)}>", term))
        return links


def _label(statements: Sequence[Statement]) -> str | None:
    return next((text_of(term) for predicate, term in statements if predicate == LABEL), None)
