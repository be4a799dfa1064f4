"""The description of a dataset's infrastructure, for the network statement."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date

from rinf_contracts.network import LAYOUTS, Kind, Part
from rinf_contracts.records import decode_parts, decompress
from rinf_contracts.values import read_number
from rinf_query.api.reports.parameter_text import LEGEND, PartText, joined
from rinf_query.api.reports.pdf.document import (
    Band,
    Block,
    Column,
    FactList,
    Heading,
    Paragraph,
    PdfDocument,
    PdfGrid,
    Styled,
    Text,
    kilometres,
)
from rinf_query.api.reports.pdf.typesetting import typeset
from rinf_query.tables.validity import as_on
from rinf_spreadsheets.writer import Table

_CHARACTERISTICS = {
    "1.1.1.1.2.5": Column("Maximum speed", 2),
    "1.1.1.1.4.1": Column("Track gauge", 1.6),
    "1.1.1.1.3.1.1": Column("Gauging", 1.9),
    "1.1.1.1.2.4": Column("Load capability", 2.8),
    "1.1.1.2.2.1.2": Column("Energy supply", 2.2),
    "1.1.1.3.2.1": Column("ETCS level", 1.9),
    "1.1.1.3.5.3": Column("Class B protection", 2.2),
    "1.1.1.3.3.1": Column("GSM-R", 2.2),
}
_SUMMED = ("1.1.1.1.2.5", "1.1.1.1.4.1", "1.1.1.2.2.1.2", "1.1.1.3.2.1", "1.1.1.3.5.3", "1.1.1.3.3.1")
_SECTION_COLUMNS = (
    Column("From", 3.6),
    Column("To", 3.6),
    Column("km", 1.2, "right"),
    Column("Tracks", 1.3, "right"),
)
_POINT_TYPE = "1.2.0.0.0.4"
_LINK = "link (no characteristics)"


@dataclass(frozen=True)
class _Section:
    start: str
    end: str
    length_km: float | None
    tracks: int
    values: dict[str, list[str]]


@dataclass(frozen=True)
class StatementSource:
    dataset: str
    version: int
    on: date
    bodies: list[bytes]
    """The stored points and sections that are valid on the day."""
    note: str | None
    """Why there are none."""

    def elements(self) -> Iterator[Part]:
        return (as_on(part, self.on) for body in self.bodies for part in decode_parts(decompress(body)))


def render_statement(source: StatementSource) -> bytes:
    """Render the network statement as PDF. Runs in a worker process."""
    blocks = list(statement_blocks(source, NetworkSummary(source.elements())))
    title = f"The infrastructure of {source.dataset}"
    footer = f"{source.dataset} version {source.version} · valid on {source.on}"
    return typeset(PdfDocument("Network statement", title, footer, blocks, landscape=True))


def statement_blocks(source: StatementSource, network: "NetworkSummary") -> Iterator[Block]:
    named = f"{source.dataset}, version {source.version}"
    yield FactList([("Dataset", named), ("Valid on", str(source.on)), *network.figures()])
    if source.note:
        yield Paragraph(Styled(source.note, "caution"))
    yield Paragraph(LEGEND)
    yield from network.blocks()


class NetworkSummary:
    def __init__(self, elements: Iterable[Part]) -> None:
        self._names: dict[str, str] = {}
        self._types: dict[str, str] = {}
        self._lines: dict[str, list[_Section]] = defaultdict(list)
        self._managers: set[str] = set()
        self._counts: Counter[str | None] = Counter()
        for element in elements:
            self._add(element)

    def _add(self, element: Part) -> None:
        self._counts.update(LAYOUTS[part.kind].counted_as for part in element.walk())
        stated = PartText(element)
        if element.kind is Kind.OPERATIONAL_POINT:
            self._names[stated.id] = (element.value("OPName") or "").strip() or stated.id
            self._types[stated.id] = stated.values(_POINT_TYPE)[0]
        elif element.kind is Kind.SECTION:
            self._managers.add((element.value("SOLIMCode") or "").strip())
            self._lines[stated.id].append(_section(stated))

    def figures(self) -> list[tuple[str, Text]]:
        counts = self._counts
        return [
            ("Managers’ codes", joined(sorted(self._managers - {""}))),
            ("Lines", f"{len(self._lines):,}, with a length of {_length(self._sections):,.3f} km"),
            ("Sections of line", f"{counts['sections']:,}, with {counts['section_tracks']:,} running tracks"),
            (
                "Operational points",
                f"{counts['operational_points']:,}, with {counts['point_tracks']:,} running tracks",
            ),
            ("Platforms", f"{counts['platforms']:,}"),
            ("Sidings", f"{counts['sidings']:,}"),
            ("Tunnels", f"{counts['tunnels']:,}, counted once for each track"),
        ]

    def blocks(self) -> Iterator[Block]:
        if self._lines:
            yield Heading("The network in figures")
            yield Paragraph("A section counts under each value that one of its tracks has.")
            columns = [
                Column("Characteristic", 2),
                *(Column(title, 1, "right") for title in ("Sections", "km", "Share")),
            ]
            yield PdfGrid(columns, [row for number in _SUMMED for row in self._shares(number)])
        if self._types:
            yield Heading("Operational points by type")
            types = Counter(self._types.values()).most_common()
            yield PdfGrid(
                [Column("Type", 7), Column("Points", 1, "right")],
                [[joined([name]), f"{count:,}"] for name, count in types],
            )
        if self._lines:
            yield Heading("Lines and their sections")
            yield Paragraph("Where the tracks of a section differ, all their values are given.")
            yield PdfGrid([*_SECTION_COLUMNS, *_CHARACTERISTICS.values()], list(self._line_rows()))
        if alone := self._names.keys() - {id for each in self._sections for id in (each.start, each.end)}:
            yield Heading("Operational points on no section")
            rows = [[id, self._names[id], joined([self._types[id]])] for id in sorted(alone)]
            yield PdfGrid([Column("Unique ID"), Column("Name", 3), Column("Type", 3)], rows)

    def tables(self) -> list[Table]:
        sections = [
            (
                *(line, each.start, each.end, each.length_km, each.tracks),
                *("; ".join(each.values.get(number, [_LINK])) for number in _CHARACTERISTICS),
            )
            for line in sorted(self._lines, key=_natural_key)
            for each in _end_to_end(self._lines[line])
        ]
        points = [(id, self._names[id], self._types[id]) for id in sorted(self._names)]
        characteristics = [f"{number} {column.title}" for number, column in _CHARACTERISTICS.items()]
        return [
            Table("Sections", ["line", "start", "end", "length_km", "tracks", *characteristics], sections),
            Table("Operational points", ["id", "name", "type"], points),
        ]

    @property
    def _sections(self) -> list[_Section]:
        return [section for sections in self._lines.values() for section in sections]

    def _shares(self, number: str) -> Iterator[list[Text] | Band]:
        having: dict[str, list[_Section]] = defaultdict(list)
        for section in self._sections:
            for value in section.values.get(number, [_LINK]):
                having[value].append(section)
        yield Band(_CHARACTERISTICS[number].title)
        whole = _length(self._sections) or 1
        for value in sorted(having, key=_natural_key):
            length = _length(having[value])
            yield [
                joined([value]),
                f"{len(having[value]):,}",
                kilometres(length),
                f"{100 * length / whole:.1f} %",
            ]

    def _line_rows(self) -> Iterator[list[Text] | Band]:
        for line in sorted(self._lines, key=_natural_key):
            yield Band(f"Line {line}", f"{_length(self._lines[line]):,.3f} km")
            for section in _end_to_end(self._lines[line]):
                ends = [self._names.get(id, id) for id in (section.start, section.end)]
                values = [
                    joined(section.values[number]) if section.values else Styled("link", "absent")
                    for number in _CHARACTERISTICS
                ]
                yield [*ends, kilometres(section.length_km), str(section.tracks), *values]


def _section(section: PartText) -> _Section:
    _, start, end = (name.strip() for name in section.part.identity())
    tracks = section.inside(Kind.SECTION_TRACK)
    values = {
        number: list(dict.fromkeys(value for track in tracks for value in track.values(number)))
        or ["missing"]
        for number in (() if section.is_link else _CHARACTERISTICS)
    }
    return _Section(start, end, read_number(section.part.value("SOLLength")), len(tracks), values)


def _end_to_end(sections: list[_Section]) -> Iterator[_Section]:
    """Yield each section after the one that ends where it starts, as far as the line allows."""
    leaving: dict[str, list[_Section]] = defaultdict(list)
    for section in sections:
        leaving[section.start].append(section)
    ends = {section.end for section in sections}
    for point in sorted((section.start for section in sections), key=ends.__contains__):
        while leaving[point]:
            section = leaving[point].pop(0)
            yield section
            point = section.end


def _length(sections: Iterable[_Section]) -> float:
    return sum(max(section.length_km or 0, 0) for section in sections)


def _natural_key(text: str) -> str:
    """Return a sort key that puts line 9 before line 10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), text)
