"""Writes elements in the JSON format, which holds everything that the register does."""

from collections.abc import Iterable, Iterator
from itertools import groupby

import msgspec

from rinf_contracts.json_format import Subsets, part_to_json
from rinf_contracts.network import Kind, Part
from rinf_query.api.datasets.exports.blocks import in_blocks

_LIST_KEYS = {Kind.OPERATIONAL_POINT: b"operational_points", Kind.SECTION: b"sections"}


def write_json(header: Part, elements: Iterable[Part]) -> Iterator[bytes]:
    """Write a dataset as JSON. `elements` must be grouped by kind."""
    return in_blocks(_pieces(header, elements))


def _pieces(header: Part, elements: Iterable[Part]) -> Iterator[bytes]:
    subsets = Subsets(header.parts)
    opening = _indented(part_to_json(header)).removesuffix(b"}").rstrip()
    yield opening
    comma = b"" if opening == b"{" else b","
    unwritten = dict(_LIST_KEYS)
    for kind, group in groupby(elements, key=lambda element: element.kind):
        yield b'%s\n  "%s": [' % (comma, unwritten.pop(kind))
        for index, element in enumerate(group):
            text = b"\n" + _indented(part_to_json(element, subsets))
            yield (b"," if index else b"") + text.replace(b"\n", b"\n    ")
        yield b"\n  ]"
        comma = b","
    for key in unwritten.values():
        yield b'%s\n  "%s": []' % (comma, key)
        comma = b","
    yield b"\n}\n"


def _indented(written: object) -> bytes:
    return msgspec.json.format(msgspec.json.encode(written), indent=2)
