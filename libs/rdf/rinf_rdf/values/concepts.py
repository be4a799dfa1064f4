"""Maps codes to the SKOS concepts of each version of the vocabulary, and back."""

from collections import defaultdict
from enum import Enum, auto
from functools import cache
from urllib.parse import quote

from rinf_contracts.catalogue import Code, CodeList, load_catalogue
from rinf_rdf.terms import ERA, last_segment

_EITHER = " or "


class Version(Enum):
    V3_0 = auto()
    V3_1 = auto()
    V3_3 = auto()
    ADDED = auto()
    """The version that the operator has added."""


Meanings = dict[Version, Code]


class Concepts:
    """The concepts of one code list."""

    def __init__(self, codes: CodeList) -> None:
        self._codes = codes
        usual = next((code.iri.rpartition("/")[0] for code in codes.codes if code.iri), None)
        self._folder = usual or f"{ERA}concepts/{codes.name}/rinf"
        later = {iri.rpartition("/")[0] for code in codes.codes for iri in code.iris_3_3}
        self._later_folders = later | {self._folder.removesuffix("/rinf")}
        self.meanings: dict[str, Meanings] = defaultdict(dict)
        """What each concept means, in the versions that have it."""
        for code in codes.codes:
            iris = {
                Version.V3_0: (code.iri,),
                Version.V3_1: (code.iri_3_1, *code.also_in_3_1),
                Version.V3_3: code.iris_3_3,
                Version.ADDED: code.added_iris,
            }
            for version in Version:
                for iri in filter(None, iris[version]):
                    self.meanings[f"<{iri}>"].setdefault(version, code)
        self.meanings = dict(self.meanings)

    def term(self, text: str) -> str | None:
        """Return the concept to write in 3.0. A code that has none gets one that means nothing else there."""
        code = self._codes.get(text)
        if code is None:
            return self._unlisted(text) if text.strip(".") else None
        # Two codes with one concept in 3.1 are the same type, so they share its concept in 3.0 too.
        code = self.meanings.get(f"<{code.iri_3_1}>", {}).get(Version.V3_1, code) if not code.iri else code
        iris = filter(None, (code.iri, code.iri_3_1, *code.iris_3_3, *code.added_iris))
        return next(
            (f"<{iri}>" for iri in iris if self.text(f"<{iri}>") == code.code), self._unlisted(code.code)
        )

    def term_3_1(self, code: Code) -> str | None:
        """Return the concept to write in 3.1. A code whose number 3.1 gave away gets its concept in 3.3."""
        if code.iri_3_1:
            return f"<{code.iri_3_1}>"
        term = self.term(code.code)
        taken_by = self.meanings.get(term or "", {}).get(Version.V3_1, code)
        return term if taken_by.label == code.label else f"<{code.iris_3_3[0]}>"

    def text(self, term: str) -> str | None:
        """Return a concept's code, by the oldest version that has the concept."""
        if meanings := self.meanings.get(term):
            return next(meanings[version].code for version in Version if version in meanings)
        folder, name = term[1:].rpartition("/")[0], last_segment(term)
        if folder == self._folder or name is None:
            return name
        # The same code means something else in another list, such as the one for vehicles.
        if folder not in self._later_folders:
            return None
        # Later versions renumber some lists, so an unknown number of theirs must not pass for the older code.
        namesake = self._codes.get(name)
        return term[1:-1] if namesake and (namesake.iri or namesake.iri_3_1 or namesake.iris_3_3) else name

    def _unlisted(self, name: str) -> str:
        if name.rpartition("/")[0] in self._later_folders and quote(name, safe=":/") == name:
            return f"<{name}>"
        return f"<{self._folder}/{quote(name, safe='')}>"


@cache
def all_concepts() -> dict[str, Concepts]:
    """Return the concepts of each code list, by its name."""
    return {name: Concepts(codes) for name, codes in load_catalogue().code_lists.items()}


@cache
def concepts_3_1() -> dict[str, str]:
    """Map each concept that the export in 3.0 writes to the one with its meaning in 3.1, where the two differ."""
    pairs = (
        (all_concepts()[name].term(code.code), all_concepts()[name].term_3_1(code))
        for name, codes in load_catalogue().code_lists.items()
        for code in codes.codes
    )
    return {older: newer for older, newer in pairs if older and newer and older != newer}


def undecided_text(codes: list[Code]) -> str:
    """Return the value of a concept that may be any of the codes. It is no code, so no check can rely on it."""
    return _EITHER.join(code.code for code in codes)


def undecided_codes(codes: CodeList, text: str) -> list[Code]:
    """Return the codes that `undecided_text` has joined, or none if the text is anything else."""
    found = [codes.get(name) for name in text.split(_EITHER, len(Version))]
    return [code for code in found if code] if len(found) > 1 and all(found) else []
