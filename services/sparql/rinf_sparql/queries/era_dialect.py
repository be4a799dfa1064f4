"""Puts into standard SPARQL what the Agency's published queries take for granted on its own servers."""

from collections.abc import Iterable, Iterator
from datetime import date
from itertools import pairwise

from rinf_rdf.terms import era
from rinf_sparql.queries.join_order import join_orders
from rinf_sparql.queries.tokens import Edit, Token, iris_of, tokens_of
from rinf_sparql.triples.names import CATALOGUE_GRAPH, ERA_REFERENCE_GRAPHS, ERA_UNION, PREFIXES
from rinf_sparql.triples.vocabulary_3_1 import newer_terms, older_concepts

_AGGREGATES = {"COUNT", "SUM", "AVG", "MIN", "MAX", "SAMPLE", "GROUP_CONCAT"}
_COMPARISONS = {"<", "<=", ">", ">="}
_AROUND_A_COMPARISON = {"(", ")", ",", "&&", "||", "AS"}
_RENAMED = {era("Platform"): era("PlatformEdge"), era("platform"): era("platformEdge")}
"""Some queries are older than vocabulary 3.0."""
_DEPTH = {"{": 1, "(": 1, "}": -1, ")": -1}


def standard(query: str, today: date) -> str:
    """Only what would be an error, or match nothing, gets a new meaning."""
    tokens = tokens_of(query)
    iris, names = iris_of(tokens), _RENAMED | older_concepts()
    edits = [*_from_clauses(tokens, iris), *_graphs(tokens, iris), *_days(tokens, today)]
    edits += [*_groupings(tokens), *_rebindings(tokens)]
    edits += [Edit(token.start, token.end, names[iri]) for token, iri in iris.items() if iri in names]
    renamed = _edited(query, edits)
    return _edited(renamed, join_orders(tokens_of(renamed)))


def wants_newer_graph(query: str) -> bool:
    """Whether the query is written in vocabulary 3.1, and leaves the choice of graphs to the store."""
    tokens = tokens_of(query)
    has_from = any(token.key == "FROM" for token in tokens)
    return not has_from and not newer_terms().isdisjoint(iris_of(tokens).values())


def _edited(query: str, edits: Iterable[Edit]) -> str:
    pieces, done = [], 0
    for start, end, text in sorted(edits):
        if start >= done:
            pieces += [query[done:start], text]
            done = end
    return "".join([*pieces, query[done:]])


def _blank(tokens: Iterable[Token]) -> Iterator[Edit]:
    """Spaces, so that a syntax error is reported where the user sees it."""
    return (Edit(token.start, token.end, " " * len(token.text)) for token in tokens)


def _from_clauses(tokens: list[Token], iris: dict[Token, str]) -> Iterator[Edit]:
    """The Agency's union is the default graph, which holds all others. A subquery can have no FROM."""
    clauses, depth = [], 0
    for at, token in enumerate(tokens[:-2]):
        depth += _DEPTH.get(token.key, 0)
        if token.key == "FROM":
            clauses.append((tokens[at : at + (3 if tokens[at + 1].key == "NAMED" else 2)], depth > 0))
    names_union = any(iris.get(clause[-1]) == f"<{ERA_UNION}>" for clause, _ in clauses)
    for clause, is_nested in clauses:
        if names_union or is_nested:
            yield from _blank(clause)


def _graphs(tokens: list[Token], iris: dict[Token, str]) -> Iterator[Edit]:
    for keyword, name in pairwise(tokens):
        iri = iris.get(name, "")[1:-1]
        if keyword.key == "GRAPH" and iri == ERA_UNION:
            yield from _blank([keyword, name])
        elif keyword.key in ("GRAPH", "FROM", "NAMED") and iri in ERA_REFERENCE_GRAPHS:
            yield Edit(name.start, name.end, f"<{CATALOGUE_GRAPH}>".ljust(len(name.text)))


def _days(tokens: list[Token], today: date) -> Iterator[Edit]:
    """To compare a day with NOW() is a type error, which would silently drop whatever has a validity."""
    day = f'"{today}"^^<{PREFIXES["xsd"]}date>'
    for at in range(1, len(tokens) - 5):
        if not {tokens[at - 1].key, tokens[at + 5].key} <= _AROUND_A_COMPARISON:
            continue
        five = tokens[at : at + 5]
        match [token.key or token.kind for token in five]:
            case ["variable", sign, "NOW", "(", ")"] if sign in _COMPARISONS:
                form = f"{five[0].text} {sign} {{}}"
            case ["NOW", "(", ")", sign, "variable"] if sign in _COMPARISONS:
                form = f"{{}} {sign} {five[4].text}"
            case _:
                continue
        yield Edit(five[0].start, five[4].end, f"COALESCE({form.format('NOW()')}, {form.format(day)})")


def _rebindings(tokens: list[Token]) -> Iterator[Edit]:
    """`BIND(COALESCE(?n, 0) AS ?n)` is an error in SPARQL. Where ?n is a count, it also changes nothing."""
    counts = {
        following.text
        for at, token in enumerate(tokens)
        if token.key == "COUNT"
        for before, following in pairwise(tokens[at : at + 7])
        if before.key == "AS"
    }
    for at, token in enumerate(tokens):
        if token.key == "BIND":
            match [each.key or each.text for each in tokens[at + 1 : at + 11]]:
                case ["(", "COALESCE", "(", read, ",", "0", ")", "AS", bound, ")"] if read == bound in counts:
                    yield from _blank(tokens[at : at + 11])


def _groupings(tokens: list[Token]) -> Iterator[Edit]:
    """Variables beside an aggregate are its groups, where the query names none."""
    for at, token in enumerate(tokens):
        if token.key == "SELECT" and (edit := _grouping(tokens, at)):
            yield edit


def _grouping(tokens: list[Token], select: int) -> Edit | None:
    variables, aggregates, depth, in_pattern = [], False, 0, False
    for at in range(select, len(tokens)):
        token = tokens[at]
        in_pattern = in_pattern or (token.key == "{" and depth == 0)
        depth += _DEPTH.get(token.key, 0)
        if not in_pattern:
            aggregates = aggregates or token.key in _AGGREGATES
            if token.kind == "variable" and depth == 0:
                variables.append(token.text)
        elif not (aggregates and variables):
            break
        elif depth == 0:
            is_grouped = any(following.key == "GROUP" for following in tokens[at + 1 : at + 2])
            return None if is_grouped else Edit(token.end, token.end, f" GROUP BY {' '.join(variables)} ")
    return None
