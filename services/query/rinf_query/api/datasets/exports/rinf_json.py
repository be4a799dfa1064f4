"""Writes elements in the JSON format, which holds everything that the register does."""

from collections.abc import Iterable, Iterator
from itertools import groupby

import msgspec

from rinf_contracts.json_format import Subsets, part_to_json
from rinf_contracts.json_format.shapes import ELEMENT_LISTS
from rinf_contracts.network import Kind, Part
from rinf_query.api.datasets.exports.blocks import in_blocks

_ALWAYS_LISTED = (Kind.OPERATIONAL_POINT, Kind.SECTION)


def write_json(header: Part, elements: Iterable[Part]) -> Iterator[bytes]:
    """Write a dataset as JSON. `elements` must be grouped by kind."""
    return in_blocks(_pieces(header, elements))


def _pieces(header: Part, elements: Iterable[Part]) -> Iterator[bytes]:
    subsets = Subsets(header.parts)
    opening = _indented(part_to_json(header)).removesuffix(b"}").rstrip()
    yield opening
    comma = b"" if opening == b"{" else b","
    unwritten = dict.fromkeys(_ALWAYS_LISTED)
    for kind, group in groupby(elements, key=lambda element: element.kind):
        unwritten.pop(kind, None)
        yield b'%s\n  "%s": [' % (comma, ELEMENT_LISTS[kind].encode())
        for index, element in enumerate(group):
            text = b"\n" + _indented(part_to_json(element, subsets))
            yield (b"," if index else b"") + text.replace(b"\n", b"\n    ")
        yield b"\n  ]"
        comma = b","
    for kind in unwritten:
        yield b'%s\n  "%s": []' % (comma, ELEMENT_LISTS[kind].encode())
        comma = b","
    yield b"\n}\n"


def _indented(written: object) -> bytes:
    return msgspec.json.format(msgspec.json.encode(written), indent=2)
