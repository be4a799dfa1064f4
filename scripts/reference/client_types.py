"""Writes the Python client's types from the OpenAPI document, so that they cannot drift from it."""

import keyword
import re
import subprocess
import sys
from collections.abc import Collection
from pathlib import Path
from typing import Any

CLIENT_TYPES = Path(__file__).parents[2] / "cli" / "rinf_cli" / "client" / "types.py"

_Schema = dict[str, Any]

# The names are public, so they are set here and do not follow those of the services' classes.
_ANSWERS = {
    "SubmissionStatus": "get /submissions/{id}",
    "Dataset": "get /datasets/{name}",
    "Route": "get /routes",
    "RouteCheck": "post /route-checks",
    "Subscription": "get /subscriptions/{id}",
    "FeedPage": "get /changes",
}
_ITEMS = {
    "FindingGroup": "get /submissions/{id}/findings",
    "PointHit": "get /operational-points",
    "SectionHit": "get /sections",
    "PointDetail": "get /operational-points/{id}",
    "SectionDetail": "get /sections/lookup",
    "InboxAlert": "get /alerts",
}
# Each with what the client's method takes by position, or sets itself.
_OPTIONS = {
    "SubmitOptions": ("post /datasets/{name}/submissions", ()),
    "UpdateOptions": ("post /datasets/{name}/updates", ()),
    "FindingOptions": ("get /submissions/{id}/findings", ("cursor", "format")),
    "SearchOptions": ("get /sections", ("cursor", "format")),
    "ElementOptions": ("get /operational-points/{id}", ()),
    "ExportOptions": ("get /datasets/{name}/export", ()),
    "FeedOptions": ("get /changes", ("after", "wait")),
    "RouteOptions": ("get /routes", ("from", "to")),
    "CheckOptions": ("post /route-checks", ("from", "to", "vehicle")),
    "SubscriptionOptions": ("post /subscriptions", ()),
    "SubscriptionChanges": ("patch /subscriptions/{id}", ()),
    "AlertOptions": ("get /alerts", ("cursor",)),
}
_SCALARS = {"string": "str", "integer": "int", "number": "float", "boolean": "bool", "null": "None"}
_GIVEN_AS = {"date": "date | str", "date-time": "datetime | str", "uuid": "UUID | str"}
_HEAD = '''"""The client's options and answers. `make reference` writes this file from the OpenAPI document."""

from datetime import date, datetime
from typing import Any, Literal, NotRequired, TypedDict
from uuid import UUID
'''


def client_types(document: _Schema) -> str:
    module = _Module(document)
    for reference in list(module.names):
        module.annotation({"$ref": reference})
    for name, (operation, left_out) in _OPTIONS.items():
        module.define(name, module.options(operation, left_out), is_input=True)
    source = "\n\n".join([_HEAD, *module.definitions.values()])
    ruff = [sys.executable, "-m", "ruff", "format", "--stdin-filename", str(CLIENT_TYPES)]
    return subprocess.check_output(ruff, input=source, encoding="utf-8")


class _Module:
    """Collects a TypedDict for each object, after those that it refers to."""

    def __init__(self, document: _Schema) -> None:
        self._document = document
        self._unfinished: set[str] = set()
        self.definitions: dict[str, str] = {}
        self.names = {self._answer(each)["$ref"]: name for name, each in _ANSWERS.items()}
        for name, operation in _ITEMS.items():
            self.names[self._resolve(self._answer(operation))["properties"]["items"]["items"]["$ref"]] = name

    def options(self, operation: str, left_out: Collection[str]) -> _Schema:
        """Return an operation's query, `Idempotency-Key` and JSON body as one object."""
        described = self._operation(operation)
        fields = {
            each["name"].replace("-", "_"): each["schema"]
            for each in described.get("parameters", [])
            if each["in"] == "query" or each["name"] == "idempotency-key"
        }
        if not fields:
            fields = self._resolve(_json_schema(described["requestBody"]))["properties"]
        return {"properties": {name: each for name, each in fields.items() if name not in left_out}}

    def define(self, name: str, schema: _Schema, *, is_input: bool) -> None:
        self._unfinished.add(name)
        fields = {key: self.annotation(each, is_input=is_input) for key, each in schema["properties"].items()}
        self._unfinished.remove(name)
        required = schema.get("required", [])
        total = "" if required else ", total=False"
        for key in fields.keys() - required if required else ():
            fields[key] = f"NotRequired[{fields[key]}]"
        if fields and all(key.isidentifier() and not keyword.iskeyword(key) for key in fields):
            lines = "".join(f"\n    {key}: {annotation}" for key, annotation in fields.items())
            self.definitions[name] = f"class {name}(TypedDict{total}):{lines}"
        else:
            pairs = "".join(f"{key!r}: {annotation}, " for key, annotation in fields.items())
            self.definitions[name] = f"{name} = TypedDict({name!r}, {{{pairs}}}{total})"

    def annotation(self, schema: _Schema, *, is_input: bool = False) -> str:
        def of(inner: _Schema) -> str:
            return self.annotation(inner, is_input=is_input)

        match schema:
            case {"$ref": reference} if "properties" in (target := self._resolve(schema)):
                name = self.names.get(reference) or re.sub(r"[\W_]", "", reference.rpartition("/")[2])
                if name in self._unfinished:
                    return repr(name)
                if name not in self.definitions:
                    self.define(name, target, is_input=is_input)
                return name
            case {"$ref": _}:
                return of(self._resolve(schema))
            case {"anyOf": choices} | {"oneOf": choices}:
                union = " | ".join(dict.fromkeys(map(of, choices)))
                return repr(union.replace("'", "")) if union.startswith("'") else union
            case {"const": value}:
                return f"Literal[{value!r}]"
            case {"enum": values}:
                return f"Literal{values!r}"
            case {"type": "array"}:
                return f"list[{of(schema.get('items') or schema.get('prefixItems', [{}])[0])}]"
            case {"type": "object"}:
                values = schema.get("additionalProperties")
                return f"dict[str, {of(values if isinstance(values, dict) else {})}]"
            case {"format": form} if is_input and form in _GIVEN_AS:
                return _GIVEN_AS[form]
            case _:
                return _SCALARS.get(schema.get("type", ""), "Any")

    def _operation(self, operation: str) -> _Schema:
        method, path = operation.split()
        return dict(self._document["paths"][f"/api/v1{path}"][method])

    def _answer(self, operation: str) -> _Schema:
        return _json_schema(self._operation(operation)["responses"]["200"])

    def _resolve(self, schema: _Schema) -> _Schema:
        return dict(self._document["components"]["schemas"][schema["$ref"].rpartition("/")[2]])


def _json_schema(body: _Schema) -> _Schema:
    return dict(body["content"]["application/json"]["schema"])
