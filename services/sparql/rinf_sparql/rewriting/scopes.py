"""Confines a pattern in vocabulary 3.1 to some datasets.

The store has a graph for each dataset only in 3.0. So the pattern runs on all data, and each of its subjects must be
one that those datasets describe.
"""

from collections.abc import Iterator, Sequence

from rinf_sparql.messages import QueryRejectedError
from rinf_sparql.rewriting.tokens import QueryText, TextEdit, insert
from rinf_sparql.triples.names import SUBJECTS_GRAPH

_CLAUSES = {"FILTER", "BIND", "VALUES", "OPTIONAL", "MINUS", "UNION", "GRAPH", "SERVICE", "LATERAL"}


def confine(query: QueryText, opening: int, graphs: Sequence[str]) -> Iterator[TextEdit]:
    """Confine the group that opens at an index, and the groups inside it. `graphs` are IRIs, or one variable."""
    at, end = opening, query.after(opening)
    while at < end:
        if query.key(at) == "GRAPH":
            at = query.after(at + 2)  # It has a scope of its own.
        elif query.key(at) == "VALUES":
            at = query.after(next((each for each in query.siblings(at) if query.key(each) == "{"), at))
        else:
            if query.key(at) == "SELECT" and any(graph[0] != "<" for graph in graphs):
                raise _rejection("a subquery cannot stand inside GRAPH with a variable. Move GRAPH into it")
            if query.key(at) == "{" and query.key(at + 1) != "SELECT":
                yield from _confine_group(query, at, graphs)
            at += 1


def _confine_group(query: QueryText, opening: int, graphs: Sequence[str]) -> Iterator[TextEdit]:
    confined: set[str] = set()
    for start in _statements(query, opening):
        if (node := _described_node(query, start)) not in confined:
            confined.add(node)
            links = [f"GRAPH <{SUBJECTS_GRAPH}> {{ {node} <{SUBJECTS_GRAPH}> {graph} }}" for graph in graphs]
            # With several graphs, a join would repeat the rows of a subject that two of them describe.
            tests = " || ".join(f"EXISTS {{ {link} }}" for link in links) or "false"
            yield insert(
                query.tokens[start].start, f" {links[0]} " if len(links) == 1 else f" FILTER({tests}) "
            )


def _statements(query: QueryText, opening: int) -> Iterator[int]:
    """Yield the index of each subject at the top level of a group."""
    expects_subject, clause = True, None
    for at in query.siblings(opening + 1):
        key = query.key(at)
        if key in _CLAUSES:
            clause = key
        elif key == "{" or (key == "(" and clause in ("FILTER", "BIND")):
            expects_subject, clause = True, None
        elif key == ".":
            expects_subject = True
        elif expects_subject and not clause:
            expects_subject = False
            yield at


def _described_node(query: QueryText, start: int) -> str:
    """Return the subject of a statement, or its object if the predicate is inverse."""
    at = start + 3 if query.key(start + 1) == "^" else start
    is_named = at in query.iris or (at < len(query.tokens) and query.tokens[at].kind == "variable")
    if not is_named:
        raise _rejection("a pattern that is confined to a dataset must start with a variable or an IRI")
    return query.tokens[at].text


def _rejection(reason: str) -> QueryRejectedError:
    return QueryRejectedError(400, "invalid-query", f"The query cannot be run. In vocabulary 3.1, {reason}.")
