"""Asks each instance of the SPARQL service to rebuild the store on its own disk."""

import asyncio
from time import monotonic

import typer

from rinf_chassis.db.database import Database
from rinf_chassis.settings import Settings
from rinf_sparql import rebuilds

_PICKUP_SECONDS = 20.0
"""A running instance sees the request within this time, unless it is loading a large dataset."""


async def rebuild_sparql(settings: Settings, *, wait: bool) -> None:
    async with Database(settings, rebuilds.SPARQL) as database:
        began, rebuild = monotonic(), await rebuilds.request(database)
        while wait and await rebuilds.latest(database) == rebuild:
            await asyncio.sleep(0.5)
            stores = await rebuilds.progress_by_store(database, rebuild)
            if stores and all(stores.values()):
                typer.echo(f"Rebuilt sparql in {monotonic() - began:.1f} s: {', '.join(stores)}.")
                return
            wait = bool(stores) or monotonic() - began < _PICKUP_SECONDS
    typer.echo("Asked sparql to rebuild. Each instance does so in the background, or when it next starts.")
