"""Starts a layout from railML 3: from its network model, and from what only the file knows."""

import codecs
from collections.abc import Iterator
from datetime import date

from msgspec.structs import replace

from rinf_contracts import limits
from rinf_contracts.network import Part
from rinf_contracts.values import validity
from rinf_etcs.drafting.assembly import draft_layout
from rinf_etcs.drafting.notes import DraftError, LayoutDraft, Notes
from rinf_etcs.drafting.railml_objects import RailmlSurveyor
from rinf_etcs.drafting.selection import Selection
from rinf_etcs.drafting.survey import Survey
from rinf_railml.conversion import Conversion
from rinf_railml.document import Document
from rinf_railml.network.fittings import ON_NO_TRACK
from rinf_railml.parsing import RailmlError, is_railml, parse
from rinf_spreadsheets.text_encoding import UnknownEncodingError, detect_encoding

MAX_RAILML_BYTES = 256 * 1024 * 1024

_BLOCK = 1024 * 1024
_REGISTER_CONCERNS = (
    "track",
    "line",
    "operationalPoint",
    "signalIS",
    "infrastructureManager",
    "organizationalUnit",
)
"""What the conversion remarks on these is about the register's points, sections and codes."""
_READ_AGAIN = ("speedSection", "gradientCurve", "trainDetectionElement")


def draft_from_railml(content: bytes, selection: Selection, on: date) -> LayoutDraft:
    """Raise `DraftError` if the file is unusable. Planned objects are taken, since a layout is often of a project."""
    try:
        conversion = Conversion(Document(parse(_texts(content)), with_planned=True))
        built = [each.part for each in conversion.elements()]
        elements = [_as_on(part, on) for part in built if validity(part).covers(on)]

        def refine(survey: Survey, notes: Notes) -> None:
            RailmlSurveyor(conversion, survey, notes, on).survey()
            _note_remarks(conversion.document, notes)
            if any(not validity(part).covers(on) for element in built for part in element.walk()):
                notes.add(
                    "not_taken", f"What is not valid on {on} is left out. Choose another day with `on`."
                )

        return draft_layout(elements, selection, refine=refine)
    except RailmlError as error:
        raise DraftError(f"Line {error.line}: {error}" if error.line else str(error)) from error


def _texts(content: bytes) -> Iterator[str]:
    if len(content) > MAX_RAILML_BYTES:
        raise DraftError(
            f"The file is larger than the limit of {limits.in_words(MAX_RAILML_BYTES)}. Export less of the network."
        )
    if content.startswith((b"PK\x03\x04", b"\x1f\x8b")):
        raise DraftError("The file is an archive. Unpack it, and take the railML file itself.")
    try:
        encoding = detect_encoding(content[:_BLOCK])
        blocks = (content[start : start + _BLOCK] for start in range(0, len(content), _BLOCK))
        texts = codecs.iterdecode(blocks, encoding)
        first = next(texts, "").lstrip("\ufeff")
        if not is_railml(first):
            raise DraftError("The file is not railML: it does not start with the element <railML>.")
        yield first.rstrip("\x00\x1a")
        yield from (text.rstrip("\x00\x1a") for text in texts)
    except UnknownEncodingError as error:
        raise DraftError(str(error)) from error
    except UnicodeError as error:
        raise DraftError(f"The file is not valid {encoding.upper()}. Save it as UTF-8.") from error


def _as_on(part: Part, day: date) -> Part:
    return replace(part, parts=[_as_on(inner, day) for inner in part.parts if validity(inner).covers(day)])


def _note_remarks(document: Document, notes: Notes) -> None:
    remarks = [
        remark
        for remark in document.remarks()
        if remark.id in document.out_of_operation
        or not (
            remark.tag in _REGISTER_CONCERNS or (remark.tag in _READ_AGAIN and remark.reason == ON_NO_TRACK)
        )
    ]
    for remark in (*remarks, *document.leftovers("A layout")):
        name = f"{remark.id or remark.tag}, line {remark.line}" + (
            f": {remark.detail}" if remark.detail else ""
        )
        notes.add("assumed" if remark.kind == "assumed" else "not_taken", remark.message, name)
