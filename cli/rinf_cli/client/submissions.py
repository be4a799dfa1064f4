"""The client's calls for managers: files, updates, findings and proposals."""

import os
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, Unpack, cast
from urllib.parse import quote
from uuid import uuid4

from rinf_cli.client.errors import Json, RegisterError
from rinf_cli.client.paging import Listing
from rinf_cli.client.transport import Transport, segment, to_json, without_none
from rinf_cli.client.types import FindingGroup, FindingOptions, SubmissionStatus, SubmitOptions, UpdateOptions

if TYPE_CHECKING:
    from rinf_contracts.updates import Update

_File = str | os.PathLike[str] | bytes
_BLOCK_SIZE = 256 * 1024
_MAX_OUTAGE_SECONDS = 120
_POLL_SECONDS = 5


class SubmissionCalls(Transport):
    def submit(
        self, path: _File | Mapping[str, Any], dataset: str, **options: Unpack[SubmitOptions]
    ) -> SubmissionStatus:
        """Upload a whole dataset, and wait for the decision. It is a file's path, its bytes, or its JSON."""
        return self._upload_and_wait(path, dataset, "submissions", dict(options))

    def update(
        self, path: "_File | Mapping[str, Any] | Update", dataset: str, **options: Unpack[UpdateOptions]
    ) -> SubmissionStatus:
        """Upload a partial update, and wait for the decision. It is a file's path, its bytes, a dict or an `Update`."""
        return self._upload_and_wait(path, dataset, "updates", dict(options))

    def upload(
        self,
        path: _File,
        dataset: str,
        *,
        to: str = "submissions",
        options: Mapping[str, object] | None = None,
        idempotency_key: str | None = None,
        on_progress: Callable[[int], None] = lambda sent: None,
    ) -> str:
        """Upload a file, and return the id of the accepted submission."""
        headers = {
            "Idempotency-Key": quote(idempotency_key or uuid4().hex),
            "Content-Type": "application/octet-stream",
        }
        with ExitStack() as stack:
            content: bytes | Iterator[bytes]
            if isinstance(path, bytes):
                content = path
            else:
                file = stack.enter_context(Path(path).open("rb"))
                content = _read_blocks(file, on_progress)
                if size := os.fstat(file.fileno()).st_size:
                    headers["Content-Length"] = str(size)
            response = self.request(
                "PUT" if to.startswith("layouts/") else "POST",
                f"/datasets/{segment(dataset)}/{to}",
                params=without_none(options or {}),
                headers=headers,
                content=content,
            )
        if isinstance(content, bytes):
            on_progress(len(content))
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

    def submission(self, id: str) -> SubmissionStatus:
        """Return a submission's status as it is now."""
        return cast(SubmissionStatus, self.get(f"/submissions/{segment(id)}"))

    def findings(self, submission: str, **options: Unpack[FindingOptions]) -> Listing[FindingGroup]:
        return self.items(f"/submissions/{segment(submission)}/findings", **options)

    def approve(self, proposal: str, comment: str | None = None) -> SubmissionStatus:
        """Approve another user's proposal, and wait for the decision. It is checked again, and may be rejected."""
        return self._review(proposal, "approval", comment)

    def return_proposal(self, proposal: str, comment: str) -> SubmissionStatus:
        """Return a proposal to its author, unpublished, and say why."""
        return self._review(proposal, "return", comment)

    def comment(self, proposal: str, comment: str) -> SubmissionStatus:
        return self._review(proposal, "comments", comment)

    def cancel(self, submission: str, comment: str | None = None) -> SubmissionStatus:
        """Cancel a proposal or a scheduled release."""
        return self._review(submission, "cancellation", comment)

    def _review(self, submission: str, action: str, comment: str | None) -> SubmissionStatus:
        path = f"/submissions/{segment(submission)}/{action}"
        status = self._send_json("POST", path, without_none({"comment": comment}))
        return cast(SubmissionStatus, self.wait(status["id"]) if status["status"] == "received" else status)

    def _upload_and_wait(self, given: object, dataset: str, to: str, options: Json) -> SubmissionStatus:
        file = given if isinstance(given, str | os.PathLike | bytes) else to_json(given)
        key = options.pop("idempotency_key", None)
        submission = self.upload(file, dataset, to=to, options=options, idempotency_key=key)
        return cast(SubmissionStatus, self.wait(submission))


def _read_blocks(file: IO[bytes], on_progress: Callable[[int], None]) -> Iterator[bytes]:
    sent = 0
    while block := file.read(_BLOCK_SIZE):
        yield block
        sent += len(block)
        on_progress(sent)
