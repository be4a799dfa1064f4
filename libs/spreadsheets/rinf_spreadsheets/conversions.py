"""Recognises an ID in the number or date that a spreadsheet has made of it."""

import re
from collections import Counter
from collections.abc import Collection
from decimal import Decimal

from rinf_contracts.values import possible_dates

_NUMBER = re.compile(r"[+-]?(?:[0-9]{1,30}(?:[.,][0-9]{0,30})?|[.,][0-9]{1,30})(?:[eE][+-]?[0-9]{1,2})?")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,' \xa0\u202f])[0-9]{3}(?:\1[0-9]{3}){0,8}")
_LIKE_A_DATE = re.compile(r"([0-9]{1,4})([-/.])([0-9]{1,4})(?:\2([0-9]{1,4}))?\.?")
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_WITH_MONTH = re.compile(r"([0-9]{1,2})\.?[- ]([a-z]{3})\.?|([a-z]{3})\.?[- ]([0-9]{2}|[0-9]{4})")
_SHORT_YEAR = re.compile(r"([0-9]{1,2}([./])[0-9]{1,2}\2)([0-9]{2})")


def may_become(typed: str, saved: str) -> bool:
    """Return whether a spreadsheet, in some locale and cell format, may save `typed` as `saved`."""
    typed, saved = typed.strip(), saved.strip()
    # A zero at the end of a fraction was typed: 1.10 is another track than 1.1.
    same = [
        number for number in _numbers(typed) & _numbers(saved) if number == int(number) or saved[-1] != "0"
    ]
    return bool(same) or _fields(typed) in _fields_of_date(saved)


def may_round_to(typed: str, saved: str) -> bool:
    """Return whether `saved` is scientific notation with too few digits to tell `typed` from other numbers."""
    if "e" not in saved.lower() or not _NUMBER.fullmatch(saved):
        return False
    shown = Decimal(saved.replace(",", "."))
    half_step = Decimal(5).scaleb(int(shown.as_tuple().exponent) - 1)
    return any(abs(number - shown) <= half_step for number in _numbers(typed.strip()))


def whole_number(text: str) -> str:
    """Return `1.0`, `1,00` or `1E+03` as plain digits, and any other text as it is."""
    number = Decimal(text.replace(",", ".")) if _NUMBER.fullmatch(text) else None
    return str(int(number)) if number is not None and number == int(number) else text


def lost_spellings(ids: Collection[str]) -> set[str]:
    """Return the IDs that a spreadsheet would turn into another of them, such as `01` beside `1`."""
    numbers = {id: Decimal(id.replace(",", ".")) for id in ids if _NUMBER.fullmatch(id)}
    uses = Counter(numbers.values())
    return {
        id for id, number in numbers.items() if uses[number] > 1 and id != format(number.normalize(), "f")
    }


def _numbers(text: str) -> set[Decimal]:
    """Return each number that a text can mean: `1,000` is one or a thousand."""
    numbers = {Decimal(text.replace(",", "."))} if _NUMBER.fullmatch(text) else set()
    if grouped := _GROUPED.fullmatch(text):
        numbers.add(Decimal(text.replace(grouped[1], "")))
    return numbers


def _fields(text: str) -> tuple[int, ...]:
    """Return the numbers of `1/2` or `1.2.3`, sorted: which of them is the day depends on the locale."""
    match = _LIKE_A_DATE.fullmatch(text)
    return tuple(sorted(int(number) for number in match.group(1, 3, 4) if number)) if match else ()


def _fields_of_date(text: str) -> set[tuple[int, ...]]:
    """Return each group of numbers that a spreadsheet completes to this date."""
    groups: list[tuple[int, ...]] = []
    if (named := _WITH_MONTH.fullmatch(text.lower())) and (month := named[2] or named[3]) in _MONTHS:
        groups.append((_MONTHS.index(month) + 1, int(named[1] or named[4])))
    short = _SHORT_YEAR.fullmatch(text)
    for day in possible_dates(f"{short[1]}20{short[3]}" if short else text):
        groups.append((day.day, day.month))
        for year in (day.year, day.year % 100):
            groups += [(day.day, day.month, year), *([(day.month, year)] if day.day == 1 else [])]
    return {tuple(sorted(group)) for group in groups}
