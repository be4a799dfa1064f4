"""Codes that an operator adds to the lists, with no release."""

import tomllib
from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import msgspec

from rinf_contracts.catalogue.model import Code, CodeList

EXTRA_CODES_VARIABLE = "RINF_EXTRA_CODES"
_FORM = 'Write [[LIST]] above each code, then code = "..." and label = "...".'


class ExtraCodesError(ValueError):
    """The operator's file cannot be used. The text is one line that says why."""


def extended(code_lists: Iterable[CodeList], file: Path) -> list[CodeList]:
    """The lists with the codes of the file added."""
    lists = {codes.name: codes for codes in code_lists}
    try:
        for name, rows in _read(file).items():
            if name not in lists:
                raise ValueError(_no_such_list(name, lists))
            for code in _codes(name, rows):
                lists[name] = _with_code(lists[name], code)
    except ValueError as error:
        raise ExtraCodesError(f"{EXTRA_CODES_VARIABLE} names {file}. {error}") from None
    return list(lists.values())


def _read(file: Path) -> dict[str, Any]:
    try:
        content = file.read_bytes()
        marked_utf_16 = content.startswith((b"\xff\xfe", b"\xfe\xff"))
        return tomllib.loads(content.decode("utf-16" if marked_utf_16 else "utf-8-sig"))
    except OSError as error:
        raise ValueError(f"It cannot be read: {error.strerror}. Mend the path or unset it.") from None
    except UnicodeDecodeError:
        raise ValueError("It is not UTF-8 text. Save it as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        raise ValueError(f"It is not TOML: {error}. {_FORM}") from None


def _no_such_list(name: str, known: Iterable[str]) -> str:
    near = get_close_matches(name.lower(), list(known), n=1)
    mend = f"Did you mean {near[0]!r}?" if near else "GET /api/v1/code-lists names them all."
    return f"There is no code list {name!r}. {mend}"


def _codes(name: str, rows: object) -> list[Code]:
    try:
        return msgspec.convert(rows, list[Code])
    except msgspec.ValidationError as error:
        raise ValueError(f"A code of {name} is malformed: {error}. {_FORM}") from None


def _with_code(codes: CodeList, code: Code) -> CodeList:
    if not code.code or code.code != code.code.strip() or not code.label.strip():
        raise ValueError(f"The code {code.code!r} of {codes.name} is blank, padded or has no label. {_FORM}")
    known = codes.get(code.code)
    if known is None:
        return CodeList(codes.name, (*codes.codes, code))
    # A later release may bring the same code, and that must not stop the register.
    if codes.find(code.label) is known or code.label == known.label:
        return codes
    raise ValueError(f"The code {code.code!r} of {codes.name} already means {known.label!r}. Choose another.")
