"""Walks through JSON text one value at a time, so that a large file is never held whole."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple, NoReturn

from rinf_contracts import limits
from rinf_contracts.json_format.faults import InvalidJson, Path, TooLarge, shown, too_deep
from rinf_validation.formats.source import OverLimit, Unreadable

_SPACE = re.compile(r"[ \t\r\n]*")
_LONGEST_TOKEN = 32
"""A fault this near the end of the text read so far may be a token that the next block completes."""
_MOST_OBJECTS = 200_000
"""In one element. Three bytes of text make an object, which takes hundreds of bytes of memory."""
_STRING_OR_BRACKET = re.compile(r'"(?:[^"\\]++|\\.)*+"(?=(\s*+:)?)|[{}]')


class _RepeatedKey(Exception):
    pass


def _unique(pairs: list[tuple[str, object]]) -> dict[str, object]:
    members = dict(pairs)
    if len(members) < len(pairs):
        raise _RepeatedKey(Counter(key for key, _ in pairs).most_common(1)[0][0])
    return members


_STRICT = json.JSONDecoder(object_pairs_hook=_unique)
_QUICK = json.JSONDecoder()


class Value(NamedTuple):
    decoded: object
    text: str
    line: int

    def line_of(self, path: Path) -> int:
        """The line on which the value at `path` starts."""
        cursor = Cursor([self.text], self.line)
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


def unreadable_json(error: InvalidJson, line: int) -> Unreadable:
    return (OverLimit if isinstance(error, TooLarge) else Unreadable)(str(error), line=line)


class Cursor:
    def __init__(self, texts: Iterable[str], line: int = 1) -> None:
        self.line = line
        self._texts = iter(texts)
        self._text = ""
        self._at = 0

    def peek(self) -> str:
        """The next character after white space, or '' at the end."""
        while True:
            space = _SPACE.match(self._text, self._at)
            self._advance(space.end() if space else self._at)
            if self._at < len(self._text) or not self._read_on():
                return self._text[self._at : self._at + 1]

    def keys(self) -> Iterator[str]:
        """The keys of the object that starts here. The caller takes each one's value."""
        for _ in self._members("{", "}"):
            if self.peek() != '"':
                self.refuse("Expecting a key in double quotes")
            key = str(self._decode(_QUICK)[0])
            self._take(":")
            yield key

    def indexes(self) -> Iterator[int]:
        return self._members("[", "]")

    def skip(self) -> None:
        self._decode(_QUICK)

    def value(self) -> Value:
        self.peek()
        line = self.line
        try:
            decoded, start = self._decode(_STRICT)
        except _RepeatedKey as error:
            self._advance(self._repetition())
            raise repeated_key(error.args[0]) from error
        except RecursionError as error:
            raise too_deep() from error
        return Value(decoded, self._text[start : self._at], line)

    def refuse(self, cause: str) -> NoReturn:
        nearby = self._text[self._at : self._at + 30]
        if not nearby.strip() or cause.startswith("Unterminated"):
            message = "The file ends before the JSON does: it was cut short. Export it again."
        else:
            message = (
                f"The JSON is not well-formed at line {self.line}, before {nearby!r}: {cause}. Check the "
                "commas, quotes and brackets there. JSON has no comments, and no comma after a last item."
            )
        raise Unreadable(message, line=self.line)

    def _members(self, opening: str, closing: str) -> Iterator[int]:
        self._take(opening)
        index = 0
        while self.peek() != closing:
            if index:
                self._take(",")
            yield index
            index += 1
        self._take(closing)

    def _take(self, mark: str) -> None:
        if self.peek() != mark:
            self.refuse(f"Expecting {mark!r}")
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
                if (self._near_end(error.pos) or error.msg.startswith("Unterminated")) and self._read_on():
                    continue
                self._advance(error.pos)
                self.refuse(error.msg.removesuffix(" at"))
            except ValueError as error:
                raise InvalidJson("A number has thousands of digits. Correct it.") from error
            if not (self._near_end(end) and self._read_on()):
                self._require_within_limits(end)
                start = self._at
                self._advance(end)
                return decoded, start

    def _near_end(self, position: int) -> bool:
        return len(self._text) - position < _LONGEST_TOKEN

    def _read_on(self) -> bool:
        """At least doubles what is held, so that a long value is parsed only a few times."""
        held = len(self._text) - self._at
        self._require_within_limits(max(self._at, len(self._text) - _LONGEST_TOKEN))
        more, size = [], 0
        for text in self._texts:
            more.append(text)
            size += len(text)
            if size > min(held, limits.ELEMENT_BYTES - held) and size:
                break
        if size:
            self._text, self._at = "".join([self._text[self._at :], *more]), 0
        return size > 0

    def _require_within_limits(self, end: int) -> None:
        size = end - self._at
        if size > _MOST_OBJECTS and sum(self._text.count(c, self._at, end) for c in "{[") > _MOST_OBJECTS:
            cause = f"holds more than the limit of {_MOST_OBJECTS:,} objects and lists"
        elif size > limits.ELEMENT_BYTES:
            cause = f"is larger than the limit of {limits.in_words(limits.ELEMENT_BYTES)}"
        else:
            return
        raise OverLimit(f"One element {cause}. Check the program that wrote the file.", line=self.line)

    def _repetition(self) -> int:
        """Where the first repeated key of the value that starts here stands."""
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
