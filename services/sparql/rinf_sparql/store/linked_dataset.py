"""Follows a dataset whose elements affect one another's triples in vocabulary 3.1."""

from collections.abc import Iterator, Mapping

import msgspec

from rinf_contracts.network import ElementKey
from rinf_contracts.records import compress, decode_parts, decompress, encode_parts
from rinf_rdf import Context
from rinf_sparql.store.compaction import Revision
from rinf_sparql.store.shared_names import MAX_AFFECTED, SharedNames
from rinf_sparql.store.vocabulary_graphs import ElementLines
from rinf_sparql.triples.elements import NewerWriter, newer_lines_of_all, older_lines

_NO_ELEMENT, _NO_LINES = compress(encode_parts([])), compress(b"[]")


class LinkedDataset:
    """Converts what a change can affect, and gives the elements whose lines differ."""

    def __init__(self, bodies: Mapping[ElementKey, bytes], context: Context, *, was_linked: bool) -> None:
        """Take what the store holds. Until it was linked, each element was converted by itself."""
        self.bodies, self._context, self._was_linked = dict(bodies), context, was_linked
        alone = ((key, NewerWriter(context).lines(body)) for key, body in bodies.items())
        converted = newer_lines_of_all(bodies, context) if was_linked else alone
        self._newer = {key: _pack(lines) for key, lines in converted}
        self._names = SharedNames(lambda key: _unpack(self._newer.get(key, _NO_LINES)))
        self._names.update(bodies)

    def revise(
        self, revisions: Mapping[ElementKey, Revision], context: Context
    ) -> Iterator[tuple[ElementLines, ElementLines]]:
        """Apply the revisions, and yield the lines before and after of each element that they change."""
        changed = {key: body for key, (_, body) in revisions.items() if body != self.bodies.get(key)}
        bodies, affected = self.bodies | changed, self._names.update(changed)
        is_local = self._was_linked and context == self._context and affected is not None
        converted = self._convert_some(bodies, set(changed), affected or set()) if is_local else None
        for key, lines in newer_lines_of_all(bodies, context) if converted is None else converted.items():
            old_body, old_lines = self.bodies.get(key, _NO_ELEMENT), self._newer.get(key, _NO_LINES)
            self._newer[key] = _pack(lines)
            if (old_body, self._context, old_lines) != (bodies[key], context, self._newer[key]):
                before = ElementLines(*older_lines(old_body, self._context), _unpack(old_lines))
                yield before, ElementLines(*older_lines(bodies[key], context), lines)
        for key in revisions:
            if not decode_parts(decompress(bodies[key])):
                del bodies[key], self._newer[key]
        self.bodies, self._context, self._was_linked = bodies, context, True

    def _convert_some(
        self, bodies: Mapping[ElementKey, bytes], changed: set[ElementKey], affected: set[ElementKey]
    ) -> dict[ElementKey, set[str]] | None:
        """Return the new lines of the affected elements, or None if the change reaches further than those."""
        if len(affected) > MAX_AFFECTED:
            return None
        needed = {key: bodies[key] for key in self._names.needed_by(affected, changed)}
        converted = {}
        for key, lines in newer_lines_of_all(needed, self._context):
            if key in changed:
                converted[key] = lines
            elif _pack(lines) != self._newer[key]:
                if key not in affected or not self._names.affected_by(key, changed) <= affected:
                    return None
                converted[key] = lines
        return converted


def _pack(lines: set[str]) -> bytes:
    return compress(msgspec.json.encode(sorted(lines)))


def _unpack(packed: bytes) -> set[str]:
    return msgspec.json.decode(decompress(packed), type=set[str])
