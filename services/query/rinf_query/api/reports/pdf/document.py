"""The content model of a PDF. `document.typ` alone decides how it looks."""

from collections.abc import Sequence
from typing import Literal

from msgspec import Struct

Tone = Literal["plain", "strong", "absent", "good", "caution", "bad", "open"]


class Styled(Struct, frozen=True):
    text: str
    tone: Tone = "plain"


Text = str | Styled
Fact = tuple[str, Text]
MISSING = Styled("missing", "absent")


class Column(Struct, frozen=True):
    title: str
    width: float = 1
    """Relative to the other columns."""
    align: Literal["left", "right"] = "left"


class Heading(Struct, tag="heading"):
    text: str
    on_new_page: bool = False


class Paragraph(Struct, tag="paragraph"):
    text: Text


class FactList(Struct, tag="facts"):
    items: Sequence[Fact]


class Banner(Struct, tag="verdict"):
    word: str
    tone: Tone
    explanation: str


class Band(Struct, tag="band"):
    """A row across a whole grid. It is repeated on each page that its rows reach."""

    text: str
    aside: str = ""
    shaded: bool = True


class PdfGrid(Struct, tag="grid"):
    columns: Sequence[Column]
    rows: Sequence[Sequence[Text] | Band]


Block = Heading | Paragraph | FactList | Banner | PdfGrid


class PdfDocument(Struct):
    kind: str
    """Such as 'Route book'. With the title, it heads every page."""
    title: str
    footer: str
    blocks: Sequence[Block]
    landscape: bool = False


def kilometres(value: float | None) -> Text:
    return MISSING if value is None else f"{value:,.3f}"


def versions_in_words(versions: dict[str, int]) -> str:
    return ", ".join(f"{name} version {version}" for name, version in sorted(versions.items())) or "none"
