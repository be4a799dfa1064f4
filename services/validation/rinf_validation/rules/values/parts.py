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
from rinf_contracts.network import LAYOUTS, Entry, Kind
from rinf_contracts.values import possible_dates
from rinf_validation.rules.findings import Findings
from rinf_validation.rules.places import Place
from rinf_validation.rules.values import definitions as rules
from rinf_validation.rules.values.definitions import Fault, fault
from rinf_validation.rules.values.entries import MEMBER_STATE_TAG, judge_entry

_OPTIONAL_FIELDS = {"SOLTunnelIdentification", "OPTrackIdentification", "OPTypeGaugeChangeover"}
_MOST_REMEMBERED = 20_000
_LONGEST_REMEMBERED = 500
_LONGEST_SHOWN = 200


@dataclass(slots=True)
class _Verdict:
    faults: tuple[Fault, ...]
    parameter: Parameter | None
    slot: str
    """Two entries of a part with one slot say the same, or compete. Empty for an entry with no value."""
    name: str
    value: str | None


_FAULTS, _PARAMETER, _SLOT = attrgetter("faults"), attrgetter("parameter"), attrgetter("slot")


class _Verdicts(dict[Entry, _Verdict]):
    """Nine in ten entries repeat an earlier one, so each is judged once for its kind of part."""

    def __init__(self, catalogue: Catalogue, kind: Kind) -> None:
        self._catalogue = catalogue
        self._kind = kind
        identity = LAYOUTS[kind].identity if kind in LAYOUTS[Kind.HEADER].holds else ()
        fields = {p.xml_ids[0]: p for p in catalogue.parameters if p.is_field and p.element is kind}
        self.mandatory = [p for tag, p in fields.items() if tag not in (*_OPTIONAL_FIELDS, *identity)]

    def __missing__(self, entry: Entry) -> _Verdict:
        parameter = self._catalogue.of_entry(self._kind, entry)
        faults = tuple(judge_entry(self._catalogue, self._kind, parameter, entry))
        name = parameter.number if parameter else entry.name[:_LONGEST_SHOWN]
        value = entry.value or entry.text
        slot = _slot(parameter, entry) if parameter else ""
        verdict = _Verdict(faults, parameter, slot, name, value and value[:_LONGEST_SHOWN])
        if len(self) >= _MOST_REMEMBERED:
            self.clear()
        if not entry.children and len(value or "") <= _LONGEST_REMEMBERED:
            self[entry] = verdict
        return verdict


def _slot(parameter: Parameter, entry: Entry) -> str:
    given = entry.given or (str(entry.attributes) if entry.attributes and entry.applies == "Y" else None)
    if given is None:
        return ""
    return f"{parameter.number}\0{entry.group}\0{given if parameter.repeats else ''}"


@lru_cache(maxsize=2 * len(Kind))
def _verdicts(catalogue: Catalogue, kind: Kind) -> _Verdicts:
    return _Verdicts(catalogue, kind)


def check_values(place: Place, findings: Findings) -> None:
    part = place.part
    known = _verdicts(place.catalogue, part.kind)
    verdicts = list(map(known.__getitem__, part.entries))
    if any(map(_FAULTS, verdicts)):
        _report_faults(place, verdicts, findings)
    slots = list(filter(None, map(_SLOT, verdicts)))
    if len(set(slots)) < len(slots):
        _check_repeats(place, verdicts, findings)
    for field in known.mandatory:
        if field not in map(_PARAMETER, verdicts):
            cause = fault(rules.FIELD_MISSING, field, tag=field.xml_ids[0]).cause
            findings.add(rules.FIELD_MISSING, place.occurrence(parameter=field.number), **cause)
    if part.valid_from or part.valid_until:
        _check_date(place, "ValidityDateStart", part.valid_from, findings)
        _check_date(place, "ValidityDateEnd", part.valid_until, findings)
    if part.kind is Kind.HEADER:
        _check_member_state(place, findings)


def _report_faults(place: Place, verdicts: list[_Verdict], findings: Findings) -> None:
    """The hot path: a national file has tens of thousands of these."""
    part, label, identity, line = place.part, place.label, place.identity, place.located.line
    for position in compress(count(), map(_FAULTS, verdicts)):
        verdict = verdicts[position]
        for rule, cause, detail in verdict.faults:
            occurrence = Occurrence(
                label, verdict.name, verdict.value, line(part, position), detail, identity
            )
            findings.add(rule, occurrence, **cause)


def _report(place: Place, position: int, found: Fault, findings: Findings) -> None:
    occurrence = place.occurrence_at(place.part.entries[position], position, found.detail)
    findings.add(found.rule, occurrence, **found.cause)


def _check_repeats(place: Place, verdicts: list[_Verdict], findings: Findings) -> None:
    seen: dict[str, set[Hashable]] = {}
    uses = Counter(map(_SLOT, verdicts))
    contested = {slot for slot, times in uses.items() if times > 1 and slot}
    for position in compress(count(), map(contested.__contains__, map(_SLOT, verdicts))):
        entry, verdict = place.part.entries[position], verdicts[position]
        if (parameter := verdict.parameter) is None:
            continue
        said = (entry.given, entry.attributes, entry.children)
        earlier = seen.setdefault(verdict.slot, set())
        if said in earlier:
            _report(place, position, fault(rules.VALUE_REPEATED, parameter), findings)
        elif earlier and not parameter.repeats:
            mend = "Give each system a Set of its own." if parameter.set_group else "Keep the one that holds."
            _report(place, position, fault(rules.SEVERAL_VALUES, parameter, mend=mend), findings)
        earlier.add(said)


def _check_date(place: Place, attribute: str, text: str | None, findings: Findings) -> None:
    if not text or text.isspace() or len(days := possible_dates(text)) == 1:
        return
    detail = f"Did you mean {' or '.join(map(str, days))}?" if days else None
    occurrence = place.occurrence(parameter=attribute, value=text[:_LONGEST_SHOWN], detail=detail)
    findings.add(rules.DATE_AMBIGUOUS if days else rules.DATE_UNREADABLE, occurrence, attribute=attribute)


def _check_member_state(place: Place, findings: Findings) -> None:
    codes = {entry.attribute("Code") or "" for entry in place.part.entries if entry.tag == MEMBER_STATE_TAG}
    stated = ", ".join(sorted(codes))
    if not re.fullmatch("[A-Z]{2}", stated):
        occurrence = place.occurrence(parameter=MEMBER_STATE_TAG, value=stated[:_LONGEST_SHOWN] or None)
        findings.add(rules.MEMBER_STATE, occurrence)
