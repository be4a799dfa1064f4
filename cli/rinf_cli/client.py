"""A client of the register's HTTP interface."""

import os
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any, Self
from urllib.parse import quote
from uuid import uuid4

import httpx

from rinf_cli.services import DEFAULT_URL

Json = dict[str, Any]
_BLOCK_SIZE = 256 * 1024
_MAX_OUTAGE_SECONDS = 120
_POLL_SECONDS = 5
_MAX_BUSY_SECONDS = 120
_BUSY_PROBLEMS = {f"urn:rinf:problem:{kind}" for kind in ("too-many-heavy-requests", "busy", "printing-busy")}
"""The register has stored nothing of a request that gets one of these, so any method may be repeated."""


class RegisterError(Exception):
    """The register refused a request, or could not be reached. `status` is None for the latter."""

    def __init__(self, message: str, status: int | None = None) -> None:
        super().__init__(message)
        self.status = status


class Client:
    def __init__(self, url: str = DEFAULT_URL, token: str | None = None) -> None:
        self.url = url.rstrip("/").removesuffix("/api/v1")
        token = (token or "").strip()
        if not (token.isascii() and token.isprintable()):
            raise RegisterError("The token holds characters that no token has. Copy it again.")
        try:
            self._http = httpx.Client(
                base_url=f"{self.url}/api/v1",
                headers={"Authorization": f"Bearer {token}"} if token else {},
                timeout=httpx.Timeout(120, connect=10),
                # A proxy that is set for the internet cannot reach a register on this computer.
                trust_env=httpx.URL(self.url).host not in ("127.0.0.1", "localhost", "::1"),
            )
        except httpx.InvalidURL as error:
            raise RegisterError(
                f"{url!r} is no address ({error}). Set RINF_URL to one like {DEFAULT_URL}."
            ) from error

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._http.close()

    def request(self, method: str, path: str, **arguments: Any) -> httpx.Response:
        """Send a request under /api/v1, with httpx's arguments. Raises `RegisterError` unless it succeeds.

        A request that finds the register busy is sent again after `Retry-After`, for up to two minutes.
        """
        deadline = time.monotonic() + _MAX_BUSY_SECONDS
        can_repeat = isinstance(arguments.get("content"), str | bytes | None)
        try:
            response = self._http.request(method, path, **arguments)
            while can_repeat and (pause := _busy_for(response)) and time.monotonic() + pause < deadline:
                time.sleep(pause)
                response = self._http.request(method, path, **arguments)
        except httpx.TransportError as error:
            raise self._unreachable_error(error) from error
        if not response.is_success:
            raise RegisterError(_error_message(response), response.status_code)
        return response

    @contextmanager
    def lines(self, path: str, **arguments: Any) -> Iterator[Iterator[str]]:
        """Stream the lines of a response. Raises `RegisterError` if the request fails or the stream breaks.

        The request is a GET, unless `method` names another.
        """
        method, deadline = arguments.pop("method", "GET"), time.monotonic() + _MAX_BUSY_SECONDS
        try:
            while True:
                with self._http.stream(method, path, **arguments) as response:
                    if response.is_success:
                        yield response.iter_lines()
                        return
                    response.read()
                if not (pause := _busy_for(response)) or time.monotonic() + pause > deadline:
                    raise RegisterError(_error_message(response), response.status_code)
                time.sleep(pause)
        except httpx.TransportError as error:
            raise self._unreachable_error(error) from error

    def _unreachable_error(self, error: Exception) -> RegisterError:
        return RegisterError(
            f"The register at {self.url} is not answering ({error}). Start it with `rinf up`, or set RINF_URL."
        )

    def get(self, path: str, **query: Any) -> Json:
        body: Json = self.request(
            "GET", path, params={k: v for k, v in query.items() if v is not None}
        ).json()
        return body

    def dataset(self, name: str) -> Json | None:
        try:
            return self.get(f"/datasets/{quote(name, safe='')}")
        except RegisterError as error:
            if error.status == 404:
                return None
            raise

    def submit(self, path: Path, dataset: str, **options: bool) -> Json:
        """Upload a whole dataset, and wait for the decision."""
        return self.wait(self.upload(path, dataset, options=options))

    def update(self, path: Path, dataset: str, **options: str | int | bool) -> Json:
        """Upload a partial update in any of its forms, and wait for the decision."""
        return self.wait(self.upload(path, dataset, to="updates", options=options))

    def upload(
        self,
        path: Path,
        dataset: str,
        *,
        to: str = "submissions",
        options: Mapping[str, str | int | bool] | None = None,
        idempotency_key: str | None = None,
        on_progress: Callable[[int], None] = lambda sent: None,
    ) -> str:
        """Upload a file, and return the id of the accepted submission."""
        headers = {
            "Idempotency-Key": quote(idempotency_key or uuid4().hex),
            "Content-Type": "application/octet-stream",
        }
        with path.open("rb") as file:
            if size := os.fstat(file.fileno()).st_size:
                headers["Content-Length"] = str(size)
            response = self.request(
                "PUT" if to.startswith("layouts/") else "POST",
                f"/datasets/{quote(dataset, safe='')}/{to}",
                params=options,
                headers=headers,
                content=_read_blocks(file, on_progress),
            )
        return str(response.json()["id"])

    def wait(
        self,
        submission: str,
        *,
        among: str = "submissions",
        on_held_up: Callable[[str], None] = lambda detail: None,
    ) -> Json:
        """Wait for the decision and return the status. Retries during an outage, which a submission survives.

        `on_held_up` is called with the register's explanation if the dataset is held up. The wait goes on.
        """
        last_response, explained = time.monotonic(), None
        while True:
            try:
                status = self.get(f"/{among}/{submission}", wait=_POLL_SECONDS)
            except RegisterError as error:
                if (
                    error.status not in (None, 502, 503, 504)
                    or time.monotonic() - last_response > _MAX_OUTAGE_SECONDS
                ):
                    raise
                time.sleep(1)
                continue
            if status["status"] != "received":
                return status
            if (held_up := status.get("held_up")) and held_up["detail"] != explained:
                on_held_up(explained := held_up["detail"])
            last_response = time.monotonic()


def _read_blocks(file: IO[bytes], on_progress: Callable[[int], None]) -> Iterator[bytes]:
    sent = 0
    while block := file.read(_BLOCK_SIZE):
        yield block
        sent += len(block)
        on_progress(sent)


def _busy_for(response: httpx.Response) -> int | None:
    """Return the seconds to wait, if the register had no room for the request."""
    if response.status_code in (429, 503):
        with suppress(ValueError, KeyError, TypeError):
            if response.json()["type"] in _BUSY_PROBLEMS:
                return max(int(response.headers["Retry-After"]), 1)
    return None


def _error_message(response: httpx.Response) -> str:
    try:
        return str(response.json()["detail"])
    except (ValueError, KeyError, TypeError):
        return f"{response.url} answered {response.status_code} {response.reason_phrase}. Check RINF_URL."
