"""Finds the line of each triple, which the RDF parser does not tell, by giving it one line at a time."""

import io
import re
from collections.abc import Iterable

from pyoxigraph import Quad

from rinf_contracts.topology.readings import short_id

_JSON_LD_NODE = re.compile(r'(?P<first>\{\s*+)?"@id"\s*+:\s*+"(?P<id>[^"]{1,600}+)"(?P<last>\s*+\})?')
_MAX_SCANNED_BYTES = 3 * 10**11
"""A few seconds' work. For each line the parser goes over a buffer as large as the longest term so far."""


class LineCounter:
    def __init__(self) -> None:
        self.line = 0
        """The line of the triple that was parsed last, or 0 if it is not known."""
        self.is_counting = True
        self._ended = self._unparsed = self._buffer = self._scanned = 0
        self._node_lines: dict[str, int] | None = None

    def read(self, piece: bytes) -> None:
        """Count a line, or the start of one, that goes to the parser."""
        self.line = self._ended + 1
        self._ended += piece.endswith(b"\n")
        self._unparsed += len(piece)
        self._buffer = max(self._buffer, self._unparsed)
        self._scanned += self._buffer
        if self._scanned > _MAX_SCANNED_BYTES:
            self.line, self.is_counting = 0, False

    def parsed(self, quad: Quad) -> None:
        self._unparsed = 0
        if self._node_lines is not None:
            self.line = self._node_lines.get(short_id(str(quad.subject).strip("<>")), 0)

    def index_json_ld(self, text: str) -> None:
        """Note the line at which each node is described, by the end of its ID. This parser reads far ahead."""
        self._node_lines, self.is_counting = {}, False
        line, end = 1, 0
        for match in _JSON_LD_NODE.finditer(text):
            line, end = line + text.count("\n", end, match.start("id")), match.start("id")
            if not (match["first"] and match["last"]):  # With nothing but an ID it is a link.
                name = short_id(match["id"]).rpartition(":")[2]
                self._node_lines[name] = 0 if name in self._node_lines else line


class Utf8Stream(io.RawIOBase):
    def __init__(self, texts: Iterable[str], counter: LineCounter) -> None:
        self._texts, self._counter = iter(texts), counter
        self._block = io.BytesIO()

    def read(self, size: int = -1) -> bytes:
        is_counting = self._counter.is_counting
        while not (piece := self._block.readline(size) if is_counting else self._block.read(size)):
            text = next(self._texts, None)
            if text is None:
                return b""
            self._block = io.BytesIO(text.encode())
        if is_counting:
            self._counter.read(piece)
        return piece
