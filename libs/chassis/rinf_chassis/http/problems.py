"""Errors as RFC 9457 problem details that name the cause and the fix."""

import errno
import logging
import re
from collections.abc import Mapping
from http import HTTPStatus

import asyncpg
from fastapi import FastAPI, Request
from fastapi.encoders import jsonable_encoder
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from pydantic import BaseModel, ConfigDict, Field
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

MEDIA_TYPE = "application/problem+json"

_logger = logging.getLogger(__name__)
_DATABASE_OUTAGES = (
    ConnectionError,
    TimeoutError,
    asyncpg.PostgresConnectionError,
    asyncpg.OperatorInterventionError,
    asyncpg.InsufficientResourcesError,
    # A dying server has sent its last error to an idle connection, and not yet closed it.
    asyncpg.InternalClientError,
    # Another service has not yet created the view that this one reads.
    asyncpg.UndefinedTableError,
)
# asyncpg raises one class for a lost connection and for a caller's mistake, so only the words tell them apart.
_LOST_CONNECTION = re.compile(r"connection (is closed|has been released back to the pool)")


class ProblemDetails(BaseModel):
    model_config = ConfigDict(extra="allow")

    type: str = Field(description="A stable name for the kind of problem.")
    title: str
    status: int
    detail: str = Field(description="The cause, and what to do about it.")


class Problem(Exception):
    def __init__(
        self,
        status: int,
        kind: str,
        detail: str,
        *,
        headers: Mapping[str, str] | None = None,
        **members: object,
    ) -> None:
        super().__init__(detail)
        self.status = status
        self.kind = kind
        self.detail = detail
        self.headers = headers
        self.members = members

    def __reduce__(self) -> tuple[object, ...]:
        """Let a worker process raise it."""
        return type(self), (self.status, self.kind, self.detail), vars(self)

    def response(self) -> JSONResponse:
        body = {
            "type": f"urn:rinf:problem:{self.kind}",
            "title": HTTPStatus(self.status).phrase,
            "status": self.status,
            "detail": self.detail.encode(errors="replace").decode(),
            **jsonable_encoder(self.members),
        }
        return JSONResponse(body, self.status, self.headers, MEDIA_TYPE)


def unavailable(kind: str, detail: str) -> Problem:
    return Problem(503, kind, detail, headers={"Retry-After": "5"})


def add_problem_handlers(app: FastAPI) -> None:
    kinds = (Problem, HTTPException, RequestValidationError, ClientDisconnect, *_DATABASE_OUTAGES, Exception)
    for kind in kinds:
        app.add_exception_handler(kind, _handle_error)
    app.add_exception_handler(asyncpg.InterfaceError, _handle_possible_outage)
    app.add_exception_handler(OSError, _handle_possible_outage)


async def _handle_possible_outage(request: Request, error: Exception) -> JSONResponse:
    if not (is_database_outage(error) or _is_disk_full(error)):
        raise error  # The handler of `Exception` answers, and the server logs the traceback.
    return await _handle_error(request, error)


async def _handle_error(request: Request, error: Exception) -> JSONResponse:
    problem = as_problem(request, error)
    request.state.problem = problem.kind  # For the audit trail.
    return problem.response()


def as_problem(request: Request, error: Exception) -> Problem:
    if isinstance(error, Problem):
        return error
    if isinstance(error, RequestValidationError):
        causes = "; ".join(map(_describe_validation_error, error.errors()[:10]))
        if isinstance(error.body, bytes):  # FastAPI parses only a body that is declared as JSON.
            causes += ". Send JSON with the header 'Content-Type: application/json'"
        return Problem(422, "invalid-request", f"{causes}. /api/v1/openapi.json describes each request.")
    if isinstance(error, HTTPException):
        # FastAPI wraps whatever is raised while it reads a body.
        if isinstance(error.__cause__, Problem):
            return error.__cause__
        detail = (
            f"{request.method} {request.url.path}: {error.detail}. /api/v1/openapi.json lists the routes."
        )
        kind = HTTPStatus(error.status_code).phrase.lower().replace(" ", "-")
        return Problem(error.status_code, kind, detail, headers=error.headers)
    if isinstance(error, ClientDisconnect):
        return Problem(
            400, "upload-interrupted", "The connection closed before the body ended. Send it again."
        )
    if is_database_outage(error):
        _logger.warning("The database is unavailable: %r", error)
        return unavailable("database-unavailable", "The database is unavailable. Try again shortly.")
    if _is_disk_full(error):
        _logger.error("The disk is full: %r", error)
        return unavailable(
            "out-of-space", "The register has no disk space for this request. Try again later."
        )
    return Problem(500, "internal-error", "The register failed. Its operator finds the cause in the logs.")


def is_database_outage(error: Exception) -> bool:
    if type(error) is asyncpg.InterfaceError:
        return bool(_LOST_CONNECTION.search(str(error)))
    return isinstance(error, _DATABASE_OUTAGES)


def _is_disk_full(error: Exception) -> bool:
    return isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT)


def _describe_validation_error(error: Mapping[str, object]) -> str:
    location = error["loc"]
    name = ".".join(map(str, location[1:] or location)) if isinstance(location, tuple | list) else location
    if error["type"] == "extra_forbidden":
        return f"{name} is not known here"
    return f"{name}: {str(error['msg']).removeprefix('Value error, ').rstrip('.')}"
