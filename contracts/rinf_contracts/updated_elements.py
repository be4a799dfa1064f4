"""An element that partial updates have changed, as validation stores it."""

from collections.abc import Sequence
from typing import NamedTuple
from uuid import UUID

import msgspec

from rinf_contracts.network import Part
from rinf_contracts.records import decode_parts, decompress
from rinf_contracts.standing_updates.traces import Trace, trace_update
from rinf_contracts.values import Period

_TRACES = msgspec.json.Decoder(list[Trace])
_UPDATES = msgspec.json.Decoder(list[tuple[UUID, int, list[Period] | None]])


class ElementHistory(NamedTuple):
    filed: list[Part]
    """As the last full file had it."""
    current: list[Part]
    traces: list[Trace]
    """Oldest first."""


class UpdatedElement(NamedTuple):
    """Each state of the element is its compressed parts, or None where it did not exist."""

    filed: bytes | None
    current: bytes | None
    kept_traces: str | None = None
    """As JSON: the traces of the updates that the last full file left standing."""
    updates: str = "[]"
    """As JSON: the id, version and effective periods of each update since that file, oldest first."""
    superseded: Sequence[bytes | None] = ()
    """The state before each of those updates."""

    def history(self) -> ElementHistory:
        traces = _TRACES.decode(self.kept_traces or "[]")
        stored = [*self.superseded, self.current]
        filed = _parts(self.filed)
        state = filed if stored[0] == self.filed else _parts(stored[0])
        for (update, version, periods), body in zip(_UPDATES.decode(self.updates), stored[1:], strict=True):
            before, state = state, _parts(body)
            traces += trace_update(update, version, periods or (), before, state)
        return ElementHistory(filed, state, traces)


def _parts(stored: bytes | None) -> list[Part]:
    return decode_parts(decompress(stored)) if stored else []
