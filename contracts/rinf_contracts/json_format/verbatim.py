"""Converts entries that are kept verbatim. Their names are validated, since they must be exportable as XML."""

import re
from collections.abc import Container, Mapping
from functools import lru_cache
from xml.parsers import expat

from rinf_contracts import limits
from rinf_contracts.json_format.faults import InvalidJson, inside, shown, too_deep
from rinf_contracts.json_format.model import VerbatimEntry
from rinf_contracts.json_format.shapes import SHAPES
from rinf_contracts.network import LAYOUTS, Attributes, Entry, Kind, is_parameter_number

_RESERVED_ON_ENTRIES = {"ID", "IsApplicable", "Value", "OptionalValue", "Set"}
_RESERVED_ON_PARTS = {"ValidityDateStart", "ValidityDateEnd"}
_XML = "http://www.w3.org/XML/1998/namespace"
_XMLNS = "http://www.w3.org/2000/xmlns/"
_MARKUP = re.compile(r"""[\s<>/=:"'&!?]""")


def to_verbatim(entry: Entry) -> VerbatimEntry:
    return VerbatimEntry(
        entry.tag,
        entry.id,
        entry.applicability,
        entry.value,
        entry.label,
        entry.set,
        dict(entry.attributes),
        entry.text,
        [to_verbatim(child) for child in entry.children],
        entry.namespace,
        entry.subset,
    )


def from_verbatim(kind: Kind, written: VerbatimEntry) -> Entry:
    layout = LAYOUTS[kind]
    takes_parameters = layout.parameter_tag or not layout.in_xml or is_parameter_number(written.id)
    if written.tag is None and not takes_parameters:
        raise InvalidJson(f"Add a tag: XML gives the {layout.noun} no parameter element.")
    parts = [LAYOUTS[held].tag for held in layout.holds if LAYOUTS[held].in_xml]
    if written.tag in parts and not written.namespace:
        raise InvalidJson(f"<{written.tag}> is no entry. Write it in the list of its kind.", "tag")
    return _read_entry(written, SHAPES[kind].depth + 1)


def _read_entry(written: VerbatimEntry, depth: int) -> Entry:
    if depth > limits.NESTING_DEPTH and (written.children or written.text):
        raise too_deep()
    if written.tag is not None and not _is_xml_name(written.tag):
        raise InvalidJson(f"{shown(written.tag)} is no XML name. Use letters, digits, _ and -.", "tag")
    children = []
    for index, child in enumerate(written.children):
        with inside("children", index):
            if child.tag is None:
                raise InvalidJson("Add a tag.")
            children.append(_read_entry(child, depth + 1))
    return Entry(
        written.id,
        written.applicability,
        written.value,
        written.label,
        written.set,
        written.tag,
        _check_attributes(written.attributes, _RESERVED_ON_ENTRIES),
        written.text,
        tuple(children),
        _check_namespace(written.namespace),
        written.subset,
    )


def part_attributes(written: Mapping[str, str]) -> Attributes:
    return _check_attributes(written, _RESERVED_ON_PARTS)


def part_namespace(namespace: str | None) -> str | None:
    return _check_namespace(namespace, reserved=_XML)


def _check_namespace(namespace: str | None, reserved: str | None = None) -> str | None:
    if namespace and (namespace == reserved or not _is_namespace(namespace)):
        raise InvalidJson(
            f"{shown(namespace)} cannot be an XML namespace. Use a URI of your own.", "namespace"
        )
    return namespace


def _check_attributes(written: Mapping[str, str], reserved: Container[str]) -> Attributes:
    for name in written:
        if name in reserved:
            raise InvalidJson("This attribute has a key of its own. Use that.", "attributes", name)
        namespace, _, local = name[1:].rpartition("}") if name.startswith("{") else (None, "", name)
        if name == "xmlns" or not _is_xml_name(local) or not (namespace is None or _is_namespace(namespace)):
            raise InvalidJson("This is no XML attribute. Write name or {namespace}name.", "attributes", name)
    return tuple(sorted(written.items()))


def _is_namespace(uri: str) -> bool:
    return uri not in ("", _XMLNS) and " " not in uri


@lru_cache(maxsize=1024)
def _is_xml_name(name: str) -> bool:
    if _MARKUP.search(name):
        return False
    try:
        expat.ParserCreate().Parse(f"<{name}/>", True)
    except expat.ExpatError:
        return False
    return True
