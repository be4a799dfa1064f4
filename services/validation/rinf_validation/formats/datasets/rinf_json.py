"""A streaming reader of the JSON format for full datasets."""

import json
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from msgspec.structs import fields

from rinf_contracts import limits
from rinf_contracts.json_format import InvalidJson, Subsets, TooLarge, part_from_json
from rinf_contracts.json_format.faults import Path, inside, unknown_key
from rinf_contracts.json_format.model import Dataset
from rinf_contracts.json_format.shapes import ELEMENT_LISTS, SHAPES
from rinf_contracts.network import Kind, Part
from rinf_validation.formats.json_text import JsonCursor, JsonValue, repeated_key, unreadable_json
from rinf_validation.formats.source import LocatedElement, OverLimitError, UnreadableError

TOP_KEYS = [field.encode_name for field in fields(Dataset)]
_ELEMENTS = {key: kind for kind, key in ELEMENT_LISTS.items()}
_UPDATE_KEYS = {"changes", "base_version", "effective_from", "effective_until"}


def read_json(texts: Iterable[str]) -> Iterator[LocatedElement]:
    """Yield each element, then the header."""
    return _JsonReader(JsonCursor(texts)).read()


class _JsonReader:
    def __init__(self, cursor: JsonCursor) -> None:
        self._cursor = cursor
        self._header: dict[str, JsonValue] = {}
        self._subsets: Subsets | None = None
        # Elements that name subsets before the file has given them: key, index, line and packed text.
        self._deferred: list[tuple[str, int, int, bytes]] = []
        self._copied_bytes = 0

    def read(self) -> Iterator[LocatedElement]:
        line = self._cursor.line if self._cursor.peek() else 1
        try:
            for key in self._known_keys():
                if key in _ELEMENTS:
                    yield from self._elements(key)
                else:
                    self._read_header_key(key)
        except InvalidJson as error:
            raise unreadable_json(error, self._cursor.line) from error
        if self._cursor.peek():
            self._cursor.fail("Expecting nothing after the dataset")
        self._subsets = self._subsets or Subsets()
        for key, index, start, packed in self._deferred:
            text = zlib.decompress(packed).decode(errors="surrogatepass")
            yield self._element(key, index, JsonValue(json.loads(text), text, start))
        header = part_from_json(Kind.HEADER, {key: value.decoded for key, value in self._header.items()})
        lines = {id(header): [line]}
        if subsets := self._header.get("subsets"):
            cursor = JsonCursor([subsets.text], subsets.line)
            for index in cursor.indexes():
                _record_lines(cursor, header.parts[index], lines)
        yield LocatedElement(header, lines, format="json")

    def _known_keys(self) -> Iterator[str]:
        seen: set[str] = set()
        unknown: UnreadableError | None = None
        for key in self._cursor.keys():  # noqa: SIM118
            if key in _UPDATE_KEYS:
                raise UnreadableError(
                    "The file is a partial update, not a full dataset. Send it with `rinf update`, "
                    "or to POST /api/v1/datasets/{name}/updates.",
                    line=self._cursor.line,
                )
            if key in seen:
                raise repeated_key(key)
            seen.add(key)
            if key == "comment":  # An update may start with one, so the next key decides.
                unknown = UnreadableError(str(unknown_key(key, TOP_KEYS)), line=self._cursor.line)
                self._cursor.value()
            elif unknown:
                raise unknown
            elif key in TOP_KEYS:
                yield key
            else:
                raise unknown_key(key, TOP_KEYS)
        if unknown:
            raise unknown
        if seen.isdisjoint(_ELEMENTS):
            raise InvalidJson("A dataset has operational_points or sections. Add them.")

    def _read_header_key(self, key: str) -> None:
        with inside(key):
            value = self._header[key] = self._cursor.value()
        with _locate_errors(value, skipped=1):
            header = part_from_json(Kind.HEADER, {key: value.decoded})
        if key == "subsets":
            self._subsets = Subsets(header.parts)

    def _elements(self, key: str) -> Iterator[LocatedElement]:
        if self._cursor.peek() not in ("[", ""):
            raise InvalidJson("Write a list here.", key)
        for index in self._cursor.indexes():
            with inside(key, index):
                value = self._cursor.value()
            located = self._element(key, index, value)
            if self._subsets is None and any(track.subsets for track in located.element.parts):
                packed = zlib.compress(value.text.encode(errors="surrogatepass"), 1)
                self._deferred.append((key, index, value.line, packed))
            else:
                yield located

    def _element(self, key: str, index: int, value: JsonValue) -> LocatedElement:
        with _locate_errors(value, skipped=2), inside(key, index):
            element = part_from_json(_ELEMENTS[key], value.decoded, self._subsets)
        if self._subsets:
            self._copied_bytes += self._subsets.size(name for each in element.parts for name in each.subsets)
        if self._copied_bytes > limits.UNPACKED_BYTES:
            raise OverLimitError(
                "With its subsets written out, the dataset is larger than the limit of "
                f"{limits.in_words(limits.UNPACKED_BYTES)}. Split the network into several datasets.",
                line=value.line,
            )
        if "\n" not in value.text:
            return LocatedElement(element, {id(part): [value.line] for part in element.walk()})
        located = LocatedElement(element)
        _record_lines(JsonCursor([value.text], value.line), element, located.lines)
        return located


def _record_lines(cursor: JsonCursor, part: Part, lines: dict[int, list[int]]) -> None:
    """Skip the JSON object that `part` was built from, recording the line of each part in it."""
    cursor.peek()
    lines[id(part)] = [cursor.line]
    if not part.parts:
        cursor.skip()
        return
    lists = dict(SHAPES[part.kind].lists)
    for key in cursor.keys():  # noqa: SIM118
        if key in lists:
            held = [child for child in part.parts if child.kind is lists[key]]
            for index in cursor.indexes():
                _record_lines(cursor, held[index], lines)
        else:
            cursor.skip()


@contextmanager
def _locate_errors(value: JsonValue, *, skipped: int) -> Iterator[None]:
    """Give JSON errors their line. `skipped` is the length of the path from the top of the file to `value`."""
    try:
        yield
    except InvalidJson as error:
        path: Path = () if isinstance(error, TooLarge) else error.path[skipped:]
        raise unreadable_json(error, value.line_of(path)) from error
