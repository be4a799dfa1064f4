"""`rinf keys`."""

import re
from typing import Annotated

import typer

from rinf_cli import terminal
from rinf_cli.commands.connection import connect, show, show_table
from rinf_cli.commands.options import ApiOptions, App, AsJson, Url
from rinf_cli.services import DEFAULT_URL

keys = App(help="The keys that seal exports.", no_args_is_help=True)


@keys.command("list")
def list_keys(as_json: AsJson = False, url: Url = DEFAULT_URL) -> None:
    """List the public keys, newest first. Save the JSON for `rinf verify --keys`."""
    with connect(url, None) as register:
        found = register.list_all("/signing-keys")
    show_table(found, as_json, "fingerprint", "created_at", "retired_at", "revoked_at")


@keys.command()
def rotate(api: ApiOptions) -> None:
    """Sign with a new key from now on. Earlier seals stay valid. For administrators."""
    with connect(api.url, api.token) as register:
        key = register.send("POST", "/signing-keys")
    show(key, api.as_json, f"The register now signs with the key {key['fingerprint']}.")


@keys.command()
def revoke(
    fingerprint: Annotated[str, typer.Argument(help="The key's whole fingerprint, from `rinf keys list`.")],
    api: ApiOptions,
) -> None:
    """Declare a key compromised, for good: none of its seals is valid any more. For administrators."""
    if not re.fullmatch("[0-9a-fA-F]{64}", fingerprint):
        terminal.fail("A fingerprint is 64 hexadecimal digits. Copy it from `rinf keys list`.", code=2)
    with connect(api.url, api.token) as register:
        key = register.send("POST", f"/signing-keys/{fingerprint}/revocation")
    advice = "Those who verify offline need a new list of keys."
    show(key, api.as_json, f"The key {key['fingerprint']} is revoked since {key['revoked_at']}. {advice}")
