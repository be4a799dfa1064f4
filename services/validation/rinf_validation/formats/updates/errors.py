"""Builds an update's models from a file's fields, and turns validation errors into messages."""

from collections.abc import Mapping
from datetime import date
from typing import TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from rinf_contracts import limits
from rinf_contracts.json_format.faults import InvalidJson, shown, suggestion, unknown_key
from rinf_contracts.updates import Operation, SectionName
from rinf_contracts.values import possible_dates
from rinf_validation.formats.source import OverLimitError

DATE_FIELDS = ("effective_from", "effective_until", "valid_from", "valid_until")

_Model = TypeVar("_Model", bound=BaseModel)
_EXPECTED_TYPES = {
    "string_type": "a text",
    "int": "a whole number",
    "dict_type": "an object",
    "model_type": "an object",
    "list_type": "a list",
    "uuid": "the id of an update",
}


def too_many_changes(line: int | None) -> OverLimitError:
    return OverLimitError(
        f"The update holds more than the limit of {limits.UPDATE_CHANGES:,} changes. "
        "Split it, or submit the whole dataset.",
        line=line,
    )


def parse_date(given: object, field: str) -> date:
    days = possible_dates(given) if isinstance(given, str) else ()
    if len(days) > 1:
        raise InvalidJson(f"{shown(given)} can mean {days[0]} or {days[1]}. Write one of those.", field)
    if not days:
        raise InvalidJson(f'{shown(given)} is no date. Write it like "2027-03-31".', field)
    return days[0]


def build_model(model: type[_Model], fields: Mapping[str, object]) -> _Model:
    """Validate the fields as a model. Raises `InvalidJson`, whose path starts with the invalid field."""
    try:
        return model.model_validate(fields)
    except ValidationError as error:
        # A misspelt key is also a missing one, and the misspelling is the cause.
        details = sorted(error.errors(), key=lambda each: each["type"] != "extra_forbidden")
        raise _translate_error(details[0], model) from error


def _translate_error(detail: ErrorDetails, model: type[BaseModel]) -> InvalidJson:
    kind, path, given = detail["type"], detail["loc"], detail["input"]
    if kind == "extra_forbidden":
        error = unknown_key(str(path[-1]), (SectionName if len(path) > 1 else model).model_fields)
        return InvalidJson(error.cause, *path)
    if kind == "missing":
        return InvalidJson(f"Add what is missing: {path[-1]}.", *path[:-1])
    if kind == "enum":
        advice = suggestion(str(given), map(str, Operation)) or f" Write one of: {', '.join(Operation)}."
        return InvalidJson(f"The operation {shown(given)} is unknown.{advice}", *path)
    if path[:1] in (("value",), ("old_value",)):
        path = path[:1]
        kind = "string_unicode" if isinstance(given, str) else "value"
    return InvalidJson(_error_message(kind, given, detail["msg"], path), *path)


def _error_message(kind: str, given: object, message: str, path: tuple[str | int, ...]) -> str:
    if kind in ("string_pattern_mismatch", "string_unicode"):
        return f"The text {shown(given)} holds a control character, which XML cannot hold. Remove it."
    if kind == "value":
        return f"Write a number, a text, true or false here, not {shown(given)}."
    if kind == "model_type" and path:
        return f'Write {{"line": …, "start": …, "end": …}} here, not {shown(given)}.'
    if wanted := _EXPECTED_TYPES.get(kind) or _EXPECTED_TYPES.get(kind.partition("_")[0]):
        return f"Write {wanted} here, not {shown(given)}."
    message = message.removeprefix("Value error, ")
    return f"{message if '_' in message.split()[0] else message[0].upper() + message[1:]}."
