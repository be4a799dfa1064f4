"""Reads a partial update in JSON."""

import math
from collections.abc import Iterable

from rinf_contracts import limits
from rinf_contracts.json_format.faults import InvalidJson, inside, shown, unknown_key
from rinf_contracts.json_format.shapes import ELEMENT_LISTS
from rinf_contracts.updates import Change, Update, UpdateTerms
from rinf_contracts.values import read_number
from rinf_validation.formats.json_text import JsonCursor, JsonValue, repeated_key, unreadable_json
from rinf_validation.formats.source import UnreadableError
from rinf_validation.formats.updates.errors import DATE_FIELDS, build_model, parse_date, too_many_changes
from rinf_validation.formats.updates.source import ChangeStep, ParsedUpdate

_KEYS = list(Update.model_fields)
_DATASET_KEYS = {*ELEMENT_LISTS.values(), "subsets", "country"}
_ENVELOPE = 'An update is one object: {"changes": [{"op": …}, …]}. Put the changes into that list.'


def read_json_update(texts: Iterable[str]) -> ParsedUpdate:
    cursor = JsonCursor(texts)
    try:
        return _read(cursor)
    except InvalidJson as error:
        raise unreadable_json(error, cursor.line) from error


def _read(cursor: JsonCursor) -> ParsedUpdate:
    if cursor.peek() != "{":
        raise InvalidJson(_ENVELOPE)
    top: dict[str, object] = {}
    lines: dict[str | int, int] = {}
    steps: list[ChangeStep] = []
    for key in cursor.keys():  # noqa: SIM118
        if key in lines:
            raise repeated_key(key)
        _require_known(key, cursor.line)
        lines[key] = cursor.line
        with inside(key):
            if key == "changes":
                steps = _read_changes(cursor)
            else:
                top[key] = cursor.value().decoded
    if cursor.peek():
        cursor.fail("Expecting nothing after the update")
    try:
        update = build_model(Update, {**_clean_fields(top), "changes": [each.change for each in steps]})
    except InvalidJson as error:
        raise unreadable_json(error, lines[error.path[0]] if error.path else 1) from error
    terms = UpdateTerms(**{name: getattr(update, name) for name in top if name != "revert"})
    return ParsedUpdate(terms, [*steps], update.revert)


def _require_known(key: str, line: int) -> None:
    if key in _KEYS:
        return
    if key in _DATASET_KEYS:
        raise UnreadableError(
            f"The key {key!r} belongs to a full dataset, not to a partial update. Send the file with "
            "`rinf submit`, or to POST /api/v1/datasets/{name}/submissions.",
            line=line,
        )
    raise InvalidJson(_ENVELOPE) if key in Change.model_fields else unknown_key(key, _KEYS)


def _read_changes(cursor: JsonCursor) -> list[ChangeStep]:
    if cursor.peek() not in ("[", ""):
        raise InvalidJson("Write a list here.")
    steps = []
    for index in cursor.indexes():
        if index >= limits.UPDATE_CHANGES:
            raise too_many_changes(cursor.line)
        with inside(index):
            value = cursor.value()
        steps.append(ChangeStep(_parse_change(value, index), value.line, from_json=True))
    return steps


def _parse_change(value: JsonValue, index: int) -> Change:
    try:
        if not isinstance(value.decoded, dict):
            raise InvalidJson(f"Write an object here, not {shown(value.decoded)}.")
        return build_model(Change, _clean_fields(value.decoded))
    except InvalidJson as error:
        line = value.line_of(error.path)
        error.path = ("changes", index, *error.path)
        raise unreadable_json(error, line) from error


def _clean_fields(fields: dict[str, object]) -> dict[str, object]:
    """Reject or convert what the models would misread: a number as a timestamp, 1.10 as the ID '1.1'."""
    return {key: _clean_field(key, given) for key, given in fields.items()}


def _clean_field(key: str, given: object) -> object:
    if key in (*DATE_FIELDS, "ending_on") and given is not None:
        return parse_date(given, key)
    if key in ("value", "old_value"):
        for each in given if isinstance(given, list) else [given]:
            if isinstance(each, float) and not math.isfinite(each):
                raise InvalidJson(f"{each} is no number that can be published. Correct it.", key)
    elif key in ("km", "distance_km"):
        if given is not None and (isinstance(given, bool) or (given := _number(given)) is None):
            raise InvalidJson("Write a number of kilometres here.", key)
    elif key in ("section", "stretch") and isinstance(given, dict):
        with inside(key):
            return {name: _clean_id(name, each) for name, each in given.items()}
    elif key == "op" and isinstance(given, str):
        return given.strip().lower().replace(" ", "_").replace("-", "_")
    elif key == "base_version" and isinstance(given, bool):
        raise InvalidJson("Write a whole number here.", key)
    else:
        return _clean_id(key, given)
    return given


def _number(given: object) -> float | None:
    return given if isinstance(given, int | float) else read_number(given) if isinstance(given, str) else None


def _clean_id(key: str, given: object) -> object:
    if not isinstance(given, float):
        return given
    if not given.is_integer():
        raise InvalidJson(f"Put {given} in quotes: as a number it may have lost a zero at its end.", key)
    return int(given)
