"""Fixes the order of two kinds of join for which Oxigraph's own plan grows with the square of the data.

Between plain triple patterns, LATERAL means the same as a join, and is evaluated as a look-up for each row.
"""

from collections.abc import Iterator

from rinf_sparql.queries.tokens import Edit, Token

_Pattern = list[Token]


def join_orders(tokens: list[Token]) -> Iterator[Edit]:
    if any(token.text.startswith("_:") for token in tokens):
        return  # A blank node's label must not reach across groups.
    for at, token in enumerate(tokens[:-2]):
        if token.key == "EXISTS" and tokens[at + 1].key == "{":
            yield from _from_what_is_known(tokens, at + 2)
        elif token.key == "VALUES" and tokens[at + 1].kind == "variable":
            yield from _listed_predicates_last(tokens, at + 1)


def _from_what_is_known(tokens: list[Token], start: int) -> Iterator[Edit]:
    """An EXISTS is planned as if the row that it tests bound nothing."""
    patterns, end = _plain_patterns(tokens, start)
    if len(patterns) < 2 or tokens[end].key != "}":
        return
    known, steps = _bound_before(tokens, start - 2), []
    while patterns:
        following = max(patterns, key=lambda each: (each[0].text in known, each[2].text in known))
        patterns.remove(following)
        known |= {term.text for term in following if term.kind == "variable"}
        steps.append(f"{{ {_written(following)} }}")
    yield Edit(tokens[start].start, tokens[end - 1].end, " LATERAL ".join(steps))


def _listed_predicates_last(tokens: list[Token], variable: int) -> Iterator[Edit]:
    """After `VALUES ?p {...}`, the pattern `?s ?p ?o` is cheap only once the others have found ?s."""
    start = next((at + 1 for at in range(variable, len(tokens)) if tokens[at].key == "}"), len(tokens))
    patterns, end = _plain_patterns(tokens, start)
    first = [each for each in patterns if each[1].kind != "variable"]
    found = {term.text for each in first for term in each}
    last = [each for each in patterns if each[1].text == tokens[variable].text and each[0].text in found]
    if last and len(first) + len(last) == len(patterns):
        text = " . ".join(map(_written, first)) + "".join(f" LATERAL {{ {_written(each)} }}" for each in last)
        yield Edit(tokens[start].start, tokens[end - 1].end, text + " ")


def _plain_patterns(tokens: list[Token], at: int) -> tuple[list[_Pattern], int]:
    """The patterns of three simple terms from here on, and the index of the token after them."""
    patterns = []
    while (
        len(four := tokens[at : at + 4]) == 4 and all(map(_is_term, four[:3])) and four[3].key in (".", "}")
    ):
        patterns.append(four[:3])
        at += 4 if four[3].key == "." else 3
    return (patterns, at) if at < len(tokens) else ([], at)


def _bound_before(tokens: list[Token], at: int) -> set[str]:
    """The variables that the same group has named so far, outside groups of their own."""
    known, depth = set(), 0
    for token in reversed(tokens[:at]):
        depth += {"}": 1, "{": -1}.get(token.key, 0)
        if depth < 0:
            break
        if depth == 0 and token.kind == "variable":
            known.add(token.text)
    return known


def _is_term(token: Token) -> bool:
    return (
        token.kind in ("variable", "iri") or token.text == "a" or (token.kind == "word" and ":" in token.text)
    )


def _written(pattern: _Pattern) -> str:
    return " ".join(term.text for term in pattern)
