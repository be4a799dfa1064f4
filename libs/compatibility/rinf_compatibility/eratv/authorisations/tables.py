"""The names and keywords of data/authorisations.toml."""

import re

from msgspec import Struct, convert

from rinf_compatibility.rows import ROWS, load_toml
from rinf_compatibility.rules.authorisation import RUNNING
from rinf_contracts.vehicles import iso_country


class _Tables(Struct, frozen=True, forbid_unknown_fields=True):
    class_b_families: dict[str, tuple[str, ...]]
    rows: dict[str, str]
    countries: dict[str, tuple[str, ...]]


_TABLES = convert(load_toml("authorisations"), _Tables)
_CODES = {name.casefold(): code for code, names in _TABLES.countries.items() for name in names}
_CODE_AND_NAME = re.compile(
    r"(?P<code>[A-Z]{2}) ?\((?P<name>[^()]*)\)|(?P<long>[^()]*?) ?\((?P<short>[A-Z]{2})\)"
)
ROW_NUMBERS = {row.id: row.number for row in ROWS}
CLASS_B_FAMILIES = _TABLES.class_b_families


def country_named(text: str) -> str | None:
    """Return the code for `DE`, `Germany`, `DE(Germany)` or `Germany(DE)`. With anything more, it is a part of one."""
    text = text.strip()
    if re.fullmatch("[A-Z]{2}", text):
        return iso_country(text)
    if both := _CODE_AND_NAME.fullmatch(text):
        code = iso_country(both["code"] or both["short"])
        is_named = country_named(both["name"] or both["long"] or "") == code
        return code if is_named or code not in _TABLES.countries else None
    return _CODES.get(text.casefold().removeprefix("the "))


def row_for(text: str) -> int:
    found = (id for id, pattern in _TABLES.rows.items() if re.search(pattern, text, re.IGNORECASE))
    return ROW_NUMBERS[next(found, RUNNING.id)]
