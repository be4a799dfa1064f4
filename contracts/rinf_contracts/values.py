"""Parses submitted numbers, dates and positions. Each parser returns None for unreadable or ambiguous text."""

import re
from collections.abc import Iterable
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from rinf_contracts.network import Entry, Kind, Part

_NUMBER = re.compile(r"[+-]?(?:\d{1,15}(?:[.,]\d*)?|[.,]\d+)", re.ASCII)
_MAX_DECIMALS = 30
"""Nearer to zero, a quotient can overflow and a product underflow, which is an error in PostgreSQL's geometry."""
_YEAR_FIRST = re.compile(
    r"(\d{4})([-/.]?) ?(\d\d?)\2 ?(\d\d?)\.?(?:[T ]\d\d?:\d\d(?::\d\d(?:\.\d+)?)?)?(?:Z|[+-]\d\d:?\d\d)?",
    re.ASCII,
)
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4})\.?(?: \d\d?:\d\d(?::\d\d)?)?", re.ASCII)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_DAY_MONTH_NAME = re.compile(r"(?P<day>\d\d?)[-. ]+(?P<month>[a-z]{3})[a-z]*[-., ]+(?P<year>\d{4})", re.ASCII)
_MONTH_NAME_DAY = re.compile(r"(?P<month>[a-z]{3})[a-z]*[. ]+(?P<day>\d\d?)[, ]+(?P<year>\d{4})", re.ASCII)


@lru_cache(maxsize=65536)
def read_number(text: str | None) -> float | None:
    """Parse a number with an optional sign, leading zeros, and a decimal point or comma."""
    cleaned = (text or "").strip().replace("−", "-")
    return round(float(cleaned.replace(",", ".")), _MAX_DECIMALS) if _NUMBER.fullmatch(cleaned) else None


@lru_cache(maxsize=8192)
def possible_dates(text: str) -> tuple[date, ...]:
    """Return every date that the text can mean: two for 01/02/2024, and none if it is not a date."""
    text = text.strip()
    readings: list[tuple[int, int, int]] = []
    if (match := _YEAR_FIRST.fullmatch(text)) and (match[2] or len(match[3] + match[4]) == 4):
        readings = [(int(match[1]), int(match[3]), int(match[4]))]
    elif match := _YEAR_LAST.fullmatch(text):
        readings = [(int(match[4]), int(match[3]), int(match[1]))]
        if match[2] == "/":  # Only with slashes does anyone write the month first.
            readings.append((int(match[4]), int(match[1]), int(match[3])))
    elif (match := _DAY_MONTH_NAME.fullmatch(text.lower()) or _MONTH_NAME_DAY.fullmatch(text.lower())) and (
        match["month"] in _MONTHS
    ):
        readings = [(int(match["year"]), _MONTHS.index(match["month"]) + 1, int(match["day"]))]
    return tuple(dict.fromkeys(day for reading in readings if (day := _date_or_none(*reading))))


def _date_or_none(year: int, month: int, day: int) -> date | None:
    try:
        return date(year, month, day)
    except ValueError:
        return None


def read_date(text: str | None) -> date | None:
    days = possible_dates(text) if text else ()
    return days[0] if len(days) == 1 else None


class Period(NamedTuple):
    """Days of validity, both ends included. It is empty when it ends before it starts."""

    first: date = date.min
    last: date = date.max

    @property
    def is_empty(self) -> bool:
        return self.last < self.first

    def covers(self, day: date) -> bool:
        return self.first <= day <= self.last

    def within(self, other: "Period") -> "Period":
        return Period(max(self.first, other.first), min(self.last, other.last))

    def overlaps(self, other: "Period") -> bool:
        return not self.within(other).is_empty


def joined(periods: Iterable[Period]) -> tuple[Period, ...]:
    """Sort periods, and merge those that touch or overlap."""
    result: list[Period] = []
    for period in sorted(periods):
        if (
            result
            and not (period.is_empty or result[-1].is_empty)
            and (period.first - result[-1].last).days <= 1
        ):
            result[-1] = Period(result[-1].first, max(result[-1].last, period.last))
        else:
            result.append(period)
    return tuple(result)


def validity(part: Part) -> Period:
    """Return a part's period of validity. A date that is absent or unreadable sets no bound."""
    return Period(read_date(part.valid_from) or date.min, read_date(part.valid_until) or date.max)


def days_in_force(element: Part) -> list[Period]:
    """Return the element's periods. A section is in force when it and one of its tracks are valid."""
    own = validity(element)
    tracks = [part for part in element.parts if part.kind is Kind.SECTION_TRACK]
    return list({own.within(validity(track)) for track in tracks}) or [own]


def member_state(headers: Iterable[Part]) -> str | None:
    """Return the country that a dataset's header names, in capitals."""
    for header in headers:
        if state := header.field("MemberStateCode"):
            return (state.attribute("Code") or "").strip().upper() or None
    return None


class Position(NamedTuple):
    latitude: float
    longitude: float


def read_position(entry: Entry | None) -> Position | None:
    if entry is None:
        return None
    latitude, longitude = read_number(entry.attribute("Latitude")), read_number(entry.attribute("Longitude"))
    if latitude is None or longitude is None or abs(latitude) > 90 or abs(longitude) > 180:
        return None
    return Position(latitude, longitude)
