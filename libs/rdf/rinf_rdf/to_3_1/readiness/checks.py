"""Applies the rules to the nodes of an export."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from rinf_rdf.terms import TYPE, Node, Statement, era, text_of
from rinf_rdf.to_3_1.readiness.rules import (
    Condition,
    Premise,
    Severity,
    ValueRule,
    rules_for,
    term_of,
    with_subclasses,
)
from rinf_rdf.to_3_1.readiness.values import Fault, count_faults, number_of, value_faults

_HAS_PART, _IS_PART_OF, _ANNOUNCED = map(era, ("hasPart", "isPartOf", "notYetAvailable"))
_BOTH_WAYS = {"parts": (_HAS_PART, _IS_PART_OF), "parents": (_IS_PART_OF, _HAS_PART)}
PUBLISHED_ELSEWHERE = (
    "http://data.europa.eu/949/concepts/",
    "http://publications.europa.eu/resource/authority/",
    "http://www.w3.org/",
    "http://www.opengis.net/",
)
"""The namespaces of terms that no dataset has to describe."""
_UNTYPED = Fault(
    "not-described",
    "is missing on a node that the file refers to",
    "Describe the node in this dataset, or correct the reference.",
)

Statements = dict[str, tuple[Statement, ...]]
"""A graph, by subject."""
_Values = dict[str, list[str]]


class Problem(NamedTuple):
    focus: str
    path: str
    severity: Severity
    fault: Fault
    value: str | None = None
    remark: str | None = None


class Checker:
    """Holds a whole export, since a rule may follow a link to any other element."""

    def __init__(self) -> None:
        self.statements: Statements = {}
        self._backwards: dict[Statement, list[str]] = defaultdict(list)
        self._rules_for = cache(rules_for)
        self._value_faults = cache(lambda rule, term: tuple(value_faults(rule, term)))
        self._linked_values = lru_cache(maxsize=4096)(self._values)

    def add(self, nodes: Sequence[Node]) -> None:
        add_nodes(self.statements, nodes)
        for subject, statements, _ in nodes:
            for predicate, term in statements:
                if predicate in (_HAS_PART, _IS_PART_OF):
                    self._backwards[predicate, term].append(subject)

    def objects(self, subject: str, predicate: str) -> list[str]:
        return [term for said, term in self.statements.get(subject, ()) if said == predicate]

    def problems(self) -> Iterator[Problem]:
        referred: dict[str, None] = {}
        for subject, statements in self.statements.items():
            values = self._values(subject)
            rules = self._rules_for(frozenset(values.get(TYPE, ())))
            stated = (each for predicate in values for each in rules.by_predicate.get(predicate, ()))
            for path, rule in (*rules.always, *stated):
                yield from self._value_problems(subject, values, path, rule)
            for condition in rules.conditions:
                if all(self._holds(subject, values, premise) for premise in condition.when):
                    yield from self._condition_problems(subject, values, condition)
            referred |= {term: None for _, term in statements if term[0] == "<"}
            referred[subject] = None
        for term in referred:
            if not is_published_elsewhere(term[1:-1]) and not self.objects(term, TYPE):
                yield Problem(term, "rdf:type", "warning", _UNTYPED)

    def _values(self, subject: str) -> _Values:
        values: _Values = {}
        for predicate, term in self.statements.get(subject, ()):
            values.setdefault(predicate, []).append(term)
        return values

    def _follow(self, subject: str, values: _Values, path: str) -> Sequence[str]:
        first, _, rest = path.partition("/")
        if first in _BOTH_WAYS:
            forwards, backwards = _BOTH_WAYS[first]
            terms: Sequence[str] = [*values.get(forwards, ()), *self._backwards.get((backwards, subject), ())]
        else:
            terms = values.get(term_of(first), ())
        if rest:
            terms = [end for term in terms for end in self._follow(term, self._linked_values(term), rest)]
        return list(dict.fromkeys(terms)) if len(terms) > 1 else terms

    def _value_problems(self, subject: str, values: _Values, path: str, rule: ValueRule) -> Iterator[Problem]:
        terms = self._follow(subject, values, path)
        if len(terms) != 1 or rule.english:
            shown = ", ".join(map(in_short, terms)) or None
            yield from (Problem(subject, path, rule.severity, it, shown) for it in count_faults(rule, terms))
        for term in terms:
            faults = self._value_faults(rule, term)
            if rule.links_to and with_subclasses(*rule.links_to).isdisjoint(self.objects(term, TYPE)):
                faults += (_wrong_target(rule.links_to[0], term),)
            if rule.differs_from and term in values.get(term_of(rule.differs_from), ()):
                mend = "Divide the loop at a further operational point."
                faults += (Fault("same-ends", "is the same point as the section's other end", mend),)
            for fault in faults:
                yield Problem(subject, path, rule.severity, fault, in_short(term))

    def _holds(self, subject: str, values: _Values, premise: Premise) -> bool:
        terms = [term for path in premise.path.split("|") for term in self._follow(subject, values, path)]
        if premise.lacks:
            return term_of(premise.lacks) not in terms
        if premise.is_:
            return any(term_of(name) in terms for name in premise.is_)
        if premise.is_not:
            return bool(set(terms).difference(map(term_of, premise.is_not)))
        if premise.above is not None:
            return any((number_of(term) or 0) > premise.above for term in terms)
        return len(terms) > premise.several

    def _condition_problems(self, subject: str, values: _Values, condition: Condition) -> Iterator[Problem]:
        def problem(path: str, rule: str, says: str, mend: str, term: str | None = None) -> Problem:
            fault = Fault(rule, f"{says}: {condition.because}", condition.mend or mend)
            return Problem(
                subject, path, condition.severity, fault, term and in_short(term), condition.remark
            )

        for path in condition.needs:
            outer, _, last = path.rpartition("/")
            holders = map(self._linked_values, self._follow(subject, values, outer)) if outer else [values]
            if any(term_of(last) not in holder for holder in holders):
                yield problem(
                    path, "missing", "is missing", "Give it a value: ERA takes neither N nor NYA here."
                )
        for path in condition.needs_or_announces:
            if term_of(path) not in values and term_of(path) not in values.get(_ANNOUNCED, ()):
                yield problem(
                    path, "missing", "is missing", "Give it a value, or mark it NYA. N will not do."
                )
        for path in condition.needs_another:
            yield problem(path, "missing", "is missing", "Give it a value.")
        for path in condition.forbids:
            for term in values.get(term_of(path), ())[:1]:
                yield problem(path, "not-wanted", "is not wanted", "Mark it as not applicable (N).", term)
        for path, start in condition.starts_with.items():
            for term in values.get(term_of(path), ()):
                if not (text_of(term) or "").startswith(start):
                    yield problem(path, "wrong-format", f"must start with {start}", "Correct it.", term)
        for path, other in condition.equals.items():
            wanted = self._follow(subject, values, other)
            for term in self._follow(subject, values, path):
                if any(each != term for each in wanted):
                    yield problem(path, "contradiction", "differs from the reference", "Correct it.", term)


def add_nodes(graph: Statements, nodes: Iterable[Node]) -> None:
    for subject, statements, _ in nodes:
        earlier = graph.get(subject)
        graph[subject] = tuple(dict.fromkeys(earlier + statements)) if earlier else statements


def is_published_elsewhere(iri: str) -> bool:
    """Return whether an IRI is a concept, or a term of a vocabulary."""
    return iri.startswith(PUBLISHED_ELSEWHERE) or iri.rpartition("/")[0] == "http://data.europa.eu/949"


def in_short(term: str) -> str:
    return (text_of(term) or "") if term[0] == '"' else term[1:-1].rpartition("/")[2]


def _wrong_target(name: str, term: str) -> Fault:
    if term[0] == '"':
        return Fault("wrong-type", "has a value that cannot be read", "Give it in the parameter's format.")
    mend = f"Describe the {name.rpartition(':')[2]} in this dataset, or correct the reference."
    if name == "OperationalPoint":
        mend = "Add the point to this dataset, as both managers do with a border point, or correct its ID."
    return Fault("not-described", "refers to something that the file does not describe", mend)
