"""Conditions on parameters, and the values of parameters, as SQL about the row `r`."""

from collections.abc import Iterator, Sequence

from rinf_contracts.network import Kind
from rinf_query.search.conditions import Condition, Subject
from rinf_query.search.facts import slot_of
from rinf_query.search.kinds import COLLECTION_OF, HOLDER_OF, holders
from rinf_query.search.statement import Statement


def holding(statement: Statement, kind: Kind, conditions: Sequence[Condition], *, any_day: bool) -> str:
    """All conditions on one kind of part hold on one and the same part."""
    tests = _own_tests(statement, kind, "r", conditions)
    for holder in holders(kind):
        if own := _own_tests(statement, holder, "h", conditions):
            rows = statement.rows(COLLECTION_OF[holder])
            tests.append(
                f"EXISTS (SELECT FROM {rows} h WHERE {_link('h', holder, kind)} AND {' AND '.join(own)})"
            )
    tests += [f"EXISTS (SELECT {inner})" for inner in _inner(statement, kind, "r", conditions, any_day)]
    return " AND ".join(tests) or "true"


def days_holding(statement: Statement, kind: Kind, conditions: Sequence[Condition]) -> str:
    inner = _inner(statement, kind, "r", conditions, True)
    return " * ".join(["r.valid", *(f"(SELECT range_agg(ri.valid) {rows})" for rows in inner)])


def values(statement: Statement, kind: Kind, subject: Subject, source: str = "") -> str:
    """FROM and WHERE for the facts `f` of the subject on the day. `source` gives `r`, unless it is outside."""
    tables, row = [f"{statement.facts} f", *filter(None, [source])], "r"
    tests = [f"r.kind = '{kind}'", f"f.parameter = '{subject.parameter.number}'"]
    if subject.kind is not kind:
        tables.append(f"{statement.rows(COLLECTION_OF[subject.kind])} x")
        tests += [_link("x", subject.kind, kind), f"x.valid @> {statement.day}"]
        row = "x"
    tests.append(f"f.profile = {row}.profiles[{slot_of(subject.parameter)}]")
    return f"FROM {', '.join(tables)} WHERE {' AND '.join(tests)}"


def _link(alias: str, kind: Kind, own: Kind) -> str:
    link = f"{alias}.element = r.element AND {alias}.kind = '{kind}'"
    if kind in HOLDER_OF and HOLDER_OF.get(own) is kind:
        return f"{link} AND {alias}.id = r.holder"
    return f"{link} AND {alias}.holder = r.id" if own in HOLDER_OF and HOLDER_OF.get(kind) is own else link


def _inner(
    statement: Statement, kind: Kind, row: str, conditions: Sequence[Condition], any_day: bool
) -> Iterator[str]:
    alias = f"{row}i"
    for inner in (inner for inner, holder in HOLDER_OF.items() if holder is kind):
        tests = _own_tests(statement, inner, alias, conditions)
        tests += [f"EXISTS (SELECT {rows})" for rows in _inner(statement, inner, alias, conditions, any_day)]
        if tests:
            tests += [f"{alias}.element = {row}.element", f"{alias}.kind = '{inner}'"]
            tests += [f"{alias}.holder = {row}.id"] if kind in HOLDER_OF else []
            tests += [] if any_day else [f"{alias}.valid @> {statement.day}"]
            yield f"FROM {statement.rows(COLLECTION_OF[inner])} {alias} WHERE {' AND '.join(tests)}"


def _own_tests(statement: Statement, kind: Kind, row: str, conditions: Sequence[Condition]) -> list[str]:
    return [_test(statement, row, condition) for condition in conditions if condition.subject.kind is kind]


def _test(statement: Statement, row: str, condition: Condition) -> str:
    parameter = condition.subject.parameter

    def has(test: str) -> str:
        profiles = (
            f"SELECT profile FROM {statement.facts} WHERE parameter = '{parameter.number}' AND ({test})"
        )
        # IS TRUE keeps this a look-up in a hashed set. As a join, its size would be guessed far too low.
        return f"({row}.profiles[{slot_of(parameter)}] IN ({profiles})) IS TRUE"

    if condition.operator not in ("=", "!="):
        return has(f"number {condition.operator} {statement.bind(condition.numbers[0], 'float8')}")
    tests = [f"applies = '{state}'" for state in condition.states]
    if condition.terms:
        terms = statement.bind(condition.terms, "text[]")
        tests.append(f"term = ANY({terms}) OR category = ANY({terms})")
    if condition.numbers:
        tests.append(f"number = ANY({statement.bind(condition.numbers, 'float8[]')})")
    equal = has(" OR ".join(tests))
    if "missing" in condition.states:
        equal = f"({equal} OR NOT {has('true')})"
    if condition.operator == "=":
        return equal
    given = has("applies = 'Y'")
    return f"NOT {equal} AND {given}" if condition.terms or condition.numbers else f"NOT {equal}"
