"""Divides the text of coded restrictions into entries, each with its code, its title and its value."""

import re
from collections.abc import Iterator
from typing import NamedTuple

_LEADING_CODE = re.compile(
    r"(?:code|[\s(\[*•\N{EN DASH}-])*+(?P<number>\d(?:\.\d+)*+)(?!\d)[\s.)\]=\N{EN DASH}-]*", re.IGNORECASE
)
_LATER_CODE = re.compile(r"(?<=[\s;,|/])[1-5]\.[1-7](?:\.[1-9]\d*|\.0\d+)*+(?=\.?(?:[\s:;,)=]|$))")
_END_OF_ENTRY = re.compile(r"([;,|/.\d]|\bm|km/h|\b(and|et|und))\s*$", re.IGNORECASE)
_TRAILING = re.compile(r"(?:[\s;,|/]|\b(?:and|et|und)\b){1,20}$", re.IGNORECASE)
_CLASS_B_CODE = re.compile(r"2\.5\.[12](?=\.|\d\d$|$)")
"""The only codes with three parts. Their lists are numbered from 2.5.101 and from 2.5.201."""


class Entry(NamedTuple):
    text: str
    code: str = ""
    choice: str = ""
    """What the number has beyond the code: a figure as in `1.1.160`, or a place in a list as in `2.2.4`."""
    title: str = ""
    value: str | None = None
    """What follows a colon."""


def entries_in(text: str) -> Iterator[Entry]:
    start, code = 0, _entry(text).code
    for later in _LATER_CODE.finditer(text):
        own, choice = _divided(later[0])
        before, after = text[max(start, later.start() - 20) : later.start()], text[later.end() :][:4]
        # In `2.2 Wheelset gauge: 2.2.4 Gauge 1435`, the second number is the value of the first.
        is_value = bool(choice) and own[:3] == code[:3] and not own.startswith("1.")
        is_figure = not (_END_OF_ENTRY.search(before) or after.lstrip(". ")[:1].isupper())
        if not (is_value or is_figure) and any(map(str.isalnum, before)):
            yield _entry(_TRAILING.sub("", text[start : later.start()]))
            start, code = later.start(), own
    yield _entry(text[start:])


def _entry(text: str) -> Entry:
    if not (leading := _LEADING_CODE.match(text)):
        return Entry(text)
    title, colon, value = text[leading.end() :].partition(":")
    return Entry(text, *_divided(leading["number"]), title.strip(), value.strip() if colon else None)


def _divided(number: str) -> tuple[str, str]:
    class_b = _CLASS_B_CODE.match(number)
    code = class_b[0] if class_b else ".".join(number.split(".")[:2])
    return code, number[len(code) :].lstrip(".")
