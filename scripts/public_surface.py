"""Lists what programs and stored data rely on, one fact a line. Later releases must keep every line.

At a release, run `python -m scripts.public_surface > tests/unit/released_surface.txt`.
"""

import hashlib
import inspect
import json
import pkgutil
import re
from collections.abc import Callable, Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

from pydantic import BaseModel
from typer.main import get_group

import rinf_contracts
from rinf_cli.main import app
from rinf_cli.services import SERVICES

_ROOT = Path(__file__).parents[1]
_REFERENCE = _ROOT / "docs" / "reference"
_MAX_FIELD_DEPTH = 3

Json = dict[str, Any]


def public_surface() -> set[str]:
    services = (f"service {name}" for name in SERVICES)
    return {*services, *_endpoints(), *_events(), *_settings(), *_migrations(), *_python(), *_commands()}


def _default(value: object) -> str:
    """Show a default, unless it is an object whose text may change while its meaning stays."""
    return f"={json.dumps(value)}" if value is None or isinstance(value, str | int | float) else ""


def _fields(schema: Json, document: Json, path: tuple[str, ...] = ()) -> Iterator[str]:
    if "$ref" in schema:
        schema = document["components"]["schemas"][schema["$ref"].rpartition("/")[2]]
    for key in ("anyOf", "oneOf", "allOf"):
        for choice in schema.get(key, []):
            yield from _fields(choice, document, path)
    if isinstance(schema.get("items"), dict):
        yield from _fields(schema["items"], document, path)
    if len(path) < _MAX_FIELD_DEPTH:
        for name, field in schema.get("properties", {}).items():
            yield ".".join([*path, name])
            yield from _fields(field, document, (*path, name))


def _endpoints() -> Iterator[str]:
    document = json.loads((_REFERENCE / "openapi.json").read_bytes())
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            name = f"http {operation['operationId']}"
            yield f"{name} {method.upper()} {path}"
            for parameter in operation.get("parameters", []):
                default = _default(parameter["schema"].get("default", ...))
                yield f"{name} {parameter['in']} {parameter['name']}{default}"
            for status, body in {
                "request": operation.get("requestBody", {}),
                **operation["responses"],
            }.items():
                if status[0] not in "45" and (content := body.get("content", {}).get("application/json")):
                    yield from (f"{name} {status} {each}" for each in _fields(content["schema"], document))


def _events() -> Iterator[str]:
    document = json.loads((_REFERENCE / "asyncapi.json").read_bytes())
    yield from (f"topic {channel['address']}" for channel in document["channels"].values())
    for message in document["components"]["messages"].values():
        yield from (f"event {message['name']} {each}" for each in _fields(message["payload"], document))


def _settings() -> Iterator[str]:
    page = (_REFERENCE / "settings.md").read_text(encoding="utf-8")
    for name, default in re.findall(r"^\| `(RINF_\w+)` \| (.*?) ?\|", page, re.MULTILINE):
        yield f"setting {name}={default.strip('`')}"


def _migrations() -> Iterator[str]:
    for folder in ("libs", "services"):
        for file in (_ROOT / folder).glob("**/migrations/**/*.sql"):
            yield f"migration {file.name} {hashlib.sha256(file.read_text('utf-8').encode()).hexdigest()[:12]}"


def _commands(name: str = "rinf", command: Any = None) -> Iterator[str]:
    command = command or get_group(app)
    yield f"command {name}"
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    for each in command.params:
        spellings = [f"#{arguments.index(each)}"] if each in arguments else [*each.opts, *each.secondary_opts]
        for spelling in filter(None, [*spellings, each.envvar]):
            yield f"command {name} {spelling}{'' if each.required else _default(each.default)}"
    for subname, subcommand in getattr(command, "commands", {}).items():
        yield from _commands(f"{name} {subname}", subcommand)


def _python() -> Iterator[str]:
    contracts = [each.name for each in pkgutil.walk_packages(rinf_contracts.__path__, "rinf_contracts.")]
    for module in map(import_module, [*contracts, "rinf_cli.client", "rinf_cli.sample"]):
        assigned = re.findall(
            r"^(?:class |def |async def )?([A-Za-z]\w*)(?:[(:]| =)", inspect.getsource(module), re.M
        )
        for name in {*assigned, *getattr(module, "__all__", [])} & vars(module).keys():
            yield f"python {module.__name__}.{name}"
            value = vars(module)[name]
            is_private_home = "._" in getattr(value, "__module__", "")
            if name in assigned or is_private_home or module.__name__.startswith("rinf_cli"):
                yield from (f"python {module.__name__}.{name}{each}" for each in _members(value))


def _members(value: object) -> Iterator[str]:
    if inspect.isclass(value):
        if issubclass(value, BaseModel):
            yield from (f".{name}{_default(field.default)}" for name, field in value.model_fields.items())
        for base in value.__mro__:
            members = inspect.get_annotations(base) | dict(vars(base))
            for name in members if base.__module__.startswith("rinf_") else []:
                if name == "__init__" or not name.startswith(("_", "model_")):
                    yield f".{name}"
                    yield from (f".{name}{each}" for each in _parameters(getattr(value, name, None)))
    else:
        yield from _parameters(value)


def _parameters(function: Callable[..., object] | object) -> Iterator[str]:
    if callable(function) and inspect.isfunction(inspect.unwrap(getattr(function, "__func__", function))):
        for position, each in enumerate(inspect.signature(function).parameters.values()):
            place = "" if each.kind is each.KEYWORD_ONLY else f"{position}:"
            yield f"({place}{each.name}{_default(each.default)})"


if __name__ == "__main__":
    print(*sorted(public_surface()), sep="\n")
