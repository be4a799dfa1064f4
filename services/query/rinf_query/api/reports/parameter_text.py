"""Formats a part's parameter values as text. An absent value is named, never left blank."""

from collections.abc import Iterable

from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.catalogue.applicability import LINK
from rinf_contracts.network import Kind, Part
from rinf_query.api.reports.pdf.document import MISSING, Styled, Text

NOT_APPLICABLE, NOT_YET_AVAILABLE = "not applicable", "not yet available"
ABSENCES = (NOT_APPLICABLE, NOT_YET_AVAILABLE, MISSING.text)
LEGEND = (
    "Values are as the infrastructure manager published them. “Not applicable” and “not yet available” are the "
    "manager’s own statements; “missing” means that the register holds no entry."
)


class PartText:
    def __init__(self, part: Part) -> None:
        self.part = part
        self.id = next(iter(part.identity()), "").strip()
        self.entries = load_catalogue().index(part)

    def values(self, number: str) -> list[str]:
        """Return the distinct values. 'Not applicable' is dropped if there is any other."""
        catalogue = load_catalogue()
        words = dict.fromkeys(
            catalogue.in_words(catalogue[number], entry) for entry in self.entries.get(number, ())
        )
        return [each for each in words if each != NOT_APPLICABLE] or list(words) or [MISSING.text]

    def text(self, number: str) -> Text:
        return joined(self.values(number))

    def inside(self, *kinds: Kind) -> list["PartText"]:
        return [PartText(part) for part in self.part.parts if part.kind in kinds]

    @property
    def is_link(self) -> bool:
        """Whether the section is a link. By law, the tracks of a link carry no parameters."""
        return (self.part.value("SOLNature") or "").strip() == LINK


def joined(values: Iterable[str]) -> Text:
    different = list(dict.fromkeys(values)) or [MISSING.text]
    text = "; ".join(different)
    return Styled(text, "absent") if all(value in ABSENCES for value in different) else text
