"""The page of settings."""

from importlib import import_module
from typing import Literal, get_args, get_origin

from pydantic.fields import FieldInfo
from pydantic_settings import BaseSettings

from rinf_chassis.settings import Settings
from rinf_cli.services import SERVICES, password_variable
from rinf_gateway.settings import GatewaySettings
from rinf_gateway.upstreams import GATEWAY, url_variable
from scripts.reference.markdown import code_list, page, table

_HEADINGS = ("Variable", "Default", "Meaning")

Row = tuple[str, str, str]


def settings_page() -> str:
    return page(
        "Settings",
        "Services read these from the environment. [The commands](commands.md) and "
        "[`rinf up`](../operators/index.md#one-machine-rinf-up) have a few of their own.",
        *(
            f"## {reader}\n\n{table(_HEADINGS, ((f'`{name}`', *rest) for name, *rest in rows))}"
            for reader, rows in settings_by_reader().items()
        ),
    )


def settings_by_reader() -> dict[str, list[Row]]:
    """The name, default and meaning of each variable, under the service that reads it."""
    for module in SERVICES.values():
        import_module(module)  # A subclass is known only once it has been imported.
    found = {"Every service but the gateway": [_row(*field) for field in Settings.model_fields.items()]}
    models: set[type[BaseSettings]] = {*_subclasses(Settings), GatewaySettings}
    for model in sorted(models, key=lambda model: model.__name__):
        own = [
            _row(name, field) for name, field in model.model_fields.items() if name in model.__annotations__
        ]
        if own and model.__module__.startswith("rinf_"):
            found[model.__name__.removesuffix("Settings")] = own
    found["Database roles"] = [
        (
            password_variable(name),
            "",
            f"With it, {name} logs in with [its own role](../operators/database.md#roles).",
        )
        for name in SERVICES
        if name != GATEWAY
    ]
    found["Gateway"].extend(
        (url_variable(name), f"`http://{name}:8000`", f"Where the {name} service listens.")
        for name in SERVICES
        if name != GATEWAY
    )
    return found


def _subclasses(model: type[Settings]) -> set[type[Settings]]:
    return {found for child in model.__subclasses__() for found in (child, *_subclasses(child))}


def _row(name: str, field: FieldInfo) -> Row:
    value = field.get_default(call_default_factory=True)
    default = "required" if field.is_required() else "" if value is None else f"`{value}`"
    meaning = field.description or ""
    if get_origin(field.annotation) is Literal:
        meaning += f" One of {code_list(get_args(field.annotation))}."
    return f"RINF_{name.upper()}", default, meaning
