"""Parses railML into a tree. It uses expat directly, so that line numbers stay exact and limits apply early."""

import re
from collections.abc import Iterable
from typing import NoReturn, cast
from xml.parsers import expat

from rinf_contracts import limits
from rinf_railml.node import Node

MAX_ELEMENTS = 3_000_000
MAX_CHARACTERS = 256 * 1024 * 1024
"""Both count only what is kept, so not timetables, rolling stock or drawings."""

_ROOT = re.compile(
    r"(?:\s++|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*+(?:\[.*?\]\s*+)?>)*+<(?:[\w.-]+:)?railml[\s>/]",
    re.IGNORECASE | re.DOTALL,
)
_DECLARATION = re.compile(r"\s*<\?xml\s[^>]*\?>")
_VERSION_IN_NAMESPACE = re.compile(r"railml\.org/schemas/(\d+(?:\.\d+)?)")
_SKIPPED = frozenset(
    ("metadata", "timetable", "rollingstock", "visualizations", "infrastructureVisualizations")
)
_MAX_ATTRIBUTES = 200
_MAX_SHARED_TEXTS = 100_000
_TRUNCATION_CODES = {
    expat.errors.codes[expat.errors.XML_ERROR_NO_ELEMENTS],
    expat.errors.codes[expat.errors.XML_ERROR_UNCLOSED_TOKEN],
}


class RailmlError(ValueError):
    """The file cannot be read. The message gives the cause and the fix."""

    def __init__(self, message: str, *, line: int | None = None) -> None:
        super().__init__(message)
        self.line = line


class RailmlLimitError(RailmlError):
    """The file exceeds a documented limit."""


def is_railml(start: str) -> bool:
    """Return whether a text starts as railML of any version."""
    return _ROOT.match(start) is not None


def parse(texts: Iterable[str]) -> Node:
    """Return the root of a railML 3 file, which comes as pieces of decoded text."""
    builder = _TreeBuilder()
    for number, text in enumerate(texts):
        if number == 0 and (declaration := _DECLARATION.match(text)):
            text = re.sub(r"[^\r\n]", " ", declaration[0]) + text[declaration.end() :]
        builder.feed(text)
    builder.feed("", final=True)
    return builder.top.children[0]


class _TreeBuilder:
    def __init__(self) -> None:
        self._parser = expat.ParserCreate(namespace_separator=" ")
        self._parser.ordered_attributes = self._parser.buffer_text = True
        self._parser.StartDoctypeDeclHandler = self._doctype
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._text
        self.top = Node("", 0, "", ())
        self._open = [self.top]
        self._texts: list[str] = []
        self._namespace = ""
        self._shared: dict[str, str] = {}
        self._skipped_depth = self._elements = self._characters = self._since_last_tag = 0

    def feed(self, text: str, *, final: bool = False) -> None:
        self._since_last_tag += len(text)
        try:
            self._parser.Parse(text, final)
        except expat.ExpatError as error:
            raise self._malformed(error) from error
        except UnicodeError as error:
            raise RailmlError("The file holds broken characters. Save it as UTF-8.") from error
        if self._since_last_tag > limits.ELEMENT_BYTES:
            self._abort(
                f"One tag or text is larger than the limit of {limits.in_words(limits.ELEMENT_BYTES)}"
            )
        if len(self._shared) > _MAX_SHARED_TEXTS:
            self._shared.clear()

    def _start(self, name: str, attributes: list[str]) -> None:
        self._since_last_tag = 0
        if len(self._open) + self._skipped_depth > limits.NESTING_DEPTH:
            self._abort(f"Elements are nested deeper than the limit of {limits.NESTING_DEPTH} levels")
        if self._skipped_depth:
            self._skipped_depth += 1
            return
        given = dict(zip(attributes[::2], attributes[1::2], strict=True))
        namespace, _, tag = name.rpartition(" ")
        if len(self._open) == 1:
            self._check_root(namespace, tag, given.get("version", "").strip())
        elif namespace not in (self._namespace, "") and not re.search(
            "railml.org|opengis.net/gml", namespace
        ):
            tag = f"extension:{tag}"
        self._count(attributes)
        share, id = self._shared.setdefault, given.pop("id", "").strip()
        kept = (
            share(text, text)
            for key, value in given.items()
            if "XMLSchema-instance" not in key and not key.endswith(" id")
            for text in (f"extension:{key.rpartition(' ')[2]}" if " " in key else key, value)
        )
        node = Node(share(tag, tag), self._parser.CurrentLineNumber, id, tuple(kept))
        if not (parent := self._open[-1]).children:
            parent.children = []
        cast(list[Node], parent.children).append(node)
        self._texts.clear()
        if tag in _SKIPPED:
            self._skipped_depth, node.text = 1, "…"
        else:
            self._open.append(node)

    def _end(self, name: str) -> None:
        if self._skipped_depth:
            self._skipped_depth -= 1
            return
        self._open.pop().text = "".join(self._texts).strip()
        self._texts.clear()

    def _text(self, text: str) -> None:
        if not self._skipped_depth and (self._texts or not text.isspace()):
            self._characters += len(text)
            self._texts.append(text)

    def _count(self, attributes: list[str]) -> None:
        self._elements += 1
        self._characters += sum(map(len, attributes))
        if len(attributes) > 2 * _MAX_ATTRIBUTES:
            self._abort(f"An element has more than the limit of {_MAX_ATTRIBUTES} attributes")
        if self._elements > MAX_ELEMENTS or self._characters > MAX_CHARACTERS:
            raise RailmlLimitError(
                f"The infrastructure has more than the limit of {MAX_ELEMENTS:,} XML elements or "
                f"{limits.in_words(MAX_CHARACTERS)} of attributes and text. Split the network into several files.",
                line=self._parser.CurrentLineNumber,
            )

    def _check_root(self, namespace: str, tag: str, version: str) -> None:
        self._namespace, line = namespace, self._parser.CurrentLineNumber
        if tag.lower() != "railml":
            raise RailmlError(f"The root element is <{tag}>, but railML has <railML>.", line=line)
        in_namespace = _VERSION_IN_NAMESPACE.search(namespace)
        version = version or (in_namespace[1] if in_namespace else "3")
        if not re.match(r"3\b", version):
            named = "2" if re.fullmatch(r"20\d\d", version) else version[:20]  # Its namespaces are years.
            raise RailmlError(
                f"The file is railML {named}, which describes a network in another way. "
                "Export it as railML 3.1 or 3.2.",
                line=line,
            )

    def _doctype(self, name: str, system_id: str | None, public_id: str | None, has_subset: int) -> None:
        if system_id or public_id or has_subset:
            raise RailmlError(
                "The file has a DOCTYPE that declares entities or refers to another file. Entities and "
                "external references are never expanded. Remove the DOCTYPE and write the values out.",
                line=self._parser.CurrentLineNumber,
            )

    def _abort(self, cause: str) -> NoReturn:
        raise RailmlLimitError(
            f"{cause}. Check the program that wrote the file.", line=self._parser.CurrentLineNumber
        )

    def _malformed(self, error: expat.ExpatError) -> RailmlError:
        where = f" inside <{self._open[-1].tag}>" if len(self._open) > 1 else ""
        if error.code in _TRUNCATION_CODES:
            message = f"The file ends{where} before the XML does: it was cut short. Export it again."
        else:
            message = (
                f"The XML is not well-formed{where}, at line {error.lineno}, column {error.offset + 1}: "
                f"{expat.errors.messages[error.code]}. Check the tags and quotes there, "
                "and write & as &amp; and < as &lt;."
            )
        return RailmlError(message, line=error.lineno)
