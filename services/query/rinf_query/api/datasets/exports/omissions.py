"""Counts what an XML export leaves out, because the schema has no place for it."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator

from rinf_contracts.network import LAYOUTS, MANAGER_TAG, PROPERTY_TAG, REFERENCE_TAG, Part
from rinf_contracts.records import decode_parts
from rinf_query.api.datasets.exports.xml_order import has_place
from rinf_rdf.unplaced import TRIPLE_TAG

_TAGS = {
    TRIPLE_TAG: "triples",
    REFERENCE_TAG: "net references",
    MANAGER_TAG: "managers",
    PROPERTY_TAG: "properties",
}
_KINDS = (kind for kind, layout in LAYOUTS.items() if not layout.in_xml)
_MARKS = re.compile(
    rf'"id":"1\.|"iri":|"tag":"(?:{"|".join(_TAGS)})"|"kind":"(?:{"|".join(_KINDS)})"'.encode()
)
_UNSAFE = re.compile(r"[^\w.]", re.ASCII)
_MAX_NAMES = 60


def summarise_omissions(encoded_elements: Iterable[bytes]) -> str | None:
    """Return counts such as 'signals=3, 1.1.1.0.1.1=2', in ASCII that is safe in a header and in an XML comment."""
    counts: Counter[str] = Counter()
    for encoded in encoded_elements:
        # Most datasets came as XML, and need not be decoded to see that nothing is left out.
        if _MARKS.search(encoded):
            counts.update(name for element in decode_parts(encoded) for name in _omitted_names(element))
    names = sorted(counts, key=lambda name: (name[0].isdigit(), name))
    listed = [f"{name}={counts[name]}" for name in names[:_MAX_NAMES]]
    if others := sum(counts[name] for name in names[_MAX_NAMES:]):
        listed.append(f"others={others}")
    return ", ".join(listed) or None


def _omitted_names(part: Part) -> Iterator[str]:
    layout = LAYOUTS[part.kind]
    if not layout.in_xml:
        yield f"{layout.noun}es" if layout.noun.endswith("ch") else f"{layout.noun}s"
        return
    yield from (
        _TAGS.get(entry.tag or "", _UNSAFE.sub("_", entry.name[:30]))
        for entry in part.entries
        if not has_place(part, entry)
    )
    for child in part.parts:
        yield from _omitted_names(child)
