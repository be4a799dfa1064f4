"""`rinf openapi` and `rinf asyncapi`."""

import json

import typer


def openapi() -> None:
    """Print the OpenAPI document of the HTTP interface."""
    from rinf_cli.services import openapi_document

    typer.echo(json.dumps(openapi_document(), indent=2))


def asyncapi() -> None:
    """Print the AsyncAPI document of the events."""
    from rinf_gateway.asyncapi import asyncapi_document

    typer.echo(json.dumps(asyncapi_document(), indent=2))
