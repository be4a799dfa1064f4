"""Rules about identity: each element has a unique ID, and each section ends at known points."""

from collections import defaultdict
from collections.abc import Container
from typing import NamedTuple

from rinf_contracts import limits
from rinf_contracts.findings import Occurrence, Severity
from rinf_contracts.network import LAYOUTS, TOPOLOGY_KINDS, ElementKey, Kind, describe, key_of
from rinf_contracts.topology.readings import is_iri
from rinf_contracts.values import Period, validity
from rinf_validation.formats.source import LocatedElement
from rinf_validation.rules.context import label_of
from rinf_validation.rules.findings import Findings, Rule

MISSING_IDENTITY = Rule(
    "identity-missing", Severity.ERROR, "Each {noun} needs a {field} with a value. Add it."
)
LONG_IDENTITY = Rule(
    "identity-too-long",
    Severity.ERROR,
    f"A {{field}} is longer than the limit of {limits.IDENTITY_BYTES} bytes. Shorten it.",
)
DUPLICATE_IDENTITY = Rule(
    "identity-duplicate",
    Severity.ERROR,
    "The same {noun} is described twice with overlapping validity. "
    "Remove one description, or end one period before the other starts.",
)
SHARED_IRI = Rule(
    "identity-iri-shared",
    Severity.ERROR,
    "One IRI is the ID of a {one} and of a {other}, which RDF cannot tell apart. Give each its own.",
)
UNKNOWN_END_POINT = Rule(
    "section-end-unknown",
    Severity.ERROR,
    "A section starts or ends at an operational point that is neither in this dataset nor published in "
    "another. Add the point, or correct its ID.",
)


class _Description(NamedTuple):
    period: Period
    line: int | None


class IdentityChecker:
    """Collects the elements' keys with `add`, then checks them against one another."""

    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._descriptions: dict[ElementKey, list[_Description]] = defaultdict(list)

    def add(self, located: LocatedElement) -> ElementKey | None:
        """Check and record an element's key. Return it, or None if it has no usable one."""
        element = located.element
        key, layout, line = key_of(element), LAYOUTS[element.kind], located.line(element)
        usable = True
        for tag, value in zip(layout.identity, key.identity, strict=True):
            if value.strip() and len(value.encode()) <= limits.IDENTITY_BYTES:
                continue
            usable = False
            name = element.value("OPName")
            label = describe(key.kind, [part[:60] for part in key.identity]) + (f" ({name})" if name else "")
            field = "ID" if key.kind in TOPOLOGY_KINDS else tag
            rule = LONG_IDENTITY if value.strip() else MISSING_IDENTITY
            detail = f"It has {len(value.encode()):,} bytes." if rule is LONG_IDENTITY else None
            occurrence = Occurrence(label, field, line=line, detail=detail)
            self._findings.add(rule, occurrence, noun=layout.noun, field=field)
        if not usable:
            return None
        compared = ElementKey(key.kind, (key.identity[0].strip(),)) if key.kind in TOPOLOGY_KINDS else key
        self._descriptions[compared].append(_Description(validity(element), line))
        return key

    def check(self, points_elsewhere: Container[str]) -> None:
        points = {key.identity[0].strip() for key in self._descriptions if key.kind is Kind.OPERATIONAL_POINT}
        kinds: dict[str, Kind] = {}
        for key, descriptions in self._descriptions.items():
            if (
                key.kind in TOPOLOGY_KINDS
                and is_iri(iri := key.identity[0])
                and kinds.setdefault(iri, key.kind) is not key.kind
            ):
                one, other = sorted(LAYOUTS[kind].noun for kind in (kinds[iri], key.kind))
                occurrence = Occurrence(label_of(*key), value=iri[:200], line=descriptions[0].line)
                self._findings.add(SHARED_IRI, occurrence, one=one, other=other)
            if len(descriptions) > 1:
                self._check_overlaps(key, descriptions)
            if key.kind is not Kind.SECTION:
                continue
            for field, end in zip(LAYOUTS[key.kind].identity[1:], key.identity[1:], strict=True):
                if end.strip() not in points and end.strip() not in points_elsewhere:
                    occurrence = Occurrence(
                        describe(*key), field, end, descriptions[0].line, identity=key.identity
                    )
                    self._findings.add(UNKNOWN_END_POINT, occurrence)

    def _check_overlaps(self, key: ElementKey, descriptions: list[_Description]) -> None:
        latest: _Description | None = None
        for description in sorted(descriptions, key=lambda description: description.period):
            if latest and latest.period.overlaps(description.period):
                detail = f"The other description is on line {latest.line}." if latest.line else None
                occurrence = Occurrence(label_of(*key), line=description.line, detail=detail)
                self._findings.add(DUPLICATE_IDENTITY, occurrence, noun=LAYOUTS[key.kind].noun)
            if latest is None or description.period.last > latest.period.last:
                latest = description
