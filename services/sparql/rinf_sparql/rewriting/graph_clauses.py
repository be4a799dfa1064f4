"""Rewrites FROM and GRAPH, and chooses the stored graphs on which a query runs."""

from collections.abc import Iterator
from typing import NamedTuple

from rinf_sparql.rewriting.graph_names import EVERYTHING, GraphNames
from rinf_sparql.rewriting.scopes import confine
from rinf_sparql.rewriting.tokens import QueryText, TextEdit, blank, insert, replace
from rinf_sparql.triples.names import (
    ADDED_GRAPHS,
    CATALOGUE_GRAPH,
    DATASET_GRAPHS,
    GRAPHS_OF,
    NEWER_CATALOGUE_GRAPH,
    ONLY_IN,
    SUBJECTS_GRAPH,
    VERSIONS_GRAPH,
    Vocabulary,
)

_NO_GRAPH = "urn:rinf:nothing"


class Graphs(NamedTuple):
    """The RDF dataset of a query."""

    default: list[str]
    named: list[str]


def take_from_clauses(query: QueryText) -> tuple[QueryText, Graphs]:
    """Remove FROM and FROM NAMED, and return what they name. Those of subqueries, which allow none, are dropped."""
    graphs, edits, outermost = Graphs([], []), list[TextEdit](), set(query.siblings(0))
    for at in query.where("FROM"):
        is_named = query.key(at + 1) == "NAMED"
        if iri := query.iris.get(at + 1 + is_named):
            edits += blank(query.tokens[at : at + 2 + is_named])
            if at in outermost:
                (graphs.named if is_named else graphs.default).append(iri[1:-1])
    return query.edited(edits), graphs


def has_vocabulary_beside_dataset(asked: Graphs) -> bool:
    """Return whether a query reads a dataset and the graph of a vocabulary, which then does not mean all data."""
    return _has_dataset(asked.default) and not set(ONLY_IN.values()).isdisjoint(asked.default + asked.named)


class GraphClauses:
    """Rewrites the GRAPH clauses of one query."""

    def __init__(self, asked: Graphs, names: GraphNames, vocabulary: Vocabulary, notices: list[str]) -> None:
        self._names, self._vocabulary, self._notices = names, vocabulary, notices
        self._default, self._named = self._resolve(asked.default), self._resolve(asked.named)
        self._has_confined = False
        self._added: tuple[str, ...] = ()
        if has_vocabulary_beside_dataset(asked):
            self._default = [graph for graph in self._default if graph != EVERYTHING]
            self._named = [graph for graph in self._named if graph != EVERYTHING]
            self._added = ADDED_GRAPHS if vocabulary == "mixed" else ()
        if not (asked.default or asked.named) or EVERYTHING in (*self._default, *self._named):
            self._read_everything()
            self._named = names.public

    def rewrite(self, query: QueryText) -> tuple[QueryText, Graphs]:
        """Return the query, and the stored graphs to run it on. `EVERYTHING` is the store's default graph."""
        edits = [edit for at in query.where("GRAPH") for edit in self._rewrite_clause(query, at)]
        is_stored = self._vocabulary == "3.0" or self._added or not _has_dataset(self._default)
        needs_everything = self._has_confined or not is_stored
        if needs_everything and EVERYTHING not in self._default:
            edits += self._confine_pattern(query)
            self._read_everything()
        default = [self._stored(graph) for graph in self._default]
        default += GRAPHS_OF[self._vocabulary] if EVERYTHING in default else self._added
        named = [*map(self._stored, self._named), *[SUBJECTS_GRAPH] * needs_everything]
        return query.edited(edits), Graphs(default, named)

    def _resolve(self, names: list[str]) -> list[str]:
        return list(
            dict.fromkeys(each for name in names for each in self._names.resolve(name, self._notices))
        )

    def _read_everything(self) -> None:
        self._default = [EVERYTHING, *(graph for graph in self._default if graph == VERSIONS_GRAPH)]

    def _stored(self, graph: str) -> str:
        return NEWER_CATALOGUE_GRAPH if (graph, self._vocabulary) == (CATALOGUE_GRAPH, "3.1") else graph

    def _rewrite_clause(self, query: QueryText, at: int) -> Iterator[TextEdit]:
        if query.key(at + 2) != "{":
            return
        keyword, name = query.tokens[at : at + 2]
        if name.kind == "variable" and self._vocabulary != "3.0":
            if self._named != self._names.public:
                yield insert(query.tokens[query.after(at + 2) - 1].start, _among(name.text, self._named))
            yield from self._confine_clause(query, at, [name.text])
        elif iri := query.iris.get(at + 1):
            graphs = self._readable(iri[1:-1])
            if graphs == [EVERYTHING]:
                if not _has_dataset(self._default):
                    self._read_everything()
                yield from blank([keyword, name])
            elif len(graphs) > 1 or (self._vocabulary != "3.0" and _has_dataset(graphs)):
                yield from self._confine_clause(query, at, [f"<{graph}>" for graph in graphs])
            else:
                yield replace(name, f"<{self._stored(graphs[0]) if graphs else _NO_GRAPH}>")

    def _readable(self, name: str) -> list[str]:
        graphs = self._resolve([name])
        readable = [graph for graph in graphs if graph == EVERYTHING or graph in self._named]
        if graphs and not readable:
            self._notices.append(f"Nothing matches in <{name}>, because FROM NAMED does not list it.")
        return readable

    def _confine_clause(self, query: QueryText, at: int, graphs: list[str]) -> list[TextEdit]:
        self._has_confined = True
        return [*blank(query.tokens[at : at + 2]), *confine(query, at + 2, graphs)]

    def _confine_pattern(self, query: QueryText) -> Iterator[TextEdit]:
        """Confine the query's own pattern to its default graphs."""
        for at in query.siblings(0):
            if query.key(at) == "VALUES":
                return
            if query.key(at) == "{" and query.key(at - 1) != "CONSTRUCT":
                if query.key(at - 2) == "CONSTRUCT":  # The short form, whose pattern is also its template.
                    template = query.text[query.tokens[at].start : query.tokens[query.after(at) - 1].end]
                    yield insert(query.tokens[at - 1].start, f"{template} ")
                yield from confine(query, at, [f"<{graph}>" for graph in self._default])
                return


def _has_dataset(graphs: list[str]) -> bool:
    return any(graph.startswith(DATASET_GRAPHS) for graph in graphs)


def _among(variable: str, graphs: list[str]) -> str:
    return f" FILTER({variable} IN ({', '.join(f'<{graph}>' for graph in graphs)})) "
