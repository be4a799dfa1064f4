"""Reads a full dataset from railML 3."""

from collections.abc import Iterable, Iterator

import msgspec

from rinf_contracts import limits
from rinf_contracts.network import Kind, Part
from rinf_railml.conversion import Conversion
from rinf_railml.document import Document
from rinf_railml.parsing import RailmlError, RailmlLimitError, parse
from rinf_railml.parts import PartBuilder
from rinf_validation.formats.source import LocatedElement, OverLimitError, UnreadableError


def read_railml(texts: Iterable[str]) -> Iterator[LocatedElement]:
    """Yield each element, then the header with the remarks on the conversion."""
    try:
        document = Document(parse(texts))
        for built in Conversion(document).elements():
            is_header = built.part.kind is Kind.HEADER
            remarks = [*document.remarks(), *document.leftovers("The register")] if is_header else []
            yield LocatedElement(_check_size(built), built.lines, format="railml", remarks=remarks)
    except RailmlError as error:
        kind = OverLimitError if isinstance(error, RailmlLimitError) else UnreadableError
        raise kind(str(error), line=error.line) from error


def _check_size(built: PartBuilder) -> Part:
    if len(msgspec.json.encode(built.part)) > limits.ELEMENT_BYTES:
        raise OverLimitError(
            f"One point or section is larger than the limit of {limits.in_words(limits.ELEMENT_BYTES)}. "
            "Check the area of the point, and the program that wrote the file.",
            line=built.lines[id(built.part)][0],
        )
    return built.part
