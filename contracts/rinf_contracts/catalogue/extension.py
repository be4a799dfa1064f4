"""Lets an operator add codes to the code lists without waiting for a release."""

import tomllib
from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import msgspec

from rinf_contracts.catalogue.model import Code, CodeList

EXTRA_CODES_VARIABLE = "RINF_EXTRA_CODES"
_HINT = 'Write [[LIST]] above each code, then code = "..." and label = "...".'


class ExtraCodesError(ValueError):
    """The operator's file of extra codes cannot be used. The message says why, in one line."""


def extended(code_lists: Iterable[CodeList], file: Path) -> list[CodeList]:
    """Return the code lists with the codes from `file` added."""
    lists = {codes.name: codes for codes in code_lists}
    try:
        for name, rows in _read_toml(file).items():
            if name not in lists:
                raise ValueError(_unknown_list_message(name, lists))
            for code in _parse_codes(name, rows):
                lists[name] = _with_code(lists[name], code)
    except ValueError as error:
        raise ExtraCodesError(f"{EXTRA_CODES_VARIABLE} names {file}. {error}") from None
    return list(lists.values())


def _read_toml(file: Path) -> dict[str, Any]:
    try:
        content = file.read_bytes()
        has_utf_16_bom = content.startswith((b"\xff\xfe", b"\xfe\xff"))
        return tomllib.loads(content.decode("utf-16" if has_utf_16_bom else "utf-8-sig"))
    except OSError as error:
        raise ValueError(f"It cannot be read: {error.strerror}. Mend the path or unset it.") from None
    except UnicodeDecodeError:
        raise ValueError("It is not UTF-8 text. Save it as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        raise ValueError(f"It is not TOML: {error}. {_HINT}") from None


def _unknown_list_message(name: str, known: Iterable[str]) -> str:
    near = get_close_matches(name.lower(), list(known), n=1)
    hint = f"Did you mean {near[0]!r}?" if near else "GET /api/v1/code-lists names them all."
    return f"There is no code list {name!r}. {hint}"


def _parse_codes(name: str, rows: object) -> list[Code]:
    try:
        return msgspec.convert(rows, list[Code])
    except msgspec.ValidationError as error:
        raise ValueError(f"A code of {name} is malformed: {error}. {_HINT}") from None


def _with_code(codes: CodeList, code: Code) -> CodeList:
    if not code.code or code.code != code.code.strip() or not code.label.strip():
        raise ValueError(f"The code {code.code!r} of {codes.name} is blank, padded or has no label. {_HINT}")
    known = codes.get(code.code)
    if known is None:
        return CodeList(codes.name, (*codes.codes, code))
    # Accept an exact duplicate: a later release may add the same code, and the register must still start.
    if codes.find(code.label) is known or code.label == known.label:
        return codes
    raise ValueError(f"The code {code.code!r} of {codes.name} already means {known.label!r}. Choose another.")
