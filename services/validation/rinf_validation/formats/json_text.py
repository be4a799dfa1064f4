"""Walks through JSON text one value at a time, so that a large file is never held whole."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple, NoReturn

from rinf_contracts import limits
from rinf_contracts.json_format.faults import InvalidJson, Path, TooLarge, shown, too_deep
from rinf_validation.formats.source import OverLimitError, UnreadableError

_SPACE = re.compile(r"[ \t\r\n]*")
_MAX_TOKEN_LENGTH = 32
"""An error this near the end of the text read so far may be a token that the next block completes."""
_MAX_OBJECTS = 200_000
"""The limit for one element. Three bytes of text make an object, which takes hundreds of bytes of memory."""
_STRING_OR_BRACKET = re.compile(r'"(?:[^"\\]++|\\.)*+"(?=(\s*+:)?)|[{}]')


class _RepeatedKeyError(Exception):
    pass


def _unique_keys(pairs: list[tuple[str, object]]) -> dict[str, object]:
    members = dict(pairs)
    if len(members) < len(pairs):
        raise _RepeatedKeyError(Counter(key for key, _ in pairs).most_common(1)[0][0])
    return members


_STRICT = json.JSONDecoder(object_pairs_hook=_unique_keys)
_LENIENT = json.JSONDecoder()


class JsonValue(NamedTuple):
    decoded: object
    text: str
    line: int

    def line_of(self, path: Path) -> int:
        """Return the line on which the value at `path` starts."""
        cursor = JsonCursor([self.text], self.line)
        for step in path:
            if cursor.peek() not in ("{", "["):
                break
            for name in cursor.keys() if cursor.peek() == "{" else cursor.indexes():
                if name == step:
                    break
                cursor.skip()
        cursor.peek()
        return cursor.line


def repeated_key(key: str) -> InvalidJson:
    return InvalidJson(
        f"The key {shown(key)} stands twice in one object. Keep one; a list repeats a parameter."
    )


def unreadable_json(error: InvalidJson, line: int) -> UnreadableError:
    return (OverLimitError if isinstance(error, TooLarge) else UnreadableError)(str(error), line=line)


class JsonCursor:
    def __init__(self, texts: Iterable[str], line: int = 1) -> None:
        self.line = line
        self._texts = iter(texts)
        self._text = ""
        self._at = 0

    def peek(self) -> str:
        """Return the next character after white space, or '' at the end."""
        while True:
            space = _SPACE.match(self._text, self._at)
            self._advance(space.end() if space else self._at)
            if self._at < len(self._text) or not self._read_more():
                return self._text[self._at : self._at + 1]

    def keys(self) -> Iterator[str]:
        """Yield the keys of the object that starts here. The caller consumes each one's value."""
        for _ in self._members("{", "}"):
            if self.peek() != '"':
                self.fail("Expecting a key in double quotes")
            key = str(self._decode(_LENIENT)[0])
            self._expect(":")
            yield key

    def indexes(self) -> Iterator[int]:
        return self._members("[", "]")

    def skip(self) -> None:
        self._decode(_LENIENT)

    def value(self) -> JsonValue:
        self.peek()
        line = self.line
        try:
            decoded, start = self._decode(_STRICT)
        except _RepeatedKeyError as error:
            self._advance(self._find_repeated_key())
            raise repeated_key(error.args[0]) from error
        except RecursionError as error:
            raise too_deep() from error
        return JsonValue(decoded, self._text[start : self._at], line)

    def fail(self, cause: str) -> NoReturn:
        nearby = self._text[self._at : self._at + 30]
        if not nearby.strip() or cause.startswith("Unterminated"):
            message = "The file ends before the JSON does: it was cut short. Export it again."
        else:
            message = (
                f"The JSON is not well-formed at line {self.line}, before {nearby!r}: {cause}. Check the "
                "commas, quotes and brackets there. JSON has no comments, and no comma after a last item."
            )
        raise UnreadableError(message, line=self.line)

    def _members(self, opening: str, closing: str) -> Iterator[int]:
        self._expect(opening)
        index = 0
        while self.peek() != closing:
            if index:
                self._expect(",")
            yield index
            index += 1
        self._expect(closing)

    def _expect(self, mark: str) -> None:
        if self.peek() != mark:
            self.fail(f"Expecting {mark!r}")
        self._at += 1

    def _advance(self, to: int) -> None:
        self.line += self._text.count("\n", self._at, to)
        self._at = to

    def _decode(self, decoder: json.JSONDecoder) -> tuple[object, int]:
        self.peek()
        while True:
            try:
                decoded, end = decoder.raw_decode(self._text, self._at)
            except json.JSONDecodeError as error:
                if (self._near_end(error.pos) or error.msg.startswith("Unterminated")) and self._read_more():
                    continue
                self._advance(error.pos)
                self.fail(error.msg.removesuffix(" at"))
            except ValueError as error:
                raise InvalidJson("A number has thousands of digits. Correct it.") from error
            if not (self._near_end(end) and self._read_more()):
                self._check_limits(end)
                start = self._at
                self._advance(end)
                return decoded, start

    def _near_end(self, position: int) -> bool:
        return len(self._text) - position < _MAX_TOKEN_LENGTH

    def _read_more(self) -> bool:
        """Read more text, at least doubling the buffer so that a long value is parsed only a few times."""
        held = len(self._text) - self._at
        self._check_limits(max(self._at, len(self._text) - _MAX_TOKEN_LENGTH))
        more, size = [], 0
        for text in self._texts:
            more.append(text)
            size += len(text)
            if size > min(held, limits.ELEMENT_BYTES - held) and size:
                break
        if size:
            self._text, self._at = "".join([self._text[self._at :], *more]), 0
        return size > 0

    def _check_limits(self, end: int) -> None:
        size = end - self._at
        if size > _MAX_OBJECTS and sum(self._text.count(c, self._at, end) for c in "{[") > _MAX_OBJECTS:
            cause = f"holds more than the limit of {_MAX_OBJECTS:,} objects and lists"
        elif size > limits.ELEMENT_BYTES:
            cause = f"is larger than the limit of {limits.in_words(limits.ELEMENT_BYTES)}"
        else:
            return
        raise OverLimitError(f"One element {cause}. Check the program that wrote the file.", line=self.line)

    def _find_repeated_key(self) -> int:
        """Return the offset of the first repeated key in the value that starts here."""
        objects: list[set[str]] = []
        for token in _STRING_OR_BRACKET.finditer(self._text, self._at):
            if token[0] == "{":
                objects.append(set())
            elif token[0] == "}":
                objects.pop()
            elif token[1]:
                if (key := json.loads(token[0])) in objects[-1]:
                    return token.start()
                objects[-1].add(key)
        return self._at
