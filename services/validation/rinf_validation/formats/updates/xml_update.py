"""Reads a partial update in XML: the changed points and sections, inside <RINFData> or bare."""

import re
from functools import cache
from typing import get_args

from rinf_contracts import limits
from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.json_format.faults import shown
from rinf_contracts.network import LAYOUTS, Kind, Part
from rinf_validation.formats.datasets.rinf_xml import read_xml
from rinf_validation.formats.source import LocatedElement, UnreadableError
from rinf_validation.formats.updates.errors import too_many_changes
from rinf_validation.formats.updates.source import Action, ParsedUpdate, XmlFragment

_ACTIONS: tuple[Action, ...] = get_args(Action)
_OPTIONAL_FIELDS = {"OPTypeGaugeChangeover"}
_DECLARATION = re.compile(r"\ufeff?<\?xml\s[^<>]*\?>")
_FIRST_TAG = re.compile(
    r"(?>\s+|<!--.*?-->|<\?.*?\?>|<!DOCTYPE[^<>\[]*>)*+(?P<tag><(?:(?P<prefix>[\w.-]+):)?(?P<name>[\w.-]+)[^<>]*)",
    re.DOTALL,
)
_BLOCK_SIZE = 1024 * 1024


def read_xml_update(text: str) -> ParsedUpdate:
    text = _wrap_in_root(_DECLARATION.sub(lambda found: "\n" * found[0].count("\n"), text))
    update = ParsedUpdate()
    for located in read_xml(text[at : at + _BLOCK_SIZE] for at in range(0, len(text), _BLOCK_SIZE)):
        if located.element.kind is Kind.HEADER:
            _require_nothing_else(located)
        elif len(update.steps) == limits.UPDATE_CHANGES:
            raise too_many_changes(located.line(located.element))
        else:
            update.steps.append(_fragment(located))
    if not update.steps:
        raise UnreadableError(
            "The XML holds no <OperationalPoint> and no <SectionOfLine>. Add those that change."
        )
    return update


def _wrap_in_root(text: str) -> str:
    """Wrap bare elements in a <RINFData> of their namespace, keeping the line numbers."""
    first = _FIRST_TAG.match(text)
    if first is None or first["name"] == LAYOUTS[Kind.HEADER].tag:
        return text
    name = re.escape(f"xmlns:{first['prefix']}" if first["prefix"] else "xmlns")
    declared = re.search(rf"""\s{name}\s*=\s*("[^"]*"|'[^']*')""", first["tag"])
    namespace = f" xmlns={declared[1]}" if declared else ""
    start = first.start("tag")
    return f"{text[:start]}<RINFData{namespace}>{text[start:]}</RINFData>"


def _require_nothing_else(header: LocatedElement) -> None:
    for index, entry in enumerate(header.element.entries):
        if entry.tag != "MemberStateCode":
            raise UnreadableError(
                f"<{entry.tag}> cannot stand at the top of an update. Send <OperationalPoint> and <SectionOfLine> "
                "elements, each with the fields that identify it, and with what changes inside it.",
                line=header.line(header.element, index),
            )
    if _pop_action(header.element) is not None:
        raise _misplaced_action(header, header.element)


def _fragment(located: LocatedElement) -> XmlFragment:
    element = located.element
    layout, line = LAYOUTS[element.kind], located.line(element)
    if missing := [f"<{tag}>" for tag in layout.identity if not (element.value(tag) or "").strip()]:
        raise UnreadableError(
            f"<{layout.tag}> does not say which one it is. Add {' and '.join(missing)}.", line=line
        )
    stated = _pop_action(element)
    for part in element.walk():
        attributes = [*part.attributes, *(pair for entry in part.entries for pair in entry.attributes)]
        if any(name.lower() == "action" for name, _ in attributes):
            raise _misplaced_action(located, part)
    if stated is None:
        is_whole = all(element.field(tag) for tag in _mandatory_fields(element.kind))
        return XmlFragment(located, "replace" if is_whole else "merge")
    for action in _ACTIONS:
        if action == stated.strip().lower():
            return XmlFragment(located, action)
    raise UnreadableError(
        f"The Action {shown(stated)} is unknown. Write one of: {', '.join(_ACTIONS)}.", line=line
    )


def _pop_action(element: Part) -> str | None:
    stated = next((value for name, value in element.attributes if name.lower() == "action"), None)
    element.attributes = tuple(pair for pair in element.attributes if pair[0].lower() != "action")
    return stated


def _misplaced_action(located: LocatedElement, part: Part) -> UnreadableError:
    return UnreadableError(
        "Action stands only on <OperationalPoint> and <SectionOfLine>. To withdraw something inside one, "
        "send the whole element without it, or send the change as JSON or CSV.",
        line=located.line(part),
    )


@cache
def _mandatory_fields(kind: Kind) -> set[str]:
    fields = (each for each in load_catalogue().parameters if each.is_field and each.element is kind)
    return {each.xml_ids[0] for each in fields} - _OPTIONAL_FIELDS
