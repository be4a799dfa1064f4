"""Rewrites into standard SPARQL what the Agency's published queries rely on at its own servers."""

from collections.abc import Iterable, Iterator
from datetime import date
from itertools import pairwise

from rinf_rdf.terms import era
from rinf_sparql.queries.join_order import reorder_joins
from rinf_sparql.queries.tokens import QueryToken, TextEdit, iris_of, tokenise
from rinf_sparql.triples.names import CATALOGUE_GRAPH, ERA_REFERENCE_GRAPHS, ERA_UNION, PREFIXES
from rinf_sparql.triples.vocabulary_3_1 import newer_terms, older_concepts

_AGGREGATES = {"COUNT", "SUM", "AVG", "MIN", "MAX", "SAMPLE", "GROUP_CONCAT"}
_COMPARISONS = {"<", "<=", ">", ">="}
_AROUND_A_COMPARISON = {"(", ")", ",", "&&", "||", "AS"}
_RENAMED = {era("Platform"): era("PlatformEdge"), era("platform"): era("platformEdge")}
"""Terms of the queries that are older than vocabulary 3.0."""
_DEPTH = {"{": 1, "(": 1, "}": -1, ")": -1}


def to_standard_sparql(query: str, today: date) -> str:
    """Rewrite a query into standard SPARQL. Only what would be an error, or match nothing, changes its meaning."""
    tokens = tokenise(query)
    iris, names = iris_of(tokens), _RENAMED | older_concepts()
    edits = [*_rewrite_from_clauses(tokens, iris), *_rewrite_graphs(tokens, iris)]
    edits += [*_rewrite_now(tokens, today), *_add_group_by(tokens), *_drop_rebindings(tokens)]
    edits += [TextEdit(token.start, token.end, names[iri]) for token, iri in iris.items() if iri in names]
    renamed = _apply_edits(query, edits)
    return _apply_edits(renamed, reorder_joins(tokenise(renamed)))


def needs_3_1_graph(query: str) -> bool:
    """Return whether the query is written in vocabulary 3.1, and has no FROM clause."""
    tokens = tokenise(query)
    has_from = any(token.key == "FROM" for token in tokens)
    return not has_from and not newer_terms().isdisjoint(iris_of(tokens).values())


def _apply_edits(query: str, edits: Iterable[TextEdit]) -> str:
    pieces, done = [], 0
    for start, end, text in sorted(edits):
        if start >= done:
            pieces += [query[done:start], text]
            done = end
    return "".join([*pieces, query[done:]])


def _blank(tokens: Iterable[QueryToken]) -> Iterator[TextEdit]:
    """Replace tokens with spaces, so that a syntax error is still reported where the user sees it."""
    return (TextEdit(token.start, token.end, " " * len(token.text)) for token in tokens)


def _rewrite_from_clauses(tokens: list[QueryToken], iris: dict[QueryToken, str]) -> Iterator[TextEdit]:
    """Remove FROM in subqueries, which allow none, and all FROM if one names the Agency's union: our default graph."""
    clauses, depth = [], 0
    for at, token in enumerate(tokens[:-2]):
        depth += _DEPTH.get(token.key, 0)
        if token.key == "FROM":
            clauses.append((tokens[at : at + (3 if tokens[at + 1].key == "NAMED" else 2)], depth > 0))
    names_union = any(iris.get(clause[-1]) == f"<{ERA_UNION}>" for clause, _ in clauses)
    for clause, is_nested in clauses:
        if names_union or is_nested:
            yield from _blank(clause)


def _rewrite_graphs(tokens: list[QueryToken], iris: dict[QueryToken, str]) -> Iterator[TextEdit]:
    for keyword, name in pairwise(tokens):
        iri = iris.get(name, "")[1:-1]
        if keyword.key == "GRAPH" and iri == ERA_UNION:
            yield from _blank([keyword, name])
        elif keyword.key in ("GRAPH", "FROM", "NAMED") and iri in ERA_REFERENCE_GRAPHS:
            yield TextEdit(name.start, name.end, f"<{CATALOGUE_GRAPH}>".ljust(len(name.text)))


def _rewrite_now(tokens: list[QueryToken], today: date) -> Iterator[TextEdit]:
    """Fall back on today's date in comparisons with NOW(), whose type error would silently drop dated elements."""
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
        yield TextEdit(five[0].start, five[4].end, f"COALESCE({form.format('NOW()')}, {form.format(day)})")


def _drop_rebindings(tokens: list[QueryToken]) -> Iterator[TextEdit]:
    """Remove `BIND(COALESCE(?n, 0) AS ?n)` where ?n is a count: it is an error in SPARQL, and changes nothing."""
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


def _add_group_by(tokens: list[QueryToken]) -> Iterator[TextEdit]:
    """Add a missing GROUP BY for the variables that are selected beside an aggregate."""
    for at, token in enumerate(tokens):
        if token.key == "SELECT" and (edit := _group_by_edit(tokens, at)):
            yield edit


def _group_by_edit(tokens: list[QueryToken], select: int) -> TextEdit | None:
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
            return None if is_grouped else TextEdit(token.end, token.end, f" GROUP BY {' '.join(variables)} ")
    return None
