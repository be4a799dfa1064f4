"""`rinf tokens`."""

from typing import Annotated

import typer

from rinf_cli.commands.connection import connect, show, show_secret, show_table
from rinf_cli.commands.options import ApiOptions, App, AsJson, DataDir
from rinf_contracts.rights import Scope, WriteLimit

tokens = App(help="API tokens.", no_args_is_help=True)

Owner = Annotated[
    str | None,
    typer.Option(help="Another user's e-mail address, name or id. For administrators.", show_default="you"),
]
Limits = Annotated[
    list[WriteLimit] | None,
    typer.Option(help="Narrows what it may write. May be repeated.", show_default="none"),
]


@tokens.command()
def create(
    name: Annotated[str, typer.Argument(help="What the token is for.")],
    scope: Annotated[list[Scope] | None, typer.Option(help="May be repeated.", show_default="read")] = None,
    days: Annotated[int | None, typer.Option(help="How long it lasts.", show_default="90")] = None,
    user: Owner = None,
    *,
    limit: Limits = None,
    api: ApiOptions,
) -> None:
    """Create a token, and print it this once."""
    with connect(api.url, api.token) as register:
        issued = register.send(
            "POST",
            "/tokens",
            name=name,
            scopes=scope or None,
            limits=limit or None,
            expires_in_days=days,
            user=register.token_owner(user),
        )
    note = f"Shown only this once. Scopes: {', '.join(issued['scopes'])}. Expires on {issued['expires_at'][:10]}."
    if limits := issued.get("limits"):
        note += f" Limits: {', '.join(limits)}."
    show_secret(issued, api.as_json, issued["token"], note)


@tokens.command("list")
def list_tokens(user: Owner = None, *, api: ApiOptions) -> None:
    """List a user's tokens, without their secrets."""
    with connect(api.url, api.token) as register:
        found = register.list_all("/tokens", user=register.token_owner(user))
    show_table(found, api.as_json, "name", "scopes", "expires_at", "last_used_at", "id", "limits")


@tokens.command()
def revoke(
    name: Annotated[str, typer.Argument(help="The token's name or id.")],
    user: Owner = None,
    *,
    api: ApiOptions,
) -> None:
    """Revoke a token, at once."""
    with connect(api.url, api.token) as register:
        id = register.token_id(name, user)
        register.send("DELETE", f"/tokens/{id}")
    show({"id": id}, api.as_json, f"The token {name} is revoked.")


@tokens.command()
def recover(
    data_dir: DataDir = None,
    days: Annotated[int, typer.Option(min=1, max=365, help="How long it lasts.")] = 90,
    as_json: AsJson = False,
) -> None:
    """Print a new token of the oldest active administrator, when theirs is lost.

    It needs no token, but the folder of a running `rinf up`, or RINF_DATABASE_URL.
    """
    from rinf_cli.admin import token_recovery

    issued = token_recovery.recover(data_dir, days)
    note = "Shown only this once. Revoke the lost one with `rinf tokens revoke`."
    show_secret(issued.model_dump(mode="json"), as_json, issued.token, note)
