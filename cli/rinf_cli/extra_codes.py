"""Refuses an invalid file or folder of extra codes before any work starts."""

import os

import typer

from rinf_cli import terminal

_READERS = ("up", "serve", "validate")


def check_extra_codes(context: typer.Context) -> None:
    if context.invoked_subcommand in _READERS and os.environ.get("RINF_EXTRA_CODES"):
        from rinf_contracts.catalogue.extension import ExtraCodesError
        from rinf_contracts.catalogue.loading import load_catalogue

        try:
            load_catalogue()
        except ExtraCodesError as error:
            terminal.fail(str(error), code=2)
