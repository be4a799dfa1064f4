"""What `rinf vehicles` prints."""

import json
from collections.abc import Iterator
from typing import Any

_Answer = dict[str, Any]
_OUTCOMES = {"created": "saved as", "unchanged": "already saved as", "updated": "updated, as"}
_LIKENESSES = {
    "values": "has the same values",
    "import": "came from the same file, and was edited since",
    "number": "has the same vehicle number",
    "type": "is of the same ERATV type",
}
_SOURCES = {
    "eratv": "ERATV {name}, imported",
    "example": "copied from the example {name}",
    "file": "from {name}, imported",
    "entered": "entered",
    "edited": "edited",
    "unrecorded": "source not recorded, saved",
}


def describe_import(result: _Answer) -> Iterator[str]:
    outcome = f"{_OUTCOMES[result['outcome']]} {result['id']}" if "id" in result else "read, and not saved"
    yield f"{result['vehicle']['name'] or 'The vehicle'}: {outcome}."
    if known := result.get("recognised"):
        yield from _describe_recognition(known, result["outcome"])
    if result.get("outcome") != "unchanged":
        yield from _describe_remarks(result)


def describe_vehicle(saved: _Answer) -> Iterator[str]:
    yield f"{saved['vehicle']['name'] or 'The vehicle'} ({saved['id']})"
    values = {name: value for name, value in saved["vehicle"].items() if name != "by_supply"}
    for supply, own in (saved["vehicle"]["by_supply"] or {}).items():
        values |= {f"by_supply.{supply}.{name}": value for name, value in own.items()}
    for path, value in values.items():
        if source := saved["sources"].get(path):
            yield f"  {path}: {_shown(value)}  [{_describe_source(source)}]"
    yield from _describe_remarks(saved)


def _describe_recognition(known: _Answer, outcome: str) -> Iterator[str]:
    if outcome == "created" or known["differences"]:
        yield f"The saved vehicle {known['id']} {_LIKENESSES[known['by']]}."
    for each in known["differences"]:
        note = " (edited)" if each["edit_stands"] else ""
        yield f"  {each['field']}: saved {_shown(each['saved'])}, in the file {_shown(each['sent'])}{note}"
    if outcome != "updated" and not all(each["edit_stands"] for each in known["differences"]):
        yield "`--if-known update` takes the file's values into that vehicle, and keeps its edits."


def _describe_remarks(saved: _Answer) -> Iterator[str]:
    yield from (f"Warning: {each}" for each in saved.get("warnings", ()))
    if report := saved["import_report"]:
        for kind in ("interpreted", "unmapped"):
            for each in report[kind]:
                yield f"{kind} {each['eratv']}: {'; '.join(each['values'])[:100]}. {each['reason']}"
        if missing := [name for name in report["missing"] if saved["vehicle"].get(name) is None]:
            yield f"Not known: {', '.join(missing)}."


def _describe_source(source: _Answer) -> str:
    what = _SOURCES[source["kind"]].format(name=source["name"] or "export")
    who = f" by {source['user_name']}" if source["user_name"] else ""
    return f"{what}{who} on {source['at'][:10]}"


def _shown(value: object) -> str:
    if value is None:
        return "not given"
    if isinstance(value, list):
        return "; ".join(map(_shown, value)) or "none"
    if isinstance(value, dict):
        return ", ".join(f"{name} {_shown(each)}" for name, each in value.items() if each is not None)
    return value if isinstance(value, str) else json.dumps(value).removesuffix(".0")
