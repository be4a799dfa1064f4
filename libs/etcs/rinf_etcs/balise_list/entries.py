"""Parses the rows of a balise list, before they are placed in a layout."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

from rinf_etcs.balise_list.columns import COLUMNS
from rinf_spreadsheets import SheetRow, is_workbook, read_rows

_MAX_UNPACKED_BYTES = 50 * 1024 * 1024
_CZECH_PAGES = ("cp1250", "iso8859-2", "cp852")
_CZECH_LETTERS = frozenset("áčďéěíňóřšťúůýžÁČĎÉĚÍŇÓŘŠŤÚŮÝŽâäôöü–—„“°§±×…\N{NO-BREAK SPACE}")
_MAX_NON_CZECH = 0.25
_INTEGER = re.compile(r"(-?\d{1,9})(?:[.,]0{1,2})?")
_IDENTITY = re.compile(r"(?:(?:nid_?)?bg[_-]?)?(?:(\d{1,4})[-–/_:](?=\d))?(.+)", re.IGNORECASE)
_DECIMAL = re.compile(r"[+-]?\d{1,7}(?:[.,]\d{1,20})?(?:e[+-]?0?\d)?")
_KM_PLUS_METRES = re.compile(r"(\d{1,4})\+(\d{3}(?:[.,]\d{1,6})?)")
_TOTAL = re.compile(r"(?:celkem|součet|počet|total|sum|count)\b", re.IGNORECASE)
_MIN_NUMBERED_COLUMNS = 5
_PLACEHOLDERS = ("-", "--", "---", "–", "—", "n/a")
_BOOLEANS = {
    **dict.fromkeys(("yes", "y", "true", "1", "x", "ano", "a", "pravda"), True),
    **dict.fromkeys(("no", "n", "false", "0", "ne", "nepravda"), False),
}


class BaliseRow(NamedTuple):
    nid_bg: int
    nid_c: int | None
    position: int | None
    """N_PIG, in a list with a row for each balise."""
    owner: str | None
    """The name of its station or section."""
    track: str
    km: float | None
    at_m: float | None
    fields: tuple[tuple[str, object], ...]
    """The other fields of the group that the row fills in."""


def read_data_rows(content: bytes) -> Iterator[SheetRow]:
    """Yield the data rows, skipping units, subheadings and totals."""
    for row in read_rows(_from_czech_code_page(content), COLUMNS, max_bytes=_MAX_UNPACKED_BYTES):
        figures = "".join(str(row.cells.get(column, "")) for column in ("NID_BG", "track", "km", "at_m"))
        is_data = any(map(str.isdigit, figures)) and (len(row.cells) > 1 or figures.isdigit())
        if is_data and not _is_total_or_numbering(row):
            yield row


def _is_total_or_numbering(row: SheetRow) -> bool:
    """Return whether the row is a total, or the column numbers that official tables have under their headings."""
    cells = [str(cell) for cell in row.cells.values()]
    if not row.cells.keys() & {"km", "at_m"}:
        return any(_TOTAL.match(cell) for cell in cells)
    if len(cells) < _MIN_NUMBERED_COLUMNS or not all(re.fullmatch(r"[0-9]{1,2}", cell) for cell in cells):
        return False
    return all(int(left) < int(right) for left, right in pairwise(cells))


def parse_row(row: SheetRow) -> BaliseRow:
    (nid_c, nid_bg), track = _identity(row), _text(row, "track")
    km, at_m = _decimal(row, "km"), _decimal(row, "at_m")
    if nid_bg is None or track is None or (km is None and at_m is None):
        column = "NID_BG" if nid_bg is None else "track" if track is None else "km"
        raise row.error(f"The group has no {column}. Fill it in, under a column headed {column!r}.")
    near = ", ".join(filter(None, (_text(row, column) for column in ("near", "signal", "switch"))))
    fields = {
        "fastening": _text(row, "fastening"),
        "near": near or None,
        "balises": _integer(row, "balises", 1, 8),
        "duplicated": _boolean(row, "duplicated"),
        "ice_protection": _boolean(row, "ice_protection"),
    }
    stated = tuple((name, value) for name, value in fields.items() if value is not None)
    owner = _text(row, "station") or _text(row, "section")
    return BaliseRow(nid_bg, nid_c, _integer(row, "N_PIG", 0, 8), owner, track, km, at_m, stated)


def one_row_per_group(entries: list[tuple[SheetRow, BaliseRow]]) -> Iterator[tuple[SheetRow, BaliseRow]]:
    """Reduce a list with a row for each balise (3.2.6) to each group's first row, counting the rows as its size."""
    positions: dict[tuple[int | None, int], set[int]] = defaultdict(set)
    for _, entry in entries:
        if entry.position is not None:
            positions[entry.nid_c, entry.nid_bg].add(entry.position)
    for row, entry in entries:
        if entry.position is None:
            yield row, entry
        elif entry.position == min(listed := positions[entry.nid_c, entry.nid_bg]):
            yield row, entry._replace(fields=(("balises", len(listed)), *entry.fields))


