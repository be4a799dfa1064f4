"""The readiness report: what ERA's shapes will find in an export, in groups."""

import re
from collections import Counter
from functools import cache

from msgspec import Struct

from rinf_chassis.admission import checkpoint
from rinf_contracts.catalogue import Parameter, load_catalogue
from rinf_contracts.network import TOPOLOGY_KINDS, ElementKey, Kind, Part, describe
from rinf_contracts.topology.readings import short_id
from rinf_rdf.classes import CLASSES, DERIVED
from rinf_rdf.properties import properties_of
from rinf_rdf.terms import ERA, LABEL, TYPE, Node, era, last_segment, text_of
from rinf_rdf.to_3_1.readiness import Checker, Problem
from rinf_rdf.to_3_1.readiness.rules import Severity
from rinf_rdf.to_3_1.stand_ins import is_left_out
from rinf_rdf.to_3_1.terms import GROUP_LINKS, NEWER_CLASSES, newer_name

_EXAMPLES, _VALUE_LENGTH, _LEFT_OUT_NAMES = 5, 120, 200
_NAMES = (*map(era, ("trackId", "sidingId", "platformId", "tunnelIdentification", "signalId")), LABEL)
_TO_SYSTEMS = frozenset(GROUP_LINKS.values())


class Example(Struct):
    element: str
    part: str | None
    value: str | None
    node: str
    """The IRI that ERA's own report will name."""


class Group(Struct):
    severity: Severity
    rule: str
    message: str
    mend: str
    remark: str | None
    parameter: str | None
    property: str
    count: int = 0
    examples: list[Example] = []


class Changes(Struct):
    since: int
    removed: int
    added: int


class Readiness(Struct, kw_only=True):
    dataset: str
    version: int
    file: str
    vocabulary: str = "3.1"
    shapes: str = "3.1.7"
    ready: bool
    """Whether the shapes will find no violation. They may still warn."""
    violations: int
    warnings: int
    triples: int
    linear_elements: int
    derived: dict[str, int]
    """The nodes that the export adds, by class."""
    left_out: dict[str, int]
    """The values for which the vocabulary has no place, by parameter. Only the notes hold them."""
    changes: Changes | None = None
    groups: list[Group]


class ReadinessBuilder:
    def __init__(self, dataset: str, version: int) -> None:
        self._dataset, self._version = dataset, version
        self._checker = Checker()
        self.statements = self._checker.statements
        self._owners: dict[str, ElementKey] = {}
        self._tracks: dict[str, str] = {}
        """The track of each contact line, ETCS or train detection system."""
        self._left_out: Counter[str] = Counter()
        self._linear_elements = 0

    def count_left_out(self, element: Part) -> Part:
        for part in element.walk():
            self._left_out.update(it.name for it in part.entries if it.given and is_left_out(part.kind, it))
        return element

    def add(self, key: ElementKey, nodes: list[Node]) -> list[Node]:
        checkpoint()
        self._checker.add(nodes)
        self._linear_elements += key.kind is Kind.LINEAR_ELEMENT
        for subject, statements, is_shared in nodes:
            if not is_shared:
                self._owners[subject] = key
            self._owners.setdefault(subject, key)
            for predicate, term in statements:
                if term[0] == "<":
                    self._owners.setdefault(term, key)
                    if predicate in _TO_SYSTEMS:
                        self._tracks.setdefault(term, subject)
        return nodes

    def report(self, file: str) -> Readiness:
        groups = sorted(self._groups(), key=lambda group: (group.severity, -group.count, group.message))
        totals = {
            it: sum(each.count for each in groups if each.severity == it) for it in ("violation", "warning")
        }
        derived = (said[0][1] for said in self.statements.values() if DERIVED in said and ERA in said[0][1])
        return Readiness(
            dataset=self._dataset,
            version=self._version,
            file=file,
            ready=not totals["violation"],
            violations=totals["violation"],
            warnings=totals["warning"],
            triples=sum(map(len, self.statements.values())),
            linear_elements=self._linear_elements,
            derived=dict(Counter(last_segment(term) or "" for term in derived).most_common()),
            left_out=dict(self._left_out.most_common(_LEFT_OUT_NAMES)),
            groups=groups,
        )

    def _groups(self) -> list[Group]:
        """Group the problems. A group counts each node once, however many of its values are wrong."""
        groups: dict[object, Group] = {}
        last_counted: dict[object, str] = {}
        focus = of_class = ""
        for problem in self._checker.problems():
            if problem.focus != focus:
                checkpoint()
                focus, of_class = problem.focus, self._class_of(problem.focus)
            kind = self._owners[focus].kind
            key = (kind, of_class, problem.path, problem.severity, problem.fault)
            group = groups.get(key) or groups.setdefault(key, _group(problem, kind, of_class))
            if last_counted.get(key) != focus:
                last_counted[key] = focus
                group.count += 1
                if len(group.examples) < _EXAMPLES:
                    group.examples.append(self._example(problem, of_class))
        return list(groups.values())

    def _class_of(self, subject: str) -> str:
        return next(iter(self._checker.objects(subject, TYPE)), "")

    def _in_words(self, subject: str) -> str:
        names = (text_of(term) for name in _NAMES for term in self._checker.objects(subject, name))
        return f"{_noun(self._class_of(subject))} {next(filter(None, names), '')}".strip()

    def _example(self, problem: Problem, of_class: str) -> Example:
        kind, identity = self._owners[problem.focus]
        element = describe(kind, list(map(short_id, identity)) if kind in TOPOLOGY_KINDS else identity)
        nodes = (
            self._tracks.get(problem.focus),
            None if of_class in ("", CLASSES[kind].term) else problem.focus,
        )
        part = ", ".join(self._in_words(node) for node in nodes if node) or None
        return Example(element, part, problem.value and problem.value[:_VALUE_LENGTH], problem.focus[1:-1])


def _group(problem: Problem, kind: Kind, of_class: str) -> Group:
    name = problem.path.rpartition("/")[2]
    name = {"parts": "hasPart"}.get(name, name)
    written = name if ":" in name else f"era:{name}"
    parameter = _parameter(name, kind, of_class) or _parameter(problem.path.partition("/")[0], kind, of_class)
    subject = f"{parameter.name} ({parameter.number}, {written})" if parameter else written
    holder = f"{_noun(of_class)}: " if of_class else ""
    message = f"{holder[:1].upper()}{holder[1:]}{subject} {problem.fault.says}."
    rule, _, mend = problem.fault
    return Group(
        problem.severity,
        rule,
        message,
        mend,
        problem.remark,
        parameter.number if parameter else None,
        written,
    )


@cache
def _parameter(name: str, kind: Kind, of_class: str) -> Parameter | None:
    """Return the parameter that a property states, preferring one of this kind of element and of this class."""

    def fit(each: Parameter) -> tuple[bool, bool]:
        older = CLASSES[each.element].term
        is_of_point = each.number.startswith("1.2.")
        return is_of_point == (kind is Kind.OPERATIONAL_POINT), of_class in NEWER_CLASSES.get(older, (older,))

    def is_stated(each: Parameter) -> bool:
        prop = properties_of(each.element).by_name.get(each.number)
        newer = newer_name(each.element, prop.predicate) if prop else None
        return not each.retired and (name == each.property_3_1 or era(name) == newer) and name != "hasPart"

    return max(filter(is_stated, load_catalogue().parameters), key=fit, default=None)


def _noun(of_class: str) -> str:
    name = (last_segment(of_class) or "").rpartition(":")[2]
    return name if name.isupper() else re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower()
