"""Wires the notify service together."""

from collections.abc import Mapping
from contextlib import AsyncExitStack

from fastapi import FastAPI
from starlette.datastructures import State

from rinf_chassis.database import Database
from rinf_chassis.settings import Settings
from rinf_chassis.web.service import Dependency, create_service
from rinf_notify.schema import SCHEMA


async def _start(stack: AsyncExitStack, state: State) -> Mapping[str, Dependency]:
    state.settings = settings = Settings()
    state.database = database = await stack.enter_async_context(Database(settings, SCHEMA))
    dependencies: dict[str, Dependency] = {"database": database}
    return dependencies


def create_app() -> FastAPI:
    return create_service(
        "notify",
        _start,
    )
