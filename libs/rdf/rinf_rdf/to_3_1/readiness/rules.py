"""The rules of the readiness report, as the TOML files beside this one state them."""

import tomllib
from functools import cache
from importlib.resources import files
from typing import Literal, NamedTuple

import msgspec
from msgspec import Struct, field

from rinf_rdf.terms import COUNTRY, ERA, GEO, RDFS, WGS, typed

Severity = Literal["violation", "warning"]

_NAMESPACES = {
    "": ERA,
    "country": COUNTRY,
    "geo": GEO,
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": RDFS,
    "sf": "http://www.opengis.net/ont/sf#",
    "time": "http://www.w3.org/2006/time#",
    "wgs": WGS,
}


class _Rule(Struct, frozen=True, forbid_unknown_fields=True, kw_only=True, eq=False):
    severity: Severity = "violation"


class ValueRule(_Rule, frozen=True, eq=False):
    of: tuple[str, ...]
    """Paths: properties joined by `/`. `parts` and `parents` follow both era:hasPart and era:isPartOf."""
    datatype: str | None = None
    """A type of literal, or `IRI`."""
    links_to: tuple[str, ...] = ()
    required: bool = False
    single: bool = False
    format: str | None = None
    minimum: int | None = None
    maximum: int | None = None
    below: int | None = None
    english: Literal["always", "given"] | None = None
    """When one of the values must be in English: always, or if any is given."""
    differs_from: str | None = None
    code_list: str | None = None


class Premise(Struct, frozen=True, forbid_unknown_fields=True):
    """Holds if the path, or one of several joined by `|`, has a value of the stated kind."""

    path: str
    is_: tuple[str, ...] = field(default=(), name="is")
    is_not: tuple[str, ...] = ()
    above: int | None = None
    several: bool = False
    lacks: str | None = None


class Condition(_Rule, frozen=True, eq=False):
    classes: tuple[str, ...]
    because: str
    when: tuple[Premise, ...] = ()
    needs: tuple[str, ...] = ()
    needs_or_announces: tuple[str, ...] = ()
    """Properties for which era:notYetAvailable will do."""
    needs_another: tuple[str, ...] = ()
    """Properties whose values, if any, the premises have found not to be enough."""
    forbids: tuple[str, ...] = ()
    starts_with: dict[str, str] = {}
    equals: dict[str, str] = {}
    mend: str | None = None
    remark: str | None = None
    """Where the shape also fires on correct data."""


class _ClassValues(Struct, forbid_unknown_fields=True):
    names: tuple[str, ...]
    values: tuple[ValueRule, ...]


class _Codes(_Rule, frozen=True):
    classes: tuple[str, ...]
    lists: dict[str, str]


class _Files(Struct, forbid_unknown_fields=True):
    classes: list[_ClassValues]
    codes: list[_Codes]
    conditions: list[Condition]
    formats: dict[str, tuple[str, str]]
    subclasses: dict[str, list[str]]


class ClassRules(NamedTuple):
    """The rules for a node with certain types."""

    by_predicate: dict[str, list[tuple[str, ValueRule]]]
    """The rules that only a stated value can break, with their paths, by the path's first predicate."""
    always: list[tuple[str, ValueRule]]
    conditions: list[Condition]


@cache
def _load() -> _Files:
    stated: dict[str, object] = {}
    for name in ("terms", "values", "conditions"):
        stated |= tomllib.loads((files(__package__) / f"{name}.toml").read_text("utf-8"))
    return msgspec.convert(stated, _Files)


@cache
def term_of(name: str) -> str:
    """Return the term for a name in a rule."""
    if name in ("true", "false"):
        return typed(name, "boolean")
    if name.startswith("/"):
        return f"<{ERA}concepts{name}>"
    prefix, _, local = name.rpartition(":")
    return f"<{_NAMESPACES[prefix]}{local}>"


def format_of(name: str) -> tuple[str, str]:
    """Return a format's regular expression, and its description."""
    return _load().formats[name]


@cache
def with_subclasses(*names: str) -> frozenset[str]:
    return frozenset(term_of(each) for name in names for each in (name, *_load().subclasses.get(name, ())))


@cache
def rules_by_property() -> dict[str, ValueRule]:
    """Return a rule for each property, which tells the export what kind of value ERA expects."""
    rules = (rule for each in _load().classes for rule in each.values if rule.datatype or rule.links_to)
    return {term_of(path): rule for rule in rules for path in rule.of}


def rules_for(types: frozenset[str]) -> ClassRules:
    def applies(classes: tuple[str, ...]) -> bool:
        return not types.isdisjoint(with_subclasses(*classes))

    stated = _load()
    values = [rule for each in stated.classes if applies(each.names) for rule in each.values]
    values += (
        ValueRule((path,), code_list=name, severity=codes.severity)
        for codes in stated.codes
        if applies(codes.classes)
        for path, name in codes.lists.items()
    )
    found = ClassRules({}, [], [each for each in stated.conditions if applies(each.classes)])
    for rule in values:
        for path in rule.of:
            if rule.required or rule.english == "always":
                found.always.append((path, rule))
            else:
                found.by_predicate.setdefault(term_of(path.partition("/")[0]), []).append((path, rule))
    return found
