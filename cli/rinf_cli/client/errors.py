"""The client's one exception."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import httpx

Json = dict[str, Any]


class RegisterError(Exception):
    """The register refused a request, or could not be reached. `status` is None for the latter.

    `problem` is the register's whole answer, and `type` its stable name, such as `urn:rinf:problem:no-route`.
    They are empty and None if the answer was no RFC 9457 problem.
    """

    def __init__(
        self, message: str, status: int | None = None, *, problem: Mapping[str, Any] | None = None
    ) -> None:
        super().__init__(message)
        self.status = status
        self.problem: Json = dict(problem or {})
        self.type: str | None = self.problem.get("type")


def error_of(response: httpx.Response) -> RegisterError:
    with suppress(ValueError, KeyError, TypeError):
        problem = response.json()
        return RegisterError(str(problem["detail"]), response.status_code, problem=problem)
    return RegisterError(
        f"{response.url} answered {response.status_code} {response.reason_phrase}. Check RINF_URL.",
        response.status_code,
    )
