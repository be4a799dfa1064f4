"""Fixes the order of two kinds of join for which Oxigraph's own plan grows with the square of the data.

Between plain triple patterns, LATERAL means the same as a join, and is evaluated as a look-up for each row.
"""

from collections.abc import Iterator

from rinf_sparql.queries.tokens import QueryToken, TextEdit

_Pattern = list[QueryToken]


def reorder_joins(tokens: list[QueryToken]) -> Iterator[TextEdit]:
    if any(token.text.startswith("_:") for token in tokens):
        return  # A blank node's label must not reach across groups.
    for at, token in enumerate(tokens[:-2]):
        if token.key == "EXISTS" and tokens[at + 1].key == "{":
            yield from _reorder_exists(tokens, at + 2)
        elif token.key == "VALUES" and tokens[at + 1].kind == "variable":
            yield from _reorder_values(tokens, at + 1)


def _reorder_exists(tokens: list[QueryToken], start: int) -> Iterator[TextEdit]:
    """Start an EXISTS from the variables already bound, since Oxigraph plans it as if none were."""
    patterns, end = _plain_patterns(tokens, start)
    if len(patterns) < 2 or tokens[end].key != "}":
        return
    known, steps = _bound_before(tokens, start - 2), []
    while patterns:
        following = max(patterns, key=lambda each: (each[0].text in known, each[2].text in known))
        patterns.remove(following)
        known |= {term.text for term in following if term.kind == "variable"}
        steps.append(f"{{ {_pattern_text(following)} }}")
    yield TextEdit(tokens[start].start, tokens[end - 1].end, " LATERAL ".join(steps))


def _reorder_values(tokens: list[QueryToken], variable: int) -> Iterator[TextEdit]:
    """Move `?s ?p ?o` last after `VALUES ?p {...}`, since it is cheap only once other patterns have bound ?s."""
    start = next((at + 1 for at in range(variable, len(tokens)) if tokens[at].key == "}"), len(tokens))
    patterns, end = _plain_patterns(tokens, start)
    first = [each for each in patterns if each[1].kind != "variable"]
    found = {term.text for each in first for term in each}
    last = [each for each in patterns if each[1].text == tokens[variable].text and each[0].text in found]
    if last and len(first) + len(last) == len(patterns):
        text = " . ".join(map(_pattern_text, first))
        text += "".join(f" LATERAL {{ {_pattern_text(each)} }}" for each in last)
        yield TextEdit(tokens[start].start, tokens[end - 1].end, text + " ")


def _plain_patterns(tokens: list[QueryToken], at: int) -> tuple[list[_Pattern], int]:
    """Return the patterns of three simple terms from `at` on, and the index of the token after them."""
    patterns = []
    while (
        len(four := tokens[at : at + 4]) == 4 and all(map(_is_term, four[:3])) and four[3].key in (".", "}")
    ):
        patterns.append(four[:3])
        at += 4 if four[3].key == "." else 3
    return (patterns, at) if at < len(tokens) else ([], at)


def _bound_before(tokens: list[QueryToken], at: int) -> set[str]:
    """Return the variables that the same group has named before `at`, outside nested groups."""
    known, depth = set(), 0
    for token in reversed(tokens[:at]):
        depth += {"}": 1, "{": -1}.get(token.key, 0)
        if depth < 0:
            break
        if depth == 0 and token.kind == "variable":
            known.add(token.text)
    return known


def _is_term(token: QueryToken) -> bool:
    is_prefixed_name = token.kind == "word" and ":" in token.text
    return is_prefixed_name or token.kind in ("variable", "iri") or token.text == "a"


def _pattern_text(pattern: _Pattern) -> str:
    return " ".join(term.text for term in pattern)
