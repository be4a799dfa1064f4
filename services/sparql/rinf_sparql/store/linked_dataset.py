"""Follows a dataset whose elements affect one another's triples in vocabulary 3.1."""

from collections.abc import Iterator, Mapping

import msgspec

from rinf_contracts.network import ElementKey
from rinf_contracts.records import compress, decode_parts, decompress, encode_parts
from rinf_rdf import Context
from rinf_sparql.store.compaction import Revision
from rinf_sparql.store.vocabulary_graphs import ElementLines
from rinf_sparql.triples.elements import newer_lines, newer_lines_of_all, older_lines

_NO_ELEMENT, _NO_LINES = compress(encode_parts([])), compress(b"[]")


class LinkedDataset:
    """Converts the whole dataset at each change, and gives the elements whose lines differ."""

    def __init__(self, bodies: Mapping[ElementKey, bytes], context: Context, *, was_linked: bool) -> None:
        """Take what the store holds. Until it was linked, each element was converted by itself."""
        self.bodies, self._context = dict(bodies), context
        alone = ((key, newer_lines(body, context)) for key, body in bodies.items())
        converted = newer_lines_of_all(bodies, context) if was_linked else alone
        self._newer = {key: _pack(lines) for key, lines in converted}

    def revise(
        self, revisions: Mapping[ElementKey, Revision], context: Context
    ) -> Iterator[tuple[ElementLines, ElementLines]]:
        """Apply the revisions, and yield the lines before and after of each element that they change."""
        bodies = self.bodies | {key: after for key, (_, after) in revisions.items()}
        for key, lines in newer_lines_of_all(bodies, context):
            old_body, old_lines = self.bodies.get(key, _NO_ELEMENT), self._newer.get(key, _NO_LINES)
            self._newer[key] = _pack(lines)
            if (old_body, self._context, old_lines) != (bodies[key], context, self._newer[key]):
                was = msgspec.json.decode(decompress(old_lines), type=set[str])
                before = ElementLines(older_lines(old_body, self._context), was)
                yield before, ElementLines(older_lines(bodies[key], context), lines)
        for key in revisions:
            if not decode_parts(decompress(bodies[key])):
                del bodies[key], self._newer[key]
        self.bodies, self._context = bodies, context


def _pack(lines: set[str]) -> bytes:
    return compress(msgspec.json.encode(sorted(lines)))
