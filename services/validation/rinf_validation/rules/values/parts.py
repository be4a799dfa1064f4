"""Checks a part's values, fixed fields and dates."""

import re
from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass
from functools import lru_cache
from itertools import compress, count
from operator import attrgetter

from rinf_contracts.catalogue import Catalogue, Parameter
from rinf_contracts.findings import Occurrence
from rinf_contracts.network import LAYOUTS, REFERENCE_TAG, Entry, Kind
from rinf_contracts.values import possible_dates
from rinf_validation.rules.context import PartContext, entry_name
from rinf_validation.rules.findings import Findings
from rinf_validation.rules.values import definitions as rules
from rinf_validation.rules.values.definitions import ValueIssue, issue
from rinf_validation.rules.values.entries import MEMBER_STATE_TAG, check_entry

_OPTIONAL_FIELDS = {"SOLTunnelIdentification", "OPTrackIdentification", "OPTypeGaugeChangeover"}
_MAX_CACHED = 20_000
_MAX_CACHED_LENGTH = 500
_MAX_SHOWN = 200


@dataclass(slots=True)
class _EntryResult:
    issues: tuple[ValueIssue, ...]
    parameter: Parameter | None
    slot: str
    """Two entries of a part with the same slot repeat or contradict each other. Empty if there is no value."""
    name: str
    value: str | None


_ISSUES, _PARAMETER, _SLOT = attrgetter("issues"), attrgetter("parameter"), attrgetter("slot")


class _ResultCache(dict[Entry, _EntryResult]):
    """Caches the result of each entry for one kind of part, since nine in ten entries repeat an earlier one."""

    def __init__(self, catalogue: Catalogue, kind: Kind) -> None:
        self._catalogue = catalogue
        self._kind = kind
        identity = LAYOUTS[kind].identity if kind in LAYOUTS[Kind.HEADER].holds else ()
        fields = {p.xml_ids[0]: p for p in catalogue.parameters if p.is_field and p.element is kind}
        self.mandatory = [p for tag, p in fields.items() if tag not in (*_OPTIONAL_FIELDS, *identity)]

    def __missing__(self, entry: Entry) -> _EntryResult:
        parameter = self._catalogue.of_entry(self._kind, entry)
        issues = tuple(check_entry(self._catalogue, self._kind, parameter, entry))
        name = parameter.number if parameter else entry_name(self._kind, entry)
        value = entry.value or entry.text
        shown = value[:_MAX_SHOWN] if value and entry.tag != REFERENCE_TAG else None
        slot = _slot(parameter, entry) if parameter else ""
        result = _EntryResult(issues, parameter, slot, name, shown)
        if len(self) >= _MAX_CACHED:
            self.clear()
        if not entry.children and len(value or "") <= _MAX_CACHED_LENGTH:
            self[entry] = result
        return result


def _slot(parameter: Parameter, entry: Entry) -> str:
    given = entry.given or (str(entry.attributes) if entry.attributes and entry.applies == "Y" else None)
    if given is None:
        return ""
    return f"{parameter.number}\0{entry.group}\0{given if parameter.repeats else ''}"


@lru_cache(maxsize=2 * len(Kind))
def _result_cache(catalogue: Catalogue, kind: Kind) -> _ResultCache:
    return _ResultCache(catalogue, kind)


def check_values(context: PartContext, findings: Findings) -> None:
    part = context.part
    known = _result_cache(context.catalogue, part.kind)
    results = list(map(known.__getitem__, part.entries))
    if any(map(_ISSUES, results)):
        _report_issues(context, results, findings)
    slots = list(filter(None, map(_SLOT, results)))
    if len(set(slots)) < len(slots):
        _check_repeats(context, results, findings)
    for field in known.mandatory:
        if field not in map(_PARAMETER, results):
            cause = issue(rules.FIELD_MISSING, field, tag=field.xml_ids[0]).cause
            findings.add(rules.FIELD_MISSING, context.occurrence(parameter=field.number), **cause)
    if part.valid_from or part.valid_until:
        _check_date(context, "ValidityDateStart", part.valid_from, findings)
        _check_date(context, "ValidityDateEnd", part.valid_until, findings)
    if part.kind is Kind.HEADER:
        _check_member_state(context, findings)


def _report_issues(context: PartContext, results: list[_EntryResult], findings: Findings) -> None:
    """Add the entries' issues to the findings. A hot path: a national file has tens of thousands."""
    part, label, identity, line = context.part, context.label, context.identity, context.located.line
    for position in compress(count(), map(_ISSUES, results)):
        result = results[position]
        for rule, cause, detail in result.issues:
            occurrence = Occurrence(label, result.name, result.value, line(part, position), detail, identity)
            findings.add(rule, occurrence, **cause)


def _report(context: PartContext, position: int, found: ValueIssue, findings: Findings) -> None:
    occurrence = context.occurrence_at(context.part.entries[position], position, found.detail)
    findings.add(found.rule, occurrence, **found.cause)


def _check_repeats(context: PartContext, results: list[_EntryResult], findings: Findings) -> None:
    seen: dict[str, set[Hashable]] = {}
    uses = Counter(map(_SLOT, results))
    contested = {slot for slot, times in uses.items() if times > 1 and slot}
    for position in compress(count(), map(contested.__contains__, map(_SLOT, results))):
        entry, result = context.part.entries[position], results[position]
        if (parameter := result.parameter) is None:
            continue
        stated = (entry.given, entry.attributes, entry.children)
        earlier = seen.setdefault(result.slot, set())
        if stated in earlier:
            _report(context, position, issue(rules.VALUE_REPEATED, parameter), findings)
        elif earlier and not parameter.repeats:
            fix = "Give each system a Set of its own." if parameter.set_group else "Keep the one that holds."
            _report(context, position, issue(rules.SEVERAL_VALUES, parameter, advice=fix), findings)
        earlier.add(stated)


def _check_date(context: PartContext, attribute: str, text: str | None, findings: Findings) -> None:
    if not text or text.isspace() or len(days := possible_dates(text)) == 1:
        return
    detail = f"Did you mean {' or '.join(map(str, days))}?" if days else None
    occurrence = context.occurrence(parameter=attribute, value=text[:_MAX_SHOWN], detail=detail)
    findings.add(rules.DATE_AMBIGUOUS if days else rules.DATE_UNREADABLE, occurrence, attribute=attribute)


def _check_member_state(context: PartContext, findings: Findings) -> None:
    codes = {entry.attribute("Code") or "" for entry in context.part.entries if entry.tag == MEMBER_STATE_TAG}
    stated = ", ".join(sorted(codes))
    if not re.fullmatch("[A-Z]{2}", stated):
        occurrence = context.occurrence(parameter=MEMBER_STATE_TAG, value=stated[:_MAX_SHOWN] or None)
        findings.add(rules.MEMBER_STATE, occurrence)
