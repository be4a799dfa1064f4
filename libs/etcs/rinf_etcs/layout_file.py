"""Reads and writes the file of a layout."""

import json
from collections import Counter
from collections.abc import Sequence
from difflib import get_close_matches
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from rinf_contracts import limits
from rinf_contracts.etcs import MAX_LAYOUT_BYTES, Layout
from rinf_spreadsheets.file_kinds import LAYOUT, kind_of, unpacked_head
from rinf_spreadsheets.text_encoding import detect_encoding

_MAX_ERRORS_SHOWN = 10
_MAX_ERRORS_READ = 10_000
_MAX_ITEMS = 200_000
"""In all lists together. Two bytes make an item, whose errors take a kilobyte of memory."""
_EXAMPLE_HINT = "`rinf etcs example` prints a layout to start from."


class UnusableFileError(ValueError):
    """A file cannot be used. Each of the `faults` gives a place, the cause and the fix."""

    def __init__(self, *faults: str, total: int | None = None) -> None:
        rest = (total or len(faults)) - _MAX_ERRORS_SHOWN
        self.faults = [*faults[:_MAX_ERRORS_SHOWN], *([f"And {rest:,} more."] if rest > 0 else [])]
        super().__init__(" ".join(self.faults))


def read_layout(content: bytes) -> Layout:
    """Parse and validate a layout file, or raise `UnusableFileError`."""
    try:
        return _read(content)
    except UnusableFileError as error:
        kind = kind_of(unpacked_head(content))
        if kind is None or kind is LAYOUT:
            raise
        raise UnusableFileError(kind.in_place_of("an ETCS layout")) from error


def _read(content: bytes) -> Layout:
    require_within_limit(content)
    data = _parse_json(_decode(content))
    if not isinstance(data, dict):
        raise UnusableFileError(f"A layout is one JSON object, in braces. {_EXAMPLE_HINT}")
    data.pop("$schema", None)
    try:
        return Layout.model_validate(data)
    except ValidationError as error:
        if (total := error.error_count()) > _MAX_ERRORS_READ:
            raise UnusableFileError(
                f"The file has {total:,} faults. Check the program that wrote it. {_EXAMPLE_HINT}"
            ) from error
        shown = error.errors(include_url=False)[:_MAX_ERRORS_SHOWN]
        raise UnusableFileError(*(_describe_error(each, data) for each in shown), total=total) from error


def layout_text(layout: Layout) -> str:
    """Return the layout as JSON with one object on each line, without the defaults that were never stated."""

    def member(name: str, value: object) -> str:
        if isinstance(value, list) and value:
            return f'  "{name}": [\n' + ",\n".join(f"    {_compact(item)}" for item in value) + "\n  ]"
        return f'  "{name}": {_compact(value)}'

    data = json.loads(layout.model_dump_json(exclude_unset=True), parse_float=_plain_number)
    return "{\n" + ",\n".join(member(name, value) for name, value in data.items()) + "\n}\n"


def require_within_limit(content: bytes) -> None:
    if len(content) > MAX_LAYOUT_BYTES:
        limit = limits.in_words(MAX_LAYOUT_BYTES)
        raise UnusableFileError(f"The file is larger than the limit of {limit}. Split it into shorter lines.")


