"""Builds the SQL for conditions on parameters, and for the values of parameters, of the row `r`."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from rinf_chassis.db.database import Connection
from rinf_contracts.network import Kind
from rinf_query.api.elements.search.conditions import Operand, Predicate
from rinf_query.tables.moments import Moment
from rinf_query.tables.search.facts import slot_of
from rinf_query.tables.search.kinds import PARENT_OF, ancestors
from rinf_query.tables.search.sql_builder import SqlBuilder

_MAX_PROFILES = 2000


def where_sql(statement: SqlBuilder, kind: Kind, conditions: Sequence[Predicate], *, any_day: bool) -> str:
    """Return the test of all conditions. Those on one kind of part must hold on one and the same part."""
    tests = _own_tests(statement, kind, "r", conditions)
    for holder in ancestors(kind):
        if own := _own_tests(statement, holder, "h", conditions):
            rows = statement.rows(holder)
            tests.append(
                f"EXISTS (SELECT FROM {rows} h WHERE {_join('h', holder, kind)} AND {' AND '.join(own)})"
            )
    tests += [f"EXISTS (SELECT {inner})" for inner in _inner(statement, kind, "r", conditions, any_day)]
    return " AND ".join(tests) or "true"


def days_sql(statement: SqlBuilder, kind: Kind, conditions: Sequence[Predicate]) -> str:
    inner = _inner(statement, kind, "r", conditions, True)
    return " * ".join(["r.valid", *(f"(SELECT range_agg(ri.valid) {rows})" for rows in inner)])


def facts_sql(statement: SqlBuilder, kind: Kind, subject: Operand) -> str:
    """Return the FROM and WHERE clauses for the facts `f` of the subject on the day."""
    tables, tests, profile = _profiles(statement, kind, subject)
    tests += [f"f.parameter = '{subject.parameter.number}'", f"f.profile = {profile}"]
    return f"FROM {', '.join([f'{statement.facts} f', *tables])} WHERE {' AND '.join(tests)}"


def profile_lists(statement: SqlBuilder, kind: Kind, subject: Operand, source: str) -> str:
    """Select, for each row `r` of the source, the `profiles` that hold its values of the subject on the day."""
    tables, tests, profile = _profiles(statement, kind, subject)
    rows = f"FROM {', '.join([source, *tables])} WHERE {' AND '.join(tests)}"
    if subject.kind is kind or subject.kind in ancestors(kind):
        return f"SELECT ARRAY[{profile}] AS profiles {rows}"
    return f"SELECT array_agg({profile}) AS profiles {rows} GROUP BY r.id"


def _profiles(statement: SqlBuilder, kind: Kind, subject: Operand) -> tuple[list[str], list[str], str]:
    """Return the tables and tests that join `r` to the subject's parts, and the profile of such a part."""
    tests, slot = [f"r.kind = '{kind}'"], slot_of(subject.parameter)
    if subject.kind is kind:
        return [], tests, f"r.profiles[{slot}]"
    tests += [_join("x", subject.kind, kind), f"x.valid @> {statement.day}"]
    return [f"{statement.rows(subject.kind)} x"], tests, f"x.profiles[{slot}]"


def _join(alias: str, kind: Kind, own: Kind) -> str:
    link = f"{alias}.element = r.element AND {alias}.kind = '{kind}'"
    if kind in PARENT_OF and PARENT_OF.get(own) is kind:
        return f"{link} AND {alias}.id = r.holder"
    return f"{link} AND {alias}.holder = r.id" if own in PARENT_OF and PARENT_OF.get(kind) is own else link


def _inner(
    statement: SqlBuilder, kind: Kind, row: str, conditions: Sequence[Predicate], any_day: bool
) -> Iterator[str]:
    alias = f"{row}i"
    for inner in (inner for inner, holder in PARENT_OF.items() if holder is kind):
        tests = _own_tests(statement, inner, alias, conditions)
        tests += [f"EXISTS (SELECT {rows})" for rows in _inner(statement, inner, alias, conditions, any_day)]
        if tests:
            tests += [f"{alias}.element = {row}.element", f"{alias}.kind = '{inner}'"]
            tests += [f"{alias}.holder = {row}.id"] if kind in PARENT_OF else []
            tests += [] if any_day else [f"{alias}.valid @> {statement.day}"]
            yield f"FROM {statement.rows(inner)} {alias} WHERE {' AND '.join(tests)}"


def _own_tests(statement: SqlBuilder, kind: Kind, row: str, conditions: Sequence[Predicate]) -> list[str]:
    return [_test(statement, row, condition) for condition in conditions if condition.subject.kind is kind]


def _test(statement: SqlBuilder, row: str, condition: Predicate) -> str:
    profile = f"{row}.profiles[{slot_of(condition.subject.parameter)}]"

    def has(test: str) -> str:
        # IS TRUE keeps this a look-up in a hashed set. As a join, its size would be guessed far too low.
        return f"({profile} IN ({_profiles_where(statement, condition, test)})) IS TRUE"

    if condition.profiles is None:
        named = has(_value_test(statement, condition))
    elif condition.profiles:
        named = f"coalesce({profile} = ANY({statement.bind(condition.profiles, 'int8[]')}), false)"
    else:
        named = "false"
    if "missing" in condition.states:
        named = f"({named} OR NOT {has('true')})"
    if condition.operator != "!=":
        return named
    given = has("applies = 'Y'")
    return f"NOT {named} AND {given}" if condition.terms or condition.numbers else f"NOT {named}"


async def with_profiles(
    connection: Connection, moment: Moment, conditions: Sequence[dict[Kind, Predicate]]
) -> tuple[dict[Kind, Predicate], ...]:
    """Look up each condition's profiles, valid within this snapshot. A list scans a third faster than a subquery."""
    listed = [
        {kind: await _resolve_profiles(connection, moment, condition) for kind, condition in each.items()}
        for each in conditions
    ]
    return tuple(listed)


async def _resolve_profiles(connection: Connection, moment: Moment, condition: Predicate) -> Predicate:
    statement = SqlBuilder(moment)
    profiles = _profiles_where(statement, condition, _value_test(statement, condition))
    [[found]] = await statement.fetch(connection, f"SELECT ARRAY({profiles} LIMIT {_MAX_PROFILES + 1})")
    return condition if len(found) > _MAX_PROFILES else replace(condition, profiles=tuple(found))


def _profiles_where(statement: SqlBuilder, condition: Predicate, test: str) -> str:
    number = condition.subject.parameter.number
    return f"SELECT profile FROM {statement.facts} WHERE parameter = '{number}' AND ({test})"


def _value_test(statement: SqlBuilder, condition: Predicate) -> str:
    """Test that a fact is among the values or states that the condition names."""
    if condition.operator not in ("=", "!="):
        return f"number {condition.operator} {statement.bind(condition.numbers[0], 'float8')}"
    tests = [f"applies = '{state}'" for state in condition.states]
    if condition.terms:
        terms = statement.bind(condition.terms, "text[]")
        tests.append(f"term = ANY({terms}) OR category = ANY({terms})")
    if condition.numbers:
        tests.append(f"number = ANY({statement.bind(condition.numbers, 'float8[]')})")
    return " OR ".join(tests)
