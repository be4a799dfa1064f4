"""What the rows of a balise list say, before they are placed in a layout."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

from rinf_etcs.balise_list.columns import COLUMNS
from rinf_spreadsheets import Row, is_workbook, read_rows

_UNPACKED_BYTES = 50 * 1024 * 1024
_CZECH_PAGES = ("cp1250", "iso8859-2", "cp852")
_CZECH_LETTERS = frozenset("áčďéěíňóřšťúůýžÁČĎÉĚÍŇÓŘŠŤÚŮÝŽâäôöü–—„“°§±×…\N{NO-BREAK SPACE}")
_MOST_STRANGE = 0.25
_WHOLE = re.compile(r"(-?\d{1,9})(?:[.,]0{1,2})?")
_IDENTITY = re.compile(r"(?:(?:nid_?)?bg[_-]?)?(?:(\d{1,4})[-–/_:](?=\d))?(.+)", re.IGNORECASE)
_DECIMAL = re.compile(r"[+-]?\d{1,7}(?:[.,]\d{1,20})?(?:e[+-]?0?\d)?")
_KM_PLUS_METRES = re.compile(r"(\d{1,4})\+(\d{3}(?:[.,]\d{1,6})?)")
_TOTAL = re.compile(r"(?:celkem|součet|počet|total|sum|count)\b", re.IGNORECASE)
_FEWEST_NUMBERED = 5
_NOTHING = ("-", "--", "---", "–", "—", "n/a")
_ANSWERS = {
    **dict.fromkeys(("yes", "y", "true", "1", "x", "ano", "a", "pravda"), True),
    **dict.fromkeys(("no", "n", "false", "0", "ne", "nepravda"), False),
}


class Entry(NamedTuple):
    nid_bg: int
    nid_c: int | None
    position: int | None
    """N_PIG, in a list with a row for each balise."""
    owner: str | None
    """The name of its station or section."""
    track: str
    km: float | None
    at_m: float | None
    facts: tuple[tuple[str, object], ...]
    """Other fields of the group, where the row fills them in."""


def rows_of(content: bytes) -> Iterator[Row]:
    """Without the units, subheadings and totals between them. Raises `SheetFault`."""
    for row in read_rows(_from_czech_code_page(content), COLUMNS, most_bytes=_UNPACKED_BYTES):
        figures = "".join(str(row.cells.get(column, "")) for column in ("NID_BG", "track", "km", "at_m"))
        is_data = any(map(str.isdigit, figures)) and (len(row.cells) > 1 or figures.isdigit())
        if is_data and not _is_aside(row):
            yield row


def _is_aside(row: Row) -> bool:
    """A total, or the numbers of the columns that official tables have under their headings."""
    cells = [str(cell) for cell in row.cells.values()]
    if not row.cells.keys() & {"km", "at_m"}:
        return any(_TOTAL.match(cell) for cell in cells)
    if len(cells) < _FEWEST_NUMBERED or not all(re.fullmatch(r"[0-9]{1,2}", cell) for cell in cells):
        return False
    return all(int(left) < int(right) for left, right in pairwise(cells))


def entry_of(row: Row) -> Entry:
    """Raises `SheetFault`."""
    (nid_c, nid_bg), track = _identity(row), _text(row, "track")
    km, at_m = _decimal(row, "km"), _decimal(row, "at_m")
    if nid_bg is None or track is None or (km is None and at_m is None):
        column = "NID_BG" if nid_bg is None else "track" if track is None else "km"
        raise row.fault(f"The group has no {column}. Fill it in, under a column headed {column!r}.")
    near = ", ".join(filter(None, (_text(row, column) for column in ("near", "signal", "switch"))))
    facts = {
        "fastening": _text(row, "fastening"),
        "near": near or None,
        "balises": _whole(row, "balises", 1, 8),
        "duplicated": _answer(row, "duplicated"),
        "ice_protection": _answer(row, "ice_protection"),
    }
    stated = tuple((name, value) for name, value in facts.items() if value is not None)
    owner = _text(row, "station") or _text(row, "section")
    return Entry(nid_bg, nid_c, _whole(row, "N_PIG", 0, 8), owner, track, km, at_m, stated)


def one_for_each_group(entries: list[tuple[Row, Entry]]) -> Iterator[tuple[Row, Entry]]:
    """Where each balise has a row (3.2.6), the first of a group gives its place, and the rows its size."""
    positions: dict[tuple[int | None, int], set[int]] = defaultdict(set)
    for _, entry in entries:
        if entry.position is not None:
            positions[entry.nid_c, entry.nid_bg].add(entry.position)
    for row, entry in entries:
        if entry.position is None:
            yield row, entry
        elif entry.position == min(listed := positions[entry.nid_c, entry.nid_bg]):
            yield row, entry._replace(facts=(("balises", len(listed)), *entry.facts))


def _from_czech_code_page(content: bytes) -> bytes:
    """Czech Excel saves CSV in a code page. It is the one in which clearly the most letters are Czech."""
    with suppress(UnicodeDecodeError):
        content.decode()
        return content
    if b"\x00" in content or is_workbook(content):
        return content
    readings = {content.decode(page, errors="replace") for page in _CZECH_PAGES}
    best, *others = sorted(readings, key=_strangeness)
    is_clear = all(_strangeness(other) > _strangeness(best) for other in others)
    return best.encode() if is_clear and _strangeness(best) <= _MOST_STRANGE else content


def _strangeness(text: str) -> float:
    """Of the different characters beyond ASCII, the share that Czech does not use."""
    beyond = {each for each in set(text) if not each.isascii()}
    return len(beyond - _CZECH_LETTERS) / len(beyond)


def _identity(row: Row) -> tuple[int | None, int | None]:
    """NID_C and NID_BG, which one cell may hold as `513-101`. Their ranges are left to the check."""
    nid_c, text = _text(row, "NID_C"), _text(row, "NID_BG")
    if nid_c and not _WHOLE.fullmatch(nid_c):
        raise row.fault(f"The NID_C is {nid_c[:60]!r}. Write a whole number from 0 to 1023.")
    stated = int(re.split("[.,]", nid_c)[0]) if nid_c else None
    if text is None:
        return stated, None
    parts = _IDENTITY.fullmatch(text.replace(" ", ""))
    if not parts or not (number := _WHOLE.fullmatch(parts[2])):
        raise row.fault(f"The NID_BG is {text[:60]!r}. Write a whole number from 0 to 16382.")
    if parts[1] and stated not in (None, int(parts[1])):
        raise row.fault(f"The NID_BG {text!r} begins with another NID_C than {stated}. Correct one of them.")
    return int(parts[1]) if parts[1] else stated, int(number[1])


def _text(row: Row, column: str) -> str | None:
    text = " ".join((row.text(column) or "").split())
    return text if text and text.casefold() not in _NOTHING else None


def _whole(row: Row, column: str, least: int, most: int) -> int | None:
    if (text := _text(row, column)) is None:
        return None
    match = _WHOLE.fullmatch(text.replace(" ", ""))
    if not match or not least <= int(match[1]) <= most:
        raise row.fault(f"The {column} is {text[:60]!r}. Write a whole number from {least} to {most}.")
    return int(match[1])


def _decimal(row: Row, column: str) -> float | None:
    if (text := _text(row, column)) is None:
        return None
    unit, sample = ("km", "35,200 or 35.200") if column == "km" else ("m", "1250,5 or 1250.5")
    number = (
        text.lower().replace(" ", "").replace("\N{MINUS SIGN}", "-").removeprefix(unit).removesuffix(unit)
    )
    if column == "km" and (match := _KM_PLUS_METRES.fullmatch(number)):
        return int(match[1]) + float(match[2].replace(",", ".")) / 1000
    if not _DECIMAL.fullmatch(number):
        raise row.fault(f"The {column} {text[:60]!r} is no number. Write it like {sample}.")
    return float(number.replace(",", "."))


def _answer(row: Row, column: str) -> bool | None:
    if (text := _text(row, column)) is None:
        return None
    if text.casefold() not in _ANSWERS:
        raise row.fault(f"The {column} is {text[:60]!r}. Write yes or no, or ano or ne.")
    return _ANSWERS[text.casefold()]
