"""Counts what an XML export leaves out, because the schema has no place for it."""

from collections import Counter
from collections.abc import Iterable, Iterator

from rinf_contracts.network import LAYOUTS, Part
from rinf_contracts.records import decode_parts

_MARKS = (b'"id":"1.', *(b'"kind":"%s"' % kind.encode() for kind, each in LAYOUTS.items() if not each.in_xml))
_MAX_NAMES = 60


def summarise_omissions(encoded_elements: Iterable[bytes]) -> str | None:
    """Return counts such as 'signals=3, 1.1.1.0.1.1=2', in ASCII that is safe in a header and in an XML comment."""
    counts: Counter[str] = Counter()
    for encoded in encoded_elements:
        # Most datasets came as XML, and need not be decoded to see that nothing is left out.
        if any(mark in encoded for mark in _MARKS):
            counts.update(name for element in decode_parts(encoded) for name in _omitted_names(element))
    names = sorted(counts, key=lambda name: (name[0].isdigit(), name))
    listed = [f"{name}={counts[name]}" for name in names[:_MAX_NAMES]]
    if others := sum(counts[name] for name in names[_MAX_NAMES:]):
        listed.append(f"others={others}")
    return ", ".join(listed) or None


def _omitted_names(part: Part) -> Iterator[str]:
    layout = LAYOUTS[part.kind]
    if not layout.in_xml:
        yield f"{layout.noun}s"
        return
    yield from (entry.name[:30] for entry in part.entries if not entry.in_xml)
    for child in part.parts:
        yield from _omitted_names(child)
