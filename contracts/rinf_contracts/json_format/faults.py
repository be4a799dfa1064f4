"""Validates JSON values, with errors that say what is wrong and where."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from functools import cache
from typing import TypeVar

import msgspec
from msgspec import inspect

from rinf_contracts import limits

Path = tuple[str | int, ...]
_Struct = TypeVar("_Struct", bound=msgspec.Struct)

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_CONTROL_CHARACTER_MARKS = (b"\\u00", b"\\b", b"\\f", b"\xef\xbf")
_MAX_PATH_LENGTH = 2 * limits.NESTING_DEPTH + 4  # Each level of XML is a list and an object.
_TYPES: dict[type[inspect.Type], tuple[str, tuple[type, ...]]] = {
    inspect.StrType: ("a text", (str,)),
    inspect.BoolType: ("true or false", (bool,)),
    inspect.IntType: ("a whole number", (int,)),
    inspect.FloatType: ("a number", (int, float)),
    inspect.ListType: ("a list", (list,)),
    inspect.VarTupleType: ("a list", (list,)),
    inspect.DictType: ("an object", (dict,)),
    inspect.StructType: ("an object", (dict,)),
}


class InvalidJson(ValueError):
    """An invalid JSON value. `cause` says what is wrong and how to fix it; `path` holds the keys and indexes to it."""

    def __init__(self, cause: str, *path: str | int) -> None:
        super().__init__(cause)
        self.cause = cause
        self.path: Path = path

    def __str__(self) -> str:
        steps = (
            f".{step}" if isinstance(step, str) and step.isidentifier() else f"[{shown(step)}]"
            for step in self.path
        )
        return f"At {''.join(steps).lstrip('.')[:300] or 'the top level'}: {self.cause}"


class TooLarge(InvalidJson):
    """The value exceeds a documented limit."""


def too_deep(*path: str | int) -> TooLarge:
    return TooLarge(
        f"It is nested deeper than the limit of {limits.NESTING_DEPTH} levels. Flatten it.", *path
    )


@contextmanager
def inside(*path: str | int) -> Iterator[None]:
    try:
        yield
    except InvalidJson as error:
        error.path = (*path, *error.path)
        raise


def shown(value: object) -> str:
    text = repr(value)
    return text if len(text) <= 80 else f"{text[:79]}…"


def suggestion(name: str, known: Iterable[str]) -> str:
    spellings = {each.casefold(): each for each in known}
    near = get_close_matches(name[:100].casefold(), spellings, n=1)
    return f" Did you mean {spellings[near[0]]!r}?" if near else ""


def unknown_key(key: str, known: Iterable[str]) -> InvalidJson:
    names = list(known)
    advice = suggestion(key, names) or f" The keys here are: {', '.join(names)}."
    return InvalidJson(f"The key {shown(key)} is unknown.{advice}", key)


def converted(decoded: object, struct: type[_Struct]) -> _Struct:
    """Convert decoded JSON to `struct`, or raise `InvalidJson`. The slow walk runs only to explain an error."""
    try:
        result = msgspec.convert(decoded, struct)
        encoded = msgspec.json.encode(decoded)
    except (msgspec.ValidationError, UnicodeError, RecursionError, OverflowError) as error:
        _check_value(decoded, _type_of(struct), ())
        raise InvalidJson(f"{error}.") from error
    if any(mark in encoded for mark in _CONTROL_CHARACTER_MARKS):
        _check_value(decoded, _type_of(struct), ())
    return result


@cache
def _type_of(struct: type[msgspec.Struct]) -> inspect.Type:
    return inspect.type_info(struct)


def _check_value(value: object, expected: inspect.Type, path: Path) -> None:
    if len(path) > _MAX_PATH_LENGTH:
        raise too_deep(*path[:6])
    matched = _match_type(value, expected, path)
    if isinstance(value, str):
        _check_xml_characters(value, path)
    elif isinstance(value, list) and isinstance(matched, inspect.ListType | inspect.VarTupleType):
        for index, item in enumerate(value):
            _check_value(item, matched.item_type, (*path, index))
    elif isinstance(value, dict) and isinstance(matched, inspect.DictType):
        for key, item in value.items():
            _check_xml_characters(key, (*path, key))
            _check_value(item, matched.value_type, (*path, key))
    elif isinstance(value, dict) and isinstance(matched, inspect.StructType):
        matched = _tagged_struct(value, expected, path) if matched.tag_field else matched
        fields = {field.encode_name: field for field in matched.fields}
        for key, item in value.items():
            if key == matched.tag_field:
                continue
            if key not in fields:
                with inside(*path):
                    raise unknown_key(key, fields)
            _check_value(item, fields[key].type, (*path, key))
        if missing := [key for key, field in fields.items() if field.required and key not in value]:
            raise InvalidJson(f"Add what is missing: {', '.join(missing)}.", *path)


def _tagged_struct(value: dict[str, object], expected: inspect.Type, path: Path) -> inspect.StructType:
    """Return the alternative that the object names, as a net reference does with `type`."""
    structs = [each for each in _alternatives(expected) if isinstance(each, inspect.StructType)]
    key = structs[0].tag_field or ""
    for each in structs:
        if value.get(key) == each.tag:
            return each
    raise InvalidJson(f"Give {key!r} as {' or '.join(repr(each.tag) for each in structs)}.", *path)


def _alternatives(expected: inspect.Type) -> list[inspect.Type]:
    if isinstance(expected, inspect.Metadata):
        return _alternatives(expected.type)
    if isinstance(expected, inspect.UnionType):
        return [each for member in expected.types for each in _alternatives(member)]
    return [expected]


def _match_type(value: object, expected: inspect.Type, path: Path) -> inspect.Type:
    wanted: list[str] = []
    for each in _alternatives(expected):
        if isinstance(each, inspect.LiteralType):
            fits = value in each.values
            wanted += map(repr, each.values)
        elif isinstance(each, inspect.NoneType):
            fits = value is None
        else:
            words, types = _TYPES[type(each)]
            fits = type(value) in types
            wanted.append(words)
        if fits:
            return each
    names: dict[type, str] = {dict: "an object", list: "a list", type(None): "null"}
    advice = " A parameter with no value goes in not_applicable or not_yet_available."
    raise InvalidJson(
        f"Write {' or '.join(wanted)} here, not {names.get(type(value)) or shown(value)}."
        + (advice if value is None and "parameters" in path else ""),
        *path,
    )


def _check_xml_characters(text: str, path: Path) -> None:
    if found := _NOT_IN_XML.search(text):
        raise InvalidJson(
            f"The text holds the character U+{ord(found[0]):04X}, which XML cannot hold. Remove it.", *path
        )
