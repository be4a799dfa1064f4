"""Fixes the order of two kinds of join for which Oxigraph's own plan grows with the square of the data.

Between plain triple patterns, LATERAL means the same as a join, and is evaluated as a look-up for each row.
"""

from collections.abc import Iterator
from typing import NamedTuple

from rinf_sparql.rewriting.tokens import QueryText, TextEdit

_MAX_PATTERNS = 50


class _Pattern(NamedTuple):
    subject: str
    predicate: str
    value: str

    def __str__(self) -> str:
        return " ".join(self)


def reorder_joins(query: QueryText) -> Iterator[TextEdit]:
    if any(token.text.startswith("_:") for token in query.tokens):
        return  # A blank node's label must not reach across groups.
    for at in query.where("EXISTS", "VALUES"):
        if query.key(at) == "EXISTS" and query.key(at + 1) == "{":
            yield from _reorder_exists(query, at + 2)
        elif query.key(at) == "VALUES" and query.key(at + 2) == "{":
            yield from _reorder_values(query, query.tokens[at + 1].text, query.after(at + 2))


def _reorder_exists(query: QueryText, start: int) -> Iterator[TextEdit]:
    """Start an EXISTS from the variables already bound, since Oxigraph plans it as if none were."""
    patterns, end = _plain_patterns(query, start, with_blank_nodes=True)
    if len(patterns) < 2 or query.key(end) != "}":
        return
    known, steps = _bound_before(query, start - 2), []
    while patterns:
        following = max(patterns, key=lambda each: (each.subject in known, each.value in known))
        patterns.remove(following)
        known |= set(filter(_is_variable, following))
        steps.append(f"{{ {following} }}")
    yield TextEdit(query.tokens[start].start, query.tokens[end - 1].end, " LATERAL ".join(steps))


def _reorder_values(query: QueryText, variable: str, start: int) -> Iterator[TextEdit]:
    """Look `?s ?p ?o` up after `VALUES ?p {...}`, once the other patterns have narrowed ?s down, if any does."""
    patterns, end = _plain_patterns(query, start, with_blank_nodes=False)
    fixed = [each for each in patterns if not _is_variable(each.predicate)]
    found = {term for each in fixed for term in each}
    free = [each for each in patterns if each.predicate == variable and each.subject in found]
    if free and len(fixed) + len(free) == len(patterns):
        narrows = any(each.predicate != "a" or not _is_variable(each.value) for each in fixed)
        text = " . ".join(map(str, fixed)) if narrows else ""
        text += "".join(f" LATERAL {{ {each} }}" for each in (free if narrows else free + fixed))
        yield TextEdit(query.tokens[start].start, query.tokens[end - 1].end, text + " ")


def _plain_patterns(query: QueryText, at: int, *, with_blank_nodes: bool) -> tuple[list[_Pattern], int]:
    """Return the patterns of the statements from `at` on that have only simple terms, and the index after them."""
    patterns: list[_Pattern] = []
    while _is_term(query, at):
        found: list[_Pattern] = []
        end = _read_properties(query, at + 1, query.tokens[at].text, found)
        if end is None or query.key(end) not in (".", "}") or len(patterns) + len(found) > _MAX_PATTERNS:
            break
        if not with_blank_nodes and any(token.key == "[" for token in query.tokens[at:end]):
            break
        patterns += found
        at = end + (query.key(end) == ".")
    return patterns, at


def _read_properties(query: QueryText, at: int, subject: str, found: list[_Pattern]) -> int | None:
    """Add the patterns of a list of properties, and return the index after it. A blank node becomes a variable."""
    while _is_term(query, at) and len(found) <= _MAX_PATTERNS:
        predicate, value = query.tokens[at].text, at + 1
        if query.key(value) == "[":
            found.append(_Pattern(subject, predicate, f"?rinf_node_{value}"))
            if _read_properties(query, value + 1, found[-1].value, found) != query.after(value) - 1:
                return None
        elif _is_term(query, value):
            found.append(_Pattern(subject, predicate, query.tokens[value].text))
        else:
            return None
        at = query.after(value)
        if query.key(at) != ";":
            return at
        at += 1
    return at if found and query.key(at - 1) in (";", "[") else None


def _bound_before(query: QueryText, at: int) -> set[str]:
    """Return the variables that the same group has named before `at`, outside nested groups."""
    known, depth = set(), 0
    for token in reversed(query.tokens[:at]):
        depth += {"}": 1, "{": -1}.get(token.key, 0)
        if depth < 0:
            break
        if depth == 0 and token.kind == "variable":
            known.add(token.text)
    return known


def _is_term(query: QueryText, at: int) -> bool:
    if query.key(at) is None:
        return False
    token = query.tokens[at]
    return (
        (token.kind == "word" and ":" in token.text) or token.kind in ("variable", "iri") or token.text == "a"
    )


def _is_variable(term: str) -> bool:
    return term[0] in "?$"