def _from_czech_code_page(content: bytes) -> bytes:
    """Convert Czech Excel's CSV to UTF-8, from the code page that clearly gives the most Czech letters."""
    with suppress(UnicodeDecodeError):
        content.decode()
        return content
    if b"\x00" in content or is_workbook(content):
        return content
    readings = {content.decode(page, errors="replace") for page in _CZECH_PAGES}
    best, *others = sorted(readings, key=_non_czech_share)
    is_clear = all(_non_czech_share(other) > _non_czech_share(best) for other in others)
    return best.encode() if is_clear and _non_czech_share(best) <= _MAX_NON_CZECH else content


def _non_czech_share(text: str) -> float:
    """Return the share of the distinct non-ASCII characters that Czech does not use."""
    beyond = {each for each in set(text) if not each.isascii()}
    return len(beyond - _CZECH_LETTERS) / len(beyond)


def _identity(row: SheetRow) -> tuple[int | None, int | None]:
    """Return NID_C and NID_BG, which one cell may hold as `513-101`. A rule checks their ranges later."""
    nid_c, text = _text(row, "NID_C"), _text(row, "NID_BG")
    if nid_c and not _INTEGER.fullmatch(nid_c):
        raise row.error(f"The NID_C is {nid_c[:60]!r}. Write a whole number from 0 to 1023.")
    stated = int(re.split("[.,]", nid_c)[0]) if nid_c else None
    if text is None:
        return stated, None
    parts = _IDENTITY.fullmatch(text.replace(" ", ""))
    if not parts or not (number := _INTEGER.fullmatch(parts[2])):
        raise row.error(f"The NID_BG is {text[:60]!r}. Write a whole number from 0 to 16382.")
    if parts[1] and stated not in (None, int(parts[1])):
        raise row.error(f"The NID_BG {text!r} begins with another NID_C than {stated}. Correct one of them.")
    return int(parts[1]) if parts[1] else stated, int(number[1])


def _text(row: SheetRow, column: str) -> str | None:
    text = " ".join((row.text(column) or "").split())
    return text if text and text.casefold() not in _PLACEHOLDERS else None


def _integer(row: SheetRow, column: str, minimum: int, maximum: int) -> int | None:
    if (text := _text(row, column)) is None:
        return None
    match = _INTEGER.fullmatch(text.replace(" ", ""))
    if not match or not minimum <= int(match[1]) <= maximum:
        raise row.error(f"The {column} is {text[:60]!r}. Write a whole number from {minimum} to {maximum}.")
    return int(match[1])


def _decimal(row: SheetRow, column: str) -> float | None:
    if (text := _text(row, column)) is None:
        return None
    unit, sample = ("km", "35,200 or 35.200") if column == "km" else ("m", "1250,5 or 1250.5")
    compact = text.lower().replace(" ", "").replace("\N{MINUS SIGN}", "-")
    number = compact.removeprefix(unit).removesuffix(unit)
    if column == "km" and (match := _KM_PLUS_METRES.fullmatch(number)):
        return int(match[1]) + float(match[2].replace(",", ".")) / 1000
    if not _DECIMAL.fullmatch(number):
        raise row.error(f"The {column} {text[:60]!r} is no number. Write it like {sample}.")
    return float(number.replace(",", "."))


def _boolean(row: SheetRow, column: str) -> bool | None:
    if (text := _text(row, column)) is None:
        return None
    if text.casefold() not in _BOOLEANS:
        raise row.error(f"The {column} is {text[:60]!r}. Write yes or no, or ano or ne.")
    return _BOOLEANS[text.casefold()]
