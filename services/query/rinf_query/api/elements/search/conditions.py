"""Parses a condition on a parameter, such as `1.1.1.1.2.5>=160`."""

import re
from dataclasses import dataclass
from difflib import get_close_matches

from rinf_chassis.db.normalisation import fold
from rinf_chassis.http.problems import Problem
from rinf_contracts.catalogue import CodeList, Parameter, ValueType, load_catalogue
from rinf_contracts.catalogue.structures import STRUCTURE_TYPES
from rinf_contracts.network import Kind
from rinf_contracts.values import read_number
from rinf_query.tables.search.facts import magnitude, term_of
from rinf_query.tables.search.kinds import KINDS, Collection, relatives

SYNTAX = (
    "Write PARAMETER, one of = != < <= > >=, and a value, as in 1.1.1.1.2.5>=160; or 'PARAMETER in (A,B)'; or "
    "'PARAMETER is not applicable', 'is not yet available' or 'is missing'."
)
_CONDITION = re.compile(
    r"([\w.\-]+) ?(<=|>=|!=|<>|==|=|<|>|(?<= )not in\b|(?<= )in\b|(?<= )is\b|(?<= )) ?(.*)", re.IGNORECASE
)
_ITEM = re.compile(r""" *(?:"([^"]*)"|'([^']*)'|([^,]+)) *(?:,|$)""")
_OPERATORS = {"==": "=", "is": "=", "in": "=", "<>": "!=", "not in": "!=", "": "="}
_STATES = {"not applicable": "N", "not yet available": "NYA", "nya": "NYA", "missing": "missing"}
_BOOLEANS = {"y": "y", "yes": "y", "true": "y", "n": "n", "no": "n", "false": "n"}
_NUMERIC = {ValueType.INTEGER, ValueType.DECIMAL}
_UNORDERED = {
    *(ValueType.TEXT, ValueType.BOOLEAN, ValueType.DOCUMENT),
    *(ValueType.POSITION, ValueType.DECLARATION, ValueType.GEOMETRY),
    *STRUCTURE_TYPES,
}


@dataclass(frozen=True)
class Operand:
    """A parameter, and the kind of part on which it is read."""

    parameter: Parameter
    kind: Kind


@dataclass(frozen=True)
class Predicate:
    subject: Operand
    operator: str
    terms: tuple[str, ...] = ()
    numbers: tuple[float, ...] = ()
    states: tuple[str, ...] = ()
    profiles: tuple[int, ...] | None = None
    """The profiles that satisfy it, once they have been looked up and if they are few."""


def operands(name: str, collection: Collection) -> dict[Kind, Operand]:
    """Resolve a parameter's name for each kind in the collection. XML IDs recur, so the nearest part wins."""
    named = load_catalogue().find(name)
    if not named:
        raise _unknown_parameter(name)
    found = {}
    for kind in KINDS[collection]:
        near = [Operand(p, k) for k in relatives(kind) for p in named if k is p.element]
        near += [Operand(p, k) for k in relatives(kind) for p in named if k in p.also_on]
        if near:
            found[kind] = min(near, key=lambda subject: bool(subject.parameter.retired))
    if not found:
        others = [
            other for other, kinds in KINDS.items() if any(named[0].element in relatives(k) for k in kinds)
        ]
        hint = f"Search {' or '.join(others)} instead." if others else "It cannot be searched."
        raise _invalid(f"{name} is a parameter of a {named[0].element.replace('_', ' ')}. {hint}", others)
    return found


def parse_condition(text: str, collection: Collection) -> dict[Kind, Predicate]:
    match = _CONDITION.fullmatch(
        " ".join(text.replace("≥", ">=").replace("≤", "<=").replace("≠", "!=").split())
    )
    if not match or not match[3] or match[3][0] in "<>=" or not (match[2] or _state(match[3])):
        raise _invalid(f"The condition {text!r} cannot be read. {SYNTAX}", [])
    name, operator, value = match[1], match[2].lower(), match[3]
    if operator == "is" and value.lower().startswith("not ") and not _state(value):
        operator, value = "!=", value[4:]
    values = _items(value) if operator.endswith("in") else [value.strip("\"'")]
    if not values:
        raise _invalid(f"The list in {text!r} is empty. {SYNTAX}", [])
    return {
        kind: _condition(subject, _OPERATORS.get(operator, operator), values)
        for kind, subject in operands(name, collection).items()
    }


def _items(text: str) -> list[str]:
    inner = text[1:-1] if text[0] + text[-1] in ("()", "[]") else text
    return [item for groups in _ITEM.findall(inner) if (item := "".join(groups).strip())]


