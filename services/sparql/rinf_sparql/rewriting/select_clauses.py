"""Rewrites the forms of SELECT that Virtuoso, the server of ERA's older queries, allows beyond the standard."""

from collections.abc import Iterator
from typing import NamedTuple

from rinf_sparql.rewriting.tokens import QueryText, QueryToken, TextEdit, blank, insert, replace

_AGGREGATES = {"COUNT", "SUM", "AVG", "MIN", "MAX", "SAMPLE", "GROUP_CONCAT"}
_MODIFIERS = {"GROUP", "HAVING", "ORDER", "LIMIT", "OFFSET", "VALUES"}
_INFIXES = {"AS", "IN", "NOT"}


class _Column(NamedTuple):
    tokens: list[QueryToken]
    expression: list[QueryToken]
    """Empty for a plain variable."""
    name: str

    @property
    def text(self) -> str:
        return _text(self.expression)

    @property
    def aggregates(self) -> bool:
        return any(token.key in _AGGREGATES for token in self.expression)


def bracket_columns(query: QueryText) -> Iterator[TextEdit]:
    """Write every column as `?name` or `(expression AS ?name)`, with no commas between them."""
    for select in query.where("SELECT"):
        for number, tokens in enumerate(_select_list(query, select)[0]):
            if tokens[-1].key == ",":
                yield from blank([tokens.pop()])
            if tokens:
                yield from _bracket(tokens, f"?callret_{number}")


def resolve_columns(query: QueryText) -> Iterator[TextEdit]:
    """Add a missing GROUP BY, and let GROUP BY, HAVING and ORDER BY refer to columns. Columns must be bracketed."""
    for select in query.where("SELECT"):
        items, pattern = _select_list(query, select)
        columns = [_column(tokens) for tokens in items]
        if not columns or pattern is None:
            continue
        clauses = _modifiers(query, query.after(pattern))
        if "GROUP" in clauses:
            yield from _group_by_columns(query, clauses["GROUP"], columns)
        elif any(column.aggregates for column in columns):
            yield from _add_group_by(query.tokens[query.after(pattern) - 1], columns)
        aggregates = {column.name[1:]: column.text for column in columns if column.aggregates}
        readers = [token for column in columns if not column.aggregates for token in column.expression]
        readers += (token for at in clauses.get("HAVING", ()) for token in query.tokens[at : query.after(at)])
        for token in readers:
            if token.kind == "variable" and token.text[1:] in aggregates:
                yield replace(token, f"({aggregates[token.text[1:]]})")
        yield from _order_by_columns(query, clauses.get("ORDER", []), columns)


def _select_list(query: QueryText, select: int) -> tuple[list[list[QueryToken]], int | None]:
    """Return the tokens of each column, and the index at which the pattern opens."""
    items: list[list[QueryToken]] = []
    in_list = True
    for at in query.siblings(select + 1 + (query.key(select + 1) in ("DISTINCT", "REDUCED"))):
        token = query.tokens[at]
        if token.key == "{" and query.key(at - 1) != "EXISTS":
            return items, at
        if token.key == "SELECT":
            break
        in_list = in_list and token.key not in ("FROM", "WHERE") and (bool(items) or token.key != "*")
        if in_list:
            if not items or _starts_column(items[-1][-1], token):
                items.append([])
            items[-1] += query.tokens[at : query.after(at)]
    return [], None


def _starts_column(previous: QueryToken, token: QueryToken) -> bool:
    if previous.key == ",":
        return True
    if previous.key in _INFIXES or previous.key == "EXISTS" or token.key in _INFIXES or token.text[0] == "@":
        return False
    if token.key == "(":
        is_function = previous.kind in ("word", "iri") and not previous.text[0].isdigit()
        return not is_function and (previous.kind != "sign" or previous.key in ")}")
    return token.kind != "sign" and (previous.kind != "sign" or previous.key in ")}")


def _bracket(tokens: list[QueryToken], default_name: str) -> Iterator[TextEdit]:
    match [token.key or token.kind for token in tokens]:
        case ["variable"] | ["(", *_, "AS", "variable", ")"]:
            return
        case ["(", "variable", ")"]:
            yield from blank([tokens[0], tokens[2]])
        case [*_, "AS", "variable"]:
            yield from (insert(tokens[0].start, " ("), insert(tokens[-1].end, ") "))
        case _:
            yield from (insert(tokens[0].start, " ("), insert(tokens[-1].end, f" AS {default_name}) "))


def _column(tokens: list[QueryToken]) -> _Column:
    return (
        _Column(tokens, tokens[1:-3], tokens[-2].text)
        if len(tokens) > 4
        else _Column(tokens, [], tokens[0].text)
    )


def _text(tokens: list[QueryToken]) -> str:
    """Join tokens without the comments between them, and with no space where the query has none."""
    ends = (tokens[0].start, *(token.end for token in tokens)) if tokens else ()
    return "".join(" " * (token.start > end) + token.text for token, end in zip(tokens, ends, strict=False))


def _modifiers(query: QueryText, start: int) -> dict[str, list[int]]:
    """Return, by its first keyword, the indexes of what each clause after the pattern holds."""
    clauses: dict[str, list[int]] = {}
    current: list[int] = []
    for at in query.siblings(start):
        key = query.tokens[at].key
        if key == "SELECT":
            break
        if key in _MODIFIERS:
            current = clauses.setdefault(key, [])
        elif key != "BY":
            current.append(at)
    return clauses


def _add_group_by(end_of_pattern: QueryToken, columns: list[_Column]) -> Iterator[TextEdit]:
    names, keys = {column.name[1:] for column in columns}, []
    for column in columns:
        reads = {token.text[1:] for token in column.expression if token.kind == "variable"}
        if not column.expression:
            keys.append(column.name)
        elif column.aggregates or reads <= names:
            continue
        elif len(column.expression) == 1:
            keys.append(column.text)
        else:
            keys.append(_text(column.tokens))
            yield from _name_only(column)
    if keys:
        yield insert(end_of_pattern.end, f" GROUP BY {' '.join(keys)} ")


def _group_by_columns(query: QueryText, keys: list[int], columns: list[_Column]) -> Iterator[TextEdit]:
    """Compute in GROUP BY the columns that it names, or whose expression it repeats."""
    computed = [column for column in columns if column.expression and not column.aggregates]
    for at in keys:
        is_call = query.tokens[at].kind in ("word", "iri") and query.key(at + 1) == "("
        key = query.tokens[at : query.after(at + 1) if is_call else at + 1]
        for column in computed:
            if _text(key) in (column.name, column.text) and (is_call or _text(key) == column.name):
                is_alias = len(column.expression) == 1
                yield TextEdit(key[0].start, key[-1].end, column.text if is_alias else _text(column.tokens))
                yield from () if is_alias else _name_only(column)
                break


def _name_only(column: _Column) -> Iterator[TextEdit]:
    return blank([*column.tokens[:-2], column.tokens[-1]])


def _order_by_columns(query: QueryText, keys: list[int], columns: list[_Column]) -> Iterator[TextEdit]:
    """Read a number as a column's position, and put the brackets after ASC and DESC."""
    names = {str(number): column.name for number, column in enumerate(columns, 1)}
    for at in keys:
        is_directed = query.key(at - 1) in ("ASC", "DESC")
        token = query.tokens[at]
        if token.key == "(" and is_directed and query.after(at) == at + 3:
            token = query.tokens[at + 1]
        if token.text in names or (is_directed and query.tokens[at].kind == "variable"):
            yield replace(token, f"({names.get(token.text, token.text)})")
