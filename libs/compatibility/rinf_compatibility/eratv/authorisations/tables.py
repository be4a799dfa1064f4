"""The keywords of data/authorisations.toml, and the names of data/countries.toml."""

import re
import unicodedata

from msgspec import Struct, convert

from rinf_compatibility.rows import ROWS, load_toml
from rinf_compatibility.rules.authorisation import RUNNING
from rinf_contracts.vehicles import iso_country


class _Tables(Struct, frozen=True, forbid_unknown_fields=True):
    class_b_families: dict[str, tuple[str, ...]]
    rows: dict[str, str]


def _folded(name: str) -> str:
    """Return a name's letters, without case, accents or an English article."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name.casefold().removeprefix("the "))))


_TABLES = convert(load_toml("authorisations"), _Tables)
_NAMES = convert(load_toml("countries"), dict[str, tuple[str, ...]])
_CODES = {_folded(name): code for code, names in _NAMES.items() for name in names}
_CODE_AND_NAME = re.compile(
    r"(?P<code>[A-Z]{2}) ?\((?P<name>[^()]*)\)|(?P<long>[^()]*?) ?\((?P<short>[A-Z]{2})\)"
)
ROW_NUMBERS = {row.id: row.number for row in ROWS}
CLASS_B_FAMILIES = _TABLES.class_b_families


def country_named(text: str) -> str | None:
    """Return the code for `DE`, `Deutschland`, `DE(Germany)` or `België / Belgique`. With more, it is a part of one."""
    text = text.strip()
    if re.fullmatch("[A-Z]{2}", text):
        return iso_country(text)
    if both := _CODE_AND_NAME.fullmatch(text):
        code = iso_country(both["code"] or both["short"])
        is_named = country_named(both["name"] or both["long"] or "") == code
        return code if is_named or code not in _NAMES else None
    codes = {_CODES.get(_folded(name.strip())) for name in re.split(r"[/(]", text)}
    return codes.pop() if len(codes) == 1 else None


def row_for(text: str) -> int:
    found = (id for id, pattern in _TABLES.rows.items() if re.search(pattern, text, re.IGNORECASE))
    return ROW_NUMBERS[next(found, RUNNING.id)]
