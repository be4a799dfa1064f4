"""A streaming reader of RINF XML that keeps every element, attribute and text.

It uses expat directly: no tree is built, and line numbers stay exact past line 65,535.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import accumulate
from typing import NoReturn
from xml.parsers import expat

from msgspec.structs import replace

from rinf_contracts import limits
from rinf_contracts.network import LAYOUTS, Entry, Kind, Part, is_parameter_number
from rinf_validation.formats.datasets.xml_runs import RunCompressor, Tag, TagRun
from rinf_validation.formats.source import LocatedElement, OverLimitError, UnreadableError
from rinf_validation.formats.text import blank_xml_declaration

_CHILD_KINDS = {
    kind: {LAYOUTS[held].tag: held for held in layout.holds if LAYOUTS[held].in_xml}
    for kind, layout in LAYOUTS.items()
}
_MAX_CACHED_ENTRIES = 50_000
_MAX_HEADER_ENTRIES = 10_000
_TRUNCATION_CODES = {
    expat.errors.codes[expat.errors.XML_ERROR_NO_ELEMENTS],
    expat.errors.codes[expat.errors.XML_ERROR_UNCLOSED_TOKEN],
}


@dataclass(slots=True)
class _OpenElement:
    """An element whose end tag is still to come: a part, or an entry that has content."""

    tag: Tag
    lines: list[int]
    kind: Kind | None = None
    child_kinds: dict[str, Kind] = field(default_factory=dict)
    cache: dict[Tag, Entry] = field(default_factory=dict)
    entries: list[Entry] = field(default_factory=list)
    parts: list[Part] = field(default_factory=list)
    text: str | None = None


def read_xml(texts: Iterable[str]) -> Iterator[LocatedElement]:
    """Yield each operational point and section of line in the file's order, then the header."""
    reader = _XmlReader()
    for text in blank_xml_declaration(texts):
        yield from reader.feed(text)
    yield from reader.feed("", final=True)


