"""Sends the client's requests: the address, the token, errors, paging, and waiting while the register is busy."""

import json
import os
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from typing import Any, Self
from urllib.parse import quote
from uuid import UUID

import httpx

from rinf_cli.client.errors import Json, RegisterError, error_of
from rinf_cli.client.paging import Listing
from rinf_cli.services import DEFAULT_URL

_API = "/api/v1"
_PAGE_SIZE = 1000
_MAX_BUSY_SECONDS = 120
_BUSY_PROBLEMS = [f"urn:rinf:problem:{kind}" for kind in ("too-many-heavy-requests", "busy", "printing-busy")]
"""The register has stored nothing of a request that gets one of these, so any method may be repeated."""


class Transport:
    def __init__(self, url: str = DEFAULT_URL, token: str | None = None) -> None:
        self.url = url.rstrip("/").removesuffix(_API)
        token = (token or "").strip()
        if not (token.isascii() and token.isprintable()):
            raise RegisterError("The token holds characters that no token has. Copy it again.")
        try:
            self._http = httpx.Client(
                base_url=f"{self.url}{_API}",
                headers={"Authorization": f"Bearer {token}"} if token else {},
                timeout=httpx.Timeout(120, connect=10),
                event_hooks={"request": [self._keep_token_at_home]},
                # A proxy that is set for the internet cannot reach a register on this computer.
                trust_env=httpx.URL(self.url).host not in ("127.0.0.1", "localhost", "::1"),
            )
        except httpx.InvalidURL as error:
            raise RegisterError(
                f"{url!r} is no address ({error}). Set RINF_URL to one like {DEFAULT_URL}."
            ) from error

    @classmethod
    def from_environment(cls) -> Self:
        """Connect as the `rinf` command does, with RINF_URL and RINF_TOKEN."""
        return cls(os.environ.get("RINF_URL") or DEFAULT_URL, os.environ.get("RINF_TOKEN"))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._http.close()

    def request(self, method: str, path: str, **arguments: Any) -> httpx.Response:
        """Send a request under /api/v1, with httpx's arguments. Raises `RegisterError` unless it succeeds.

        A request that finds the register busy is sent again after `Retry-After`, for up to two minutes.
        """
        url, deadline = _address(path, arguments.pop("params", None)), time.monotonic() + _MAX_BUSY_SECONDS
        can_repeat = isinstance(arguments.get("content"), str | bytes | None)
        try:
            while not (response := self._http.request(method, url, **arguments)).is_success:
                if not can_repeat:
                    raise error_of(response)
                _wait_if_busy(response, deadline)
        except httpx.TransportError as error:
            raise self._unreachable_error(error) from error
        return response

    @contextmanager
    def lines(self, path: str, **arguments: Any) -> Iterator[Iterator[str]]:
        """Stream the lines of a response. Raises `RegisterError` if the request fails or the stream breaks.

        The request is a GET, unless `method` names another.
        """
        url, deadline = _address(path, arguments.pop("params", None)), time.monotonic() + _MAX_BUSY_SECONDS
        method = arguments.pop("method", "GET")
        try:
            while True:
                with self._http.stream(method, url, **arguments) as response:
                    if response.is_success:
                        yield response.iter_lines()
                        return
                    response.read()
                _wait_if_busy(response, deadline)
        except httpx.TransportError as error:
            raise self._unreachable_error(error) from error

    def get(self, path: str, **query: Any) -> Json:
        """Return the JSON at a path under /api/v1, or at a link of the register, such as a page's `next`."""
        body: Json = self.request("GET", path, params=without_none(query)).json()
        return body

    def items(self, path: str, *, limit: int | None = None, **query: Any) -> Listing[Any]:
        """Return the items of any list, across its pages: all of them, or the first `limit`."""
        page_size = _PAGE_SIZE if limit is None else min(limit, _PAGE_SIZE)
        return Listing(self.get(path, limit=page_size, **query), self.get, limit)

    def _send_json(self, method: str, path: str, body: Mapping[str, object]) -> Any:
        headers = {"Content-Type": "application/json"}
        return self.request(method, path, content=to_json(body), headers=headers).json()

    def _keep_token_at_home(self, request: httpx.Request) -> None:
        """Take the token off a request to another origin, where a link in an answer may lead."""
        home, url = self._http.base_url, request.url
        is_foreign = (url.scheme, url.host, url.port) != (home.scheme, home.host, home.port)
        if is_foreign and request.headers.get("Authorization", "") == self._http.headers.get("Authorization"):
            del request.headers["Authorization"]

    def _unreachable_error(self, error: Exception) -> RegisterError:
        return RegisterError(
            f"The register at {self.url} is not answering ({error}). Start it with `rinf up`, or set RINF_URL."
        )


def segment(name: object) -> str:
    """Quote a name or an id for its place in a path."""
    return quote(str(name), safe="")


def without_none(options: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}


def to_json(body: object) -> bytes:
    return json.dumps(body, default=_json_value).encode()


def _json_value(value: object) -> object:
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, UUID):
        return str(value)
    if isinstance(value, Mapping):
        return dict(value)
    # A model of `rinf_contracts`, known by its method because pydantic is slow to import.
    if dump := getattr(value, "model_dump", None):
        return dump(mode="json", by_alias=True, exclude_unset=True)
    raise TypeError(f"A {type(value).__name__} cannot be sent as JSON.")


def _address(path: str, query: Any) -> httpx.URL:
    """Join a path and a query. The register's links start with /api/v1, and have a query of their own."""
    url = httpx.URL(path.removeprefix(_API) if str(path).startswith(f"{_API}/") else path)
    return url.copy_merge_params(query) if query else url


def _wait_if_busy(response: httpx.Response, deadline: float) -> None:
    """Wait for as long as a register that had no room asks, or raise the response's error."""
    error, retry_after = error_of(response), response.headers.get("Retry-After", "")
    if error.type not in _BUSY_PROBLEMS or not retry_after.isdecimal():
        raise error
    if time.monotonic() + (pause := max(int(retry_after), 1)) > deadline:
        raise error
    time.sleep(pause)