def _state(value: str) -> str | None:
    return _STATES.get(re.sub("[_-]", " ", value.lower()))


def _condition(subject: Operand, operator: str, values: list[str]) -> Predicate:
    parameter = subject.parameter
    if operator not in ("=", "!="):
        return Predicate(subject, operator, numbers=(_parse_bound(parameter, values[0]),))
    codes = load_catalogue().codes(parameter)
    # Some code lists have a label that reads like a state, and then the code is meant as well.
    plain = [value for value in values if not _state(value) or (codes and codes.find(value))]
    meanings = [_parse_value(parameter, value) for value in plain]
    return Predicate(
        subject,
        operator,
        terms=tuple(meaning for meaning in meanings if isinstance(meaning, str)),
        numbers=tuple(meaning for meaning in meanings if not isinstance(meaning, str)),
        states=tuple(state for value in values if (state := _state(value))),
    )


def _number(parameter: Parameter, value: str) -> float | None:
    return read_number(value.removesuffix(parameter.unit or ""))


def _parse_bound(parameter: Parameter, value: str) -> float:
    codes = load_catalogue().codes(parameter) if parameter.type is ValueType.CODE else None
    if parameter.type in _UNORDERED or (codes and all(magnitude(code) is None for code in codes.codes)):
        labels = [code.label for code in codes.codes] if codes else []
        listed = f" Its values are {', '.join(labels[:20])}." if labels else ""
        raise _invalid(f"{_label(parameter)} has no order. Use =, != or 'in (A,B)'.{listed}", labels[:20])
    number = _number(parameter, value)
    if number is None and codes:
        number = magnitude(codes.find(value))
    if number is None:
        raise _not_a_number(parameter, value)
    return number


def _parse_value(parameter: Parameter, value: str) -> str | float:
    """Parse a value into the search term or the number that it is compared as."""
    catalogue = load_catalogue()
    codes = None if parameter.type in STRUCTURE_TYPES else catalogue.codes(parameter)
    number = _number(parameter, value)
    if parameter.type in _NUMERIC:
        if number is None:
            raise _not_a_number(parameter, value)
        return number
    if parameter.type is ValueType.BOOLEAN:
        if value.lower() not in _BOOLEANS:
            raise _invalid(f"{_label(parameter)} is Y or N, not {value!r}.", ["Y", "N"])
        return _BOOLEANS[value.lower()]
    if codes and (code := codes.find(value)):
        return fold(code.code)
    if number is not None and parameter.type not in (*_UNORDERED, ValueType.CODE):
        return number
    reading = catalogue.read(parameter, catalogue.to_submitted(parameter, value) or value)
    # Real files hold codes that no list has, and those can be asked for by their digits.
    if codes and reading is None and not value.isdigit():
        raise _unknown_value(parameter, codes, value)
    return term_of(reading, value)


def _label(parameter: Parameter) -> str:
    return f"{parameter.number} ({parameter.name})"


def _not_a_number(parameter: Parameter, value: str) -> Problem:
    unit = f" in {parameter.unit}" if parameter.unit else ""
    return _invalid(f"{_label(parameter)} is compared with a number{unit}, not with {value!r}. {SYNTAX}", [])


def _unknown_value(parameter: Parameter, codes: CodeList, value: str) -> Problem:
    labels = {fold(code.label): code.label for code in codes.codes}
    near = [key for key in labels if fold(value) in key] or get_close_matches(fold(value), labels, 5, 0.5)
    shown = [labels[key] for key in near or labels][:12]
    hint = f"Give a code or a label, such as {', '.join(map(repr, shown))}."
    return _invalid(f"{_label(parameter)} has no value {value!r}. {hint}", shown)


def _unknown_parameter(name: str) -> Problem:
    names = {
        spelling.casefold(): spelling
        for parameter in load_catalogue().parameters
        for spelling in (parameter.number, *parameter.xml_ids, parameter.property)
        if spelling
    }
    holding = sorted((key for key in names if name.casefold() in key), key=len)[:5]
    near = [names[key] for key in dict.fromkeys([*holding, *get_close_matches(name.casefold(), names, 3)])]
    guess = f" Did you mean {', '.join(near)}?" if near else ""
    hint = "Name it by number, XML ID or vocabulary property: GET /api/v1/parameters?q= finds them."
    return _invalid(f"There is no parameter {name!r}.{guess} {hint}", near)


def _invalid(detail: str, suggestions: object) -> Problem:
    return Problem(422, "invalid-condition", detail, suggestions=suggestions)