def _compact(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def _plain_number(text: str) -> float:
    return int(number) if (number := float(text)).is_integer() else number


def _decode(content: bytes) -> str:
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
        raise UnusableFileError(
            f"The file is a workbook or an archive, but a layout is plain JSON. {_EXAMPLE_HINT} "
            "`rinf etcs import-balises` merges a balise list into one, and `rinf update` takes a sheet of changes."
        )
    if content.lstrip().removeprefix(b"\xef\xbb\xbf").startswith(b"<"):
        raise UnusableFileError(
            f"The file is XML or HTML, but a layout is JSON. {_EXAMPLE_HINT} "
            "`rinf etcs start` makes one from railML."
        )
    encoding = detect_encoding(content[:4])
    try:
        return content.decode(encoding).lstrip("\ufeff").rstrip("\x00\x1a")
    except UnicodeDecodeError as error:
        line = content[: error.start].decode(encoding, errors="replace").count("\n") + 1
        raise UnusableFileError(
            f"Line {line}: the text is not valid {encoding.upper()}. Save it as UTF-8."
        ) from error


class _WithRepeatedKey(dict[str, object]):
    key: str


def _mark_repeated_key(pairs: list[tuple[str, object]]) -> dict[str, object]:
    if len(members := dict(pairs)) == len(pairs):
        return members
    marked = _WithRepeatedKey(members)
    marked.key = Counter(key for key, _ in pairs).most_common(1)[0][0]
    return marked


def _reject_repeated_keys(value: object, path: tuple[str | int, ...] = ()) -> None:
    if isinstance(value, _WithRepeatedKey):
        raise UnusableFileError(
            f"{_json_path((*path, value.key))}: this key stands twice in its object. Keep one."
        )
    if isinstance(value, dict | list):
        for step, inner in value.items() if isinstance(value, dict) else enumerate(value):
            _reject_repeated_keys(inner, (*path, step))


def _count_items(value: object) -> int:
    if isinstance(value, dict):
        return sum(map(_count_items, value.values()))
    return len(value) + sum(map(_count_items, value)) if isinstance(value, list) else 0


def _parse_json(text: str) -> object:
    if not text.strip():
        raise UnusableFileError(f"The file is empty. {_EXAMPLE_HINT}")
    try:
        data = json.loads(text, object_pairs_hook=_mark_repeated_key)
        if _count_items(data) > _MAX_ITEMS:
            raise UnusableFileError(
                f"The lists hold more than the limit of {_MAX_ITEMS:,} items. Split it into shorter lines."
            )
        _reject_repeated_keys(data)
    except json.JSONDecodeError as error:
        if not text[error.pos :].strip():
            raise UnusableFileError(
                f"Line {error.lineno}: the file ends before the JSON does. Save it again."
            ) from error
        raise UnusableFileError(
            f"Line {error.lineno}, column {error.colno}: not valid JSON before "
            f"{text[error.pos : error.pos + 30]!r} ({error.msg.removesuffix(' at')}). "
            "JSON has no comments, no decimal commas, and no comma after a last item."
        ) from error
    except RecursionError as error:
        raise UnusableFileError(f"The JSON is nested far deeper than a layout is. {_EXAMPLE_HINT}") from error
    except UnusableFileError:
        raise
    except ValueError as error:
        raise UnusableFileError("A number has thousands of digits. Correct it.") from error
    return data


def _json_path(path: Sequence[str | int]) -> str:
    return "$" + "".join(f"[{step}]" if isinstance(step, int) else f".{step[:60]}" for step in path)


def _describe_error(error: ErrorDetails, data: dict[str, Any]) -> str:
    path = error["loc"]
    place = _json_path([step for step in path if step != "[key]"])
    if len(path) > 1 and isinstance(path[1], int):
        item = data[str(path[0])][path[1]]
        if isinstance(item, dict) and isinstance(item.get("id"), str):
            place += f" (id {item['id'][:60]!r})"
    return f"{place}: {_cause(error)}"


def _cause(error: ErrorDetails) -> str:
    path, kind = error["loc"], error["type"]
    if kind == "missing":
        return "is missing. Add it."
    if kind == "extra_forbidden":
        fields = _fields_at(path[:-1])
        if close := get_close_matches(str(path[-1])[:60].lower(), fields, n=1, cutoff=0.7):
            return f"is not a field. Did you mean {close[0]!r}?"
        return f"is not a field. The fields here are: {', '.join(fields)}."
    if path[-1:] == ("[key]",):
        return "is not the name of a value. Write it in capitals, like CZ_V_LXF."
    if kind == "string_pattern_mismatch":
        return "holds a control character. Remove it."
    if kind in ("layout", "value_error", "too_short"):
        message = error["msg"].removeprefix("Value error, ")
        return message if message.endswith("?") else f"{message}."
    wanted = "should be an object" if kind == "model_type" else error["msg"].removeprefix("Input ")
    return f"{wanted}, but is {_compact(error['input'])[:60]}."


def _fields_at(path: Sequence[str | int]) -> list[str]:
    fields = _fields_of(Layout)
    for step in path:
        if isinstance(step, str):
            kinds = (fields[step], *get_args(fields[step]))
            fields = _fields_of(next(kind for kind in kinds if hasattr(kind, "model_fields")))
    return list(fields)


def _fields_of(model: type[BaseModel]) -> dict[str, Any]:
    return {field.alias or name: field.annotation for name, field in model.model_fields.items()}
