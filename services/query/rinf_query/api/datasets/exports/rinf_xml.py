"""Writes elements as RINF XML, with the elements, attributes and text that were read, in the schema's order."""

from collections.abc import Iterable, Iterator
from functools import lru_cache

from rinf_contracts.network import LAYOUTS, Entry, Part
from rinf_query.api.datasets.exports.blocks import in_blocks
from rinf_query.api.datasets.exports.xml_order import in_xml, xml_entries, xml_parts

_NOTICE = (
    "Left out, because RINF XML has no place for them: {}. The values of subsets are written into their "
    "tracks. The export with format=json holds everything."
)
_XML_NAMESPACE = "http://www.w3.org/XML/1998/namespace"
_ESCAPES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;"}
_TEXT = str.maketrans(_ESCAPES)
_ATTRIBUTE = str.maketrans({**_ESCAPES, '"': "&quot;", "\t": "&#9;", "\n": "&#10;"})
_USUAL_PREFIXES = {
    "http://www.w3.org/2001/XMLSchema-instance": "xsi",
    _XML_NAMESPACE: "xml",
}

_Attributes = Iterable[tuple[str, str | None]]


def write_xml(header: Part, elements: Iterable[Part], left_out: str | None = None) -> Iterator[bytes]:
    """Write a dataset as XML, skipping what the schema has no place for. `left_out` goes into a comment at the top."""
    return in_blocks(map(str.encode, _pieces(header, elements, left_out)))


def _pieces(header: Part, elements: Iterable[Part], left_out: str | None) -> Iterator[str]:
    dataset = header.namespace or ""
    tag = LAYOUTS[header.kind].tag
    opening = _start_tag(tag, _part_attributes(header), dataset, "")
    fields = [_entry(entry, None, dataset, dataset, 1) for entry in xml_entries(header)]
    notice = f"<!-- {_NOTICE.format(left_out)} -->\n" if left_out else ""
    yield f'<?xml version="1.0" encoding="UTF-8"?>\n{notice}{opening}>{_content(header.text, fields)}'
    after_text = bool(header.text and not fields)
    for element in in_xml(elements):
        written = _part(element, dataset, dataset, 1)
        yield written.lstrip() if after_text else written
        after_text = False
    yield f"</{tag}>\n" if after_text else f"\n</{tag}>\n"


def _part(part: Part, dataset: str, outer: str, depth: int) -> str:
    layout = LAYOUTS[part.kind]
    own = dataset if part.namespace is None else part.namespace
    children = [_entry(entry, layout.parameter_tag, dataset, own, depth + 1) for entry in xml_entries(part)]
    children += [_part(child, dataset, own, depth + 1) for child in xml_parts(part)]
    opening = _start_tag(layout.tag, _part_attributes(part), own, outer)
    return _element(layout.tag, opening, part.text, children, depth)


def _part_attributes(part: Part) -> _Attributes:
    return (("ValidityDateStart", part.valid_from), ("ValidityDateEnd", part.valid_until), *part.attributes)


@lru_cache(maxsize=16384)
def _entry(entry: Entry, usual_tag: str | None, dataset: str, outer: str, depth: int) -> str:
    tag = entry.tag or usual_tag or "Parameter"
    own = dataset if entry.namespace is None else entry.namespace
    if own == _XML_NAMESPACE:  # It can never be the default namespace.
        tag, own = f"xml:{tag}", outer
    attributes = (
        ("ID", entry.id),
        ("IsApplicable", entry.applicability),
        ("Value", entry.value),
        ("OptionalValue", entry.label),
        ("Set", entry.set),
        *entry.attributes,
    )
    children = [_entry(child, None, dataset, own, depth + 1) for child in entry.children]
    return _element(tag, _start_tag(tag, attributes, own, outer), entry.text, children, depth)


def _element(tag: str, opening: str, text: str | None, children: list[str], depth: int) -> str:
    indent = "\n" + " " * depth
    if text is None and not children:
        return f"{indent}{opening}/>"
    return f"{indent}{opening}>{_content(text, children)}{indent if children else ''}</{tag}>"


def _content(text: str | None, children: list[str]) -> str:
    # Indentation right after a text would become part of it.
    return "".join(children) if text is None else text.translate(_TEXT) + "".join(children).lstrip()


def _start_tag(tag: str, attributes: _Attributes, namespace: str, outer_namespace: str) -> str:
    pairs = {"xmlns": namespace} if namespace != outer_namespace else {}
    for number, (name, value) in enumerate(attributes):
        if value is None:
            continue
        if name.startswith("{"):
            uri, _, local = name[1:].rpartition("}")
            prefix = _USUAL_PREFIXES.get(uri, f"ns{number}")
            pairs[f"xmlns:{prefix}"] = uri
            name = f"{prefix}:{local}"
        pairs[name] = value
    return f"<{tag}" + "".join(f' {name}="{value.translate(_ATTRIBUTE)}"' for name, value in pairs.items())
