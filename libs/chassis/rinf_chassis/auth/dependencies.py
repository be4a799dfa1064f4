"""FastAPI dependencies with which an endpoint declares who may call it."""

from typing import Annotated

from fastapi import Depends, Request
from fastapi.security import HTTPBearer

from rinf_chassis.auth.caller import Caller, unauthenticated
from rinf_chassis.auth.credentials import find_caller, identify
from rinf_chassis.http.path_parameters import DatasetName
from rinf_contracts.rights import Scope

BEARER_DESCRIPTION = "An API token. A browser sends its session's cookie instead."


class _Identification(HTTPBearer):
    """Documents the scheme and finds the caller in one dependency, since each level costs FastAPI time."""

    async def __call__(self, request: Request) -> Caller | None:  # type: ignore[override]
        return await identify(request)


_IDENTIFICATION = _Identification(scheme_name="HTTPBearer", description=BEARER_DESCRIPTION)
OptionalCaller = Annotated[Caller | None, Depends(_IDENTIFICATION)]


CallerIfValid = Annotated[Caller | None, Depends(find_caller)]
"""For a public read that shows some callers more: a stale token gets the public answer, not a 401."""


async def _signed_in(caller: OptionalCaller) -> Caller:
    if caller is None:
        raise unauthenticated("This request needs a token.")
    return caller


SignedIn = Annotated[Caller, Depends(_signed_in)]


async def _reader(caller: SignedIn) -> Caller:
    caller.require(Scope.READ)
    return caller


async def _subscriber(caller: SignedIn) -> Caller:
    caller.require(Scope.SUBSCRIBE)
    return caller


async def _administrator(caller: SignedIn) -> Caller:
    caller.require_administrator()
    return caller


async def _dataset_writer(caller: SignedIn, name: DatasetName) -> Caller:
    caller.require_writer_of(name)
    return caller


async def _dataset_updater(caller: SignedIn, name: DatasetName) -> Caller:
    caller.require_updater_of(name)
    return caller


async def _dataset_contributor(caller: SignedIn, name: DatasetName) -> Caller:
    caller.require_contributor_to(name)
    return caller


Reader = Annotated[Caller, Depends(_reader)]
Subscriber = Annotated[Caller, Depends(_subscriber)]
Administrator = Annotated[Caller, Depends(_administrator)]
DatasetWriter = Annotated[Caller, Depends(_dataset_writer)]
"""A caller who may write the dataset in the path parameter `name`, with no limit."""
DatasetUpdater = Annotated[Caller, Depends(_dataset_updater)]
"""One who may be limited to partial updates, but not to proposing."""
DatasetContributor = Annotated[Caller, Depends(_dataset_contributor)]
"""One who may have any limit."""
