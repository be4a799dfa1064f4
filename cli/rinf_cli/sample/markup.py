"""The pieces of RINF XML that sections of line and operational points share.

Text is put together by hand, for speed. No invented value holds a character that needs escaping.
"""

from collections.abc import Mapping
from functools import lru_cache

# A value of None is written as not applicable; a tuple repeats the parameter.
Values = Mapping[str, str | int | tuple[str, ...] | None]

VALIDITY = 'ValidityDateStart="2020-01-01" ValidityDateEnd="2099-12-31"'


def field(tag: str, value: str | int) -> str:
    return f'<{tag} Value="{value}"/>\n'


def element(tag: str, *content: str) -> str:
    return f"<{tag} {VALIDITY}>\n{''.join(content)}</{tag}>\n"


def parameters(tag: str, values: Values, *, set_name: str = "") -> str:
    return "".join([_entries(tag, name, value, set_name) for name, value in values.items()])


def kilometres(metres: int) -> str:
    return f"{metres // 1000}.{metres % 1000:03}"


def yes_or_no(answer: bool) -> str:
    return "Y" if answer else "N"


def only_if(applicable: bool, values: Values) -> Values:
    """Return the values, or the same parameters marked as not applicable."""
    return values if applicable else dict.fromkeys(values)


@lru_cache(maxsize=8192)
def _entries(tag: str, name: str, value: str | int | tuple[str, ...] | None, set_name: str) -> str:
    tail = f' Set="{set_name}"/>\n' if set_name else "/>\n"
    if value is None or value == ():
        return f'<{tag} ID="{name}" IsApplicable="N"{tail}'
    each = value if isinstance(value, tuple) else (value,)
    return "".join(f'<{tag} ID="{name}" IsApplicable="Y" Value="{one}"{tail}' for one in each)
