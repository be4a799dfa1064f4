"""Adds a later vocabulary's concepts to the code lists.

ERA has given old numbers to new concepts more than once. So a concept is matched by its label, and one whose label
has changed beyond recognition is left for the operator to settle.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

from msgspec.structs import replace

from rinf_contracts.catalogue._vocabulary.files import Resource
from rinf_contracts.catalogue.model import CONCEPTS, Code, CodeList

_WORD = re.compile(r"(?:[^\W_]|\+|(?<=\d)\.(?=\d))+")


def concepts_by_scheme(resources: Iterable[Resource]) -> dict[str, list[Resource]]:
    """Group the concepts that describe infrastructure. One that names no scheme goes by its folder."""
    schemes = defaultdict(list)
    for each in resources:
        is_usable = each.name and "eratv" not in each.iri and not _is_placeholder(each)
        if each.is_a("Concept") and each.iri.startswith(CONCEPTS) and is_usable:
            for scheme in dict.fromkeys(each["inScheme"] or each["topConceptOf"] or [folder_of(each.iri)]):
                schemes[scheme].append(each)
    return schemes


def _is_placeholder(concept: Resource) -> bool:
    """Return whether the concept only stood in for others. In 3.1, the list of appearances held sides."""
    labels = {label.casefold() for label in concept["prefLabel"]}
    is_appearance = folder_of(concept.iri) == "lineside-distance-indication-appearance"
    return "placeholder" in labels or (is_appearance and bool(labels & {"left", "right", "left and right"}))


def folder_of(iri: str) -> str:
    return iri.removeprefix(CONCEPTS).partition("/")[0]


def with_concepts(lists: Collection[CodeList], schemes: dict[str, list[Resource]]) -> list[CodeList]:
    """Add each scheme to the lists that have one of its concepts, or else to the list with its folder's name."""
    builders = [_ListBuilder(codes) for codes in lists]
    for scheme, concepts in schemes.items():
        knowing = [each for each in builders if any(concept.iri in each.by_iri for concept in concepts)]
        of_scheme = knowing or [each for each in builders if each.name == folder_of(scheme)]
        for concept in concepts:
            for builder in [each for each in knowing if concept.iri in each.by_iri] or of_scheme:
                builder.add(concept)
    if unsettled := [text for builder in builders for text in builder.unsettled]:
        raise ValueError(
            f"The meaning of some concepts may have changed: {'; '.join(dict.fromkeys(unsettled))}. Settle each "
            "in a TOML file in the folder: give its new label as an alias of the old code, or to a new code."
        )
    return [builder.built() for builder in builders]


class _ListBuilder:
    def __init__(self, codes: CodeList) -> None:
        self.name, self._list = codes.name, codes
        self._codes = {code.code: code for code in codes.codes}
        self.by_iri: dict[str, list[Code]] = defaultdict(list)
        for code in codes.codes:
            for iri in filter(None, (code.iri, code.iri_3_1, *code.also_in_3_1, *code.iris_3_3)):
                self.by_iri[iri].append(code)
        self.unsettled: list[str] = []

    def add(self, concept: Resource) -> None:
        known, labels = self.by_iri.get(concept.iri, []), _labels(concept)
        if known and not concept["prefLabel"]:
            return
        code = (
            _named(known, labels)
            or _named(self._codes.values(), labels)
            or next((each for each in known if each.code in labels), None)
            or self._reworded(known, [*labels, *concept["altLabel"]])
        )
        if code is None and known:
            self.unsettled.append(
                f"{self.name} has {known[0].code!r} as {known[0].label!r}, and {concept.iri} is {labels[0]!r}"
            )
            return
        code = self._codes[code.code] if code else self._new_code(concept)
        self._codes[code.code] = replace(code, added_iris=(*code.added_iris, concept.iri))

    def built(self) -> CodeList:
        return replace(self._list, codes=tuple(self._codes.values()))

    def _reworded(self, known: Sequence[Code], labels: Sequence[str]) -> Code | None:
        """Return the code whose label has only gained or lost words. That of a compatibility type is its identity."""
        if "compatibilities" in self.name:
            return None
        pairs = ((code, _words(code.label), _words(label)) for code in known for label in labels)
        return next((code for code, old, new in pairs if old.strip() and (old in new or new in old)), None)

    def _new_code(self, concept: Resource) -> Code:
        label = _labels(concept)[0]
        is_taken = concept.name in self._codes or self._list.get(concept.name) is not None
        name = _words(label).strip().replace(" ", "-") if is_taken else concept.name
        return Code(name, label, tuple(dict.fromkeys(concept["altLabel"])), retired=concept.is_deprecated)


def _labels(concept: Resource) -> list[str]:
    """Return what the concept is called. Some of ERA's have no label."""
    return concept["prefLabel"] or concept["label"] or concept["notation"] or [concept.name]


def _named(codes: Iterable[Code], labels: Sequence[str]) -> Code | None:
    wanted = {_words(label).replace(" ", "") for label in labels}
    names = ((code, name) for code in codes for name in (code.label, *code.aliases))
    return next((code for code, name in names if _words(name).replace(" ", "") in wanted), None)


def _words(label: str) -> str:
    """Return the label's words between spaces, without case, accents or punctuation. `PTb+` is not `PTb`."""
    plain = "".join(each for each in unicodedata.normalize("NFKD", label) if not unicodedata.combining(each))
    return f" {' '.join(_WORD.findall(plain.casefold()))} "