class _XmlReader:
    def __init__(self) -> None:
        self._parser = expat.ParserCreate(namespace_separator=" ")
        self._parser.ordered_attributes = True
        self._parser.buffer_text = True
        self._parser.StartDoctypeDeclHandler = self._doctype
        self._parser.StartElementHandler = self._start_root
        self._parser.EndElementHandler = self._end
        self._texts: list[str] = []
        self._parser.CharacterDataHandler = self._texts.append
        self._namespace = ""
        self._child_kinds: dict[Kind, dict[str, Kind]] = {}
        # Nine in ten entries repeat an earlier one, so each is built once and shared.
        self._caches: dict[Kind, dict[Tag, Entry]] = {kind: {} for kind in Kind}
        self._open: list[_OpenElement] = []
        # The latest start tag, while it may still turn out to be a plain entry with no content.
        self._leaf: Tag | None = None
        self._leaf_line = 0
        self._lines: dict[int, list[int]] = {}
        self._finished: list[LocatedElement] = []
        self._element_size = 0
        self._runs = RunCompressor(excluded={layout.tag for layout in LAYOUTS.values()})

    def feed(self, text: str, *, final: bool = False) -> list[LocatedElement]:
        try:
            self._parser.Parse(self._runs.shorten(text, inside_root=bool(self._open)), final)
        except expat.ExpatError as error:
            raise self._malformed(error) from error
        except UnicodeError as error:
            raise UnreadableError("The file holds broken characters. Save it as UTF-8.") from error
        finished, self._finished = self._finished, []
        self._element_size = 0 if finished else self._element_size + len(text)
        if self._element_size > limits.ELEMENT_BYTES:
            self._abort(f"One element is larger than the limit of {limits.in_words(limits.ELEMENT_BYTES)}.")
        if self._open and len(self._open[0].entries) > _MAX_HEADER_ENTRIES:
            self._abort(
                f"More than the limit of {_MAX_HEADER_ENTRIES:,} elements in <RINFData> are neither "
                "<OperationalPoint> nor <SectionOfLine>."
            )
        for cache in self._caches.values():
            if len(cache) > _MAX_CACHED_ENTRIES:
                cache.clear()
        return finished

    def _abort(self, cause: str) -> NoReturn:
        raise OverLimitError(
            f"{cause} Check the program that wrote the file.", line=self._parser.CurrentLineNumber
        )

    def _malformed(self, error: expat.ExpatError) -> UnreadableError:
        inside = self._leaf or (self._open[-1].tag if self._open else None)
        where = f" inside <{_split_name(inside[0])[1]}>" if inside else ""
        if error.code in _TRUNCATION_CODES:
            message = f"The file ends{where} before the XML does: it was cut short. Export it again."
        else:
            message = (
                f"The XML is not well-formed{where}, at line {error.lineno}, column {error.offset + 1}: "
                f"{expat.errors.messages[error.code]}. Check the tags and quotes there, "
                "and write & as &amp; and < as &lt;."
            )
        return UnreadableError(message, line=error.lineno)

    def _doctype(self, name: str, system_id: str | None, public_id: str | None, has_subset: int) -> None:
        if system_id or public_id or has_subset:
            raise UnreadableError(
                "The file has a DOCTYPE that declares entities or refers to another file. Entities and "
                "external references are never expanded. Remove the DOCTYPE and write the values out.",
                line=self._parser.CurrentLineNumber,
            )

    def _start_root(self, name: str, attributes: list[str]) -> None:
        self._namespace, local = _split_name(name)
        if local != LAYOUTS[Kind.HEADER].tag:
            raise UnreadableError(
                f"The root element is <{local}>, but RINF XML has <RINFData>. Send the RINF export.",
                line=self._parser.CurrentLineNumber,
            )
        prefixes = {"", f"{self._namespace} "}
        self._child_kinds = {
            kind: {prefix + tag: held for prefix in prefixes for tag, held in tags.items()}
            for kind, tags in _CHILD_KINDS.items()
        }
        self._open_part(Kind.HEADER, (name, *attributes))
        self._parser.StartElementHandler = self._start

    def _start(self, name: str, attributes: list[str]) -> None:
        if texts := self._texts:
            if len(texts) > 1 or not texts[0].isspace():
                self._take_text()
            texts.clear()
        if self._leaf is not None:
            self._open_leaf(self._leaf)
        kind = self._open[-1].child_kinds.get(name)
        if kind is None:
            self._leaf = (name, *attributes)
            self._leaf_line = self._parser.CurrentLineNumber
        else:
            self._open_part(kind, (name, *attributes))

    def _end(self, name: str) -> None:
        if texts := self._texts:
            if len(texts) > 1 or not texts[0].isspace():
                self._take_text()
            texts.clear()
        leaf = self._leaf
        if leaf is None:
            self._close()
            return
        self._leaf = None
        parent = self._open[-1]
        if name.endswith(self._runs.placeholder):
            self._add_run(parent, self._runs.take(leaf[-1]), prefix=name.removesuffix(self._runs.placeholder))
            return
        parent.entries.append(parent.cache.get(leaf) or self._cache_entry(parent, leaf))
        parent.lines.append(self._leaf_line)

    def _add_run(self, parent: _OpenElement, run: TagRun, *, prefix: str) -> None:
        tags = [(prefix + tag[0], *tag[1:]) for tag in run.tags] if prefix else run.tags
        known = parent.cache.get
        parent.entries += [known(tag) or self._cache_entry(parent, tag) for tag in tags]
        parent.lines += accumulate(run.line_breaks[:-1], initial=self._leaf_line)

    def _cache_entry(self, parent: _OpenElement, tag: Tag) -> Entry:
        entry = parent.cache[tag] = self._entry(tag, parent.kind)
        return entry

    def _take_text(self) -> None:
        text = "".join(self._texts)
        if text.isspace():
            return
        if self._leaf is not None:
            self._open_leaf(self._leaf)
        self._open[-1].text = (self._open[-1].text or "") + text

    def _open_leaf(self, tag: Tag) -> None:
        if len(self._open) >= limits.NESTING_DEPTH:
            self._abort(f"Elements are nested deeper than the limit of {limits.NESTING_DEPTH} levels.")
        self._open.append(_OpenElement(tag, [self._leaf_line]))
        self._leaf = None

    def _open_part(self, kind: Kind, tag: Tag) -> None:
        line = self._parser.CurrentLineNumber
        self._open.append(_OpenElement(tag, [line], kind, self._child_kinds[kind], self._caches[kind]))

    def _close(self) -> None:
        closed = self._open.pop()
        if closed.kind is None:
            parent = self._open[-1]
            entry = self._entry(closed.tag, parent.kind)
            parent.entries.append(replace(entry, text=closed.text, children=tuple(closed.entries)))
            parent.lines.append(closed.lines[0])
            return
        part = self._part(closed, closed.kind)
        self._lines[id(part)] = closed.lines
        if len(self._open) > 1:
            self._open[-1].parts.append(part)
        else:
            self._finished.append(LocatedElement(part, self._lines))
            self._lines = {}

    def _part(self, closed: _OpenElement, kind: Kind) -> Part:
        attributes = _attributes(closed.tag)
        namespace = _split_name(closed.tag[0])[0]
        return Part(
            kind=kind,
            valid_from=attributes.pop("ValidityDateStart", None),
            valid_until=attributes.pop("ValidityDateEnd", None),
            entries=closed.entries,
            parts=closed.parts,
            attributes=tuple(sorted(attributes.items())),
            text=closed.text,
            namespace=(namespace or None) if kind is Kind.HEADER else self._foreign_namespace(namespace),
        )

    def _entry(self, tag: Tag, parent: Kind | None) -> Entry:
        namespace, local = _split_name(tag[0])
        attributes = _attributes(tag)
        # With its tag kept, a parameter that a file names by number is still exported as XML.
        is_parameter = parent and local == LAYOUTS[parent].parameter_tag
        usual = is_parameter and not is_parameter_number(attributes.get("ID"))
        return Entry(
            id=attributes.pop("ID", None),
            applicability=attributes.pop("IsApplicable", None),
            value=attributes.pop("Value", None),
            label=attributes.pop("OptionalValue", None),
            set=attributes.pop("Set", None),
            tag=None if usual else local,
            attributes=tuple(sorted(attributes.items())),
            namespace=self._foreign_namespace(namespace),
        )

    def _foreign_namespace(self, namespace: str) -> str | None:
        return None if namespace == self._namespace else namespace


def _split_name(name: str) -> tuple[str, str]:
    namespace, _, local = name.rpartition(" ")
    return namespace, local


def _attributes(tag: Tag) -> dict[str, str]:
    return {
        ("{{{}}}{}".format(*_split_name(name)) if " " in name else name): value
        for name, value in zip(tag[1::2], tag[2::2], strict=True)
    }
