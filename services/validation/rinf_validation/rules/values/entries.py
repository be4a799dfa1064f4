"""Checks one entry on its own: its name, its applicability and its value."""

import re
from collections.abc import Iterator
from difflib import get_close_matches
from functools import lru_cache

from rinf_contracts.catalogue import Catalogue, Parameter, ValueType
from rinf_contracts.network import LAYOUTS, Entry, Kind
from rinf_contracts.values import read_number
from rinf_rdf.terms import ERA
from rinf_rdf.unplaced import TRIPLE_TAG, triple_of
from rinf_validation.rules.values import definitions as rules
from rinf_validation.rules.values.definitions import ValueIssue, issue
from rinf_validation.rules.values.fields import check_topological, is_topological
from rinf_validation.rules.values.text import check_text, wrong_format

MEMBER_STATE_TAG = "MemberStateCode"
_MAX_SHOWN = 60
_POINT_ID = re.compile(r"[A-Z]{2}.{1,10}")
_APPLICABILITY_SYNONYMS = {
    **dict.fromkeys(("Y", "YES", "TRUE"), "Y"),
    **dict.fromkeys(("N", "NO", "FALSE", "NA", "N/A"), "N"),
    "NYA": "NYA",
}


def check_entry(
    catalogue: Catalogue, kind: Kind, parameter: Parameter | None, entry: Entry
) -> Iterator[ValueIssue]:
    if is_topological(kind, entry):
        yield from check_topological(kind, entry)
        return
    if parameter is None:
        yield from _check_unknown(catalogue, kind, entry)
        return
    if not _is_in_place(kind, parameter, entry):
        yield _unexpected(entry.tag or entry.name, LAYOUTS[kind].tag)
        return
    if _is_misspelt(parameter, entry):
        spelling = (entry.id or entry.tag or "")[:_MAX_SHOWN]
        yield issue(
            rules.MISSPELT_PARAMETER, parameter, f"The file has {spelling!r}.", expected=parameter.xml_ids[0]
        )
    yield from _check_applicability(parameter, entry)
    if entry.applies == "Y":
        yield from _check_value(catalogue, parameter, entry)
        if entry.tag in LAYOUTS[kind].identity:
            yield from _check_identifier(kind, parameter, entry.value or entry.text or "")
    for child in entry.children:
        if child.tag != "LocationPoint":
            yield _unexpected(child.tag or child.name, entry.name)
        elif child.given:
            yield from check_text(catalogue, parameter, child.given)


def _is_misspelt(parameter: Parameter, entry: Entry) -> bool:
    # A retired parameter went by different IDs in its time, and none is more right than another.
    right = parameter.xml_ids if parameter.retired else parameter.xml_ids[:1]
    return bool(right) and (entry.id or entry.tag) not in (*right, parameter.number)


def _is_in_place(kind: Kind, parameter: Parameter, entry: Entry) -> bool:
    owner = Kind.POINT_SIGNAL if kind is Kind.SIGNAL else kind
    return parameter.element is owner if parameter.is_field else entry.tag is None or not LAYOUTS[kind].in_xml


def _unexpected(tag: str, holder: str) -> ValueIssue:
    return ValueIssue(rules.UNEXPECTED_ELEMENT, {"name": f"<{tag[:_MAX_SHOWN]}>", "holder": f"<{holder}>"})


def _check_unknown(catalogue: Catalogue, kind: Kind, entry: Entry) -> Iterator[ValueIssue]:
    layout, name = LAYOUTS[kind], entry.name[:_MAX_SHOWN]
    if entry.tag is None:
        cause = {"name": name or "An entry with no ID", "holder": f"<{layout.tag}>"}
        yield ValueIssue(rules.UNKNOWN_PARAMETER, cause, _suggestion(catalogue, kind, name))
    elif entry.tag == TRIPLE_TAG and entry.id:
        subject = triple_of(entry, f"the {layout.noun}")[0]
        predicate = entry.id.replace(ERA, "era:")[: 2 * _MAX_SHOWN]
        yield ValueIssue(rules.UNPLACED_TRIPLE, {"name": predicate}, f"It is said of {subject[:200]}.")
    elif entry.tag not in layout.identity and (kind, entry.tag) != (Kind.HEADER, MEMBER_STATE_TAG):
        yield _unexpected(entry.tag, layout.tag)._replace(detail=_suggestion(catalogue, kind, name))


@lru_cache(maxsize=1024)
def _suggestion(catalogue: Catalogue, kind: Kind, name: str) -> str | None:
    if elsewhere := catalogue.find(name):
        holders = dict.fromkeys(f"<{LAYOUTS[parameter.element].tag}>" for parameter in elsewhere)
        if f"<{LAYOUTS[kind].tag}>" not in holders:
            return f"It belongs in {' or '.join(holders)}."
    # A higher cutoff than difflib's default: the IDs of different parameters are much alike.
    names = (p.xml_ids[0] for p in catalogue.parameters if p.element is kind and p.xml_ids)
    ids = {each.casefold(): each for each in names}
    near = get_close_matches(name.casefold(), ids, 1, 0.9)
    return f"Did you mean {ids[near[0]]}?" if near else None


def _check_applicability(parameter: Parameter, entry: Entry) -> Iterator[ValueIssue]:
    stated = entry.applicability
    if stated not in ("Y", "N", "NYA") and not (stated is None and parameter.is_field):
        meant = _APPLICABILITY_SYNONYMS.get(entry.applies)
        detail = f"The file has {stated[:_MAX_SHOWN]!r}." if stated is not None else "The file has none."
        yield issue(
            rules.APPLICABILITY, parameter, detail + (f" Did you mean {meant}?" if stated and meant else "")
        )
    if entry.applies in ("N", "NYA") and (entry.value or entry.text or "").strip():
        yield issue(rules.VALUE_NOT_APPLICABLE, parameter)


def _check_value(catalogue: Catalogue, parameter: Parameter, entry: Entry) -> Iterator[ValueIssue]:
    if parameter.type in (ValueType.POSITION, ValueType.RAILWAY_LOCATION):
        kilometre = entry.attribute("Kilometer")
        if catalogue.read_entry(parameter, entry) is None or (kilometre and read_number(kilometre) is None):
            stated = catalogue.in_words(parameter, Entry(attributes=entry.attributes))
            yield wrong_format(parameter, f"The file has {stated[:200]}.")
    elif text := entry.given:
        if parameter.retired:
            yield issue(rules.RETIRED_PARAMETER, parameter)
        yield from check_text(catalogue, parameter, text)
    elif not entry.children and not _names_an_element(parameter, entry):
        yield issue(rules.VALUE_MISSING, parameter)


def _names_an_element(parameter: Parameter, entry: Entry) -> bool:
    """Return whether this is an identifying field, whose absence the identity rules report."""
    kind = parameter.element
    return kind in LAYOUTS[Kind.HEADER].holds and entry.tag in LAYOUTS[kind].identity


def _check_identifier(kind: Kind, parameter: Parameter, text: str) -> Iterator[ValueIssue]:
    bare = text.strip()
    if bare and bare != text:
        yield issue(rules.PADDED_IDENTIFIER, parameter)
    if bare and kind is Kind.OPERATIONAL_POINT and not _POINT_ID.fullmatch(bare):
        yield issue(rules.POINT_ID, parameter)
