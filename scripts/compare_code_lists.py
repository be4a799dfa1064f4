"""Compares the catalogue's code lists with ERA's SKOS files of vocabulary 3.0 and 3.1.

    python -m scripts.compare_code_lists FOLDER_3_0 FOLDER_3_1

It prints the concepts that changed their meaning between the versions, and fails if the register would read any
concept otherwise than its own version means it.
"""

import re
import sys
from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path

from pyoxigraph import Literal, RdfFormat, parse

from rinf_contracts.catalogue import Code
from rinf_contracts.catalogue.loading import built_in_catalogue
from rinf_contracts.catalogue.model import CONCEPTS
from rinf_rdf.values.concepts import Concepts, Version

Labels = Mapping[str, set[str]]
"""The preferred labels of each concept, by its term."""

_LABEL = "http://www.w3.org/2004/02/skos/core#prefLabel"
_LIMITATION = re.compile(r"/train-detection/rinf/[YN](_\d)?>")
"""Concepts that are read as a structured value, and so need no list."""
_PREFIX = re.compile(r"@prefix +([\w-]+): +<([^>]*)>")
_CONCEPT = re.compile(
    r'^([\w-]+):(\S+) a skos:Concept\b.*?skos:prefLabel +"([^"]*)"', re.MULTILINE | re.DOTALL
)


def read_labels(vocabulary: Path) -> Labels:
    labels = defaultdict(set)
    for file in sorted(vocabulary.glob("era-skos/*.ttl")):
        for iri, label in _labels_in(file):
            name = iri.rpartition("/")[2]
            # Left out: the concepts for vehicles, and those that ERA left without a name or a meaning.
            if iri.startswith(CONCEPTS) and "eratv" not in iri and name and label != "Placeholder":
                labels[f"<{iri}>"].add(label)
    return labels


def _labels_in(file: Path) -> list[tuple[str, str]]:
    try:
        quads = list(parse(path=file, format=RdfFormat.TURTLE, lenient=True))
    except SyntaxError:  # Two files of 3.1 are not valid Turtle.
        text = file.read_text("utf-8")
        prefixes = dict(_PREFIX.findall(text))
        return [(prefixes[prefix] + name, label) for prefix, name, label in _CONCEPT.findall(text)]
    concepts = {quad.subject for quad in quads if str(quad.object).endswith("#Concept>")}
    return [
        (str(quad.subject)[1:-1], quad.object.value)
        for quad in quads
        if quad.subject in concepts and quad.predicate.value == _LABEL
        if isinstance(quad.object, Literal) and quad.object.language in (None, "en")
    ]


def misread_concepts(version: Version, labels: Labels) -> Iterator[str]:
    """Yield each concept of a parameter's list that the catalogue lacks, or gives another meaning."""
    lists = {name: Concepts(codes) for name, codes in built_in_catalogue().code_lists.items()}
    ours = {term for each in lists.values() for term, known in each.meanings.items() if version in known}
    folders = {_folder(term) for term in ours}
    for term, names in labels.items():
        if term not in ours and _folder(term) in folders and not _LIMITATION.search(term):
            yield f"{term} ({_listed(names)}) is in no code list."
        for name, concepts in lists.items():
            code = concepts.meanings.get(term, {}).get(version)
            if code and not _is_named(code, names):
                yield f"{term} is {_listed(names)}, but {name} reads it as {code.label}."


def relabelled_concepts(older: Labels, newer: Labels) -> Iterator[str]:
    for term in sorted(older.keys() & newer.keys()):
        if set(map(_folded, older[term])).isdisjoint(map(_folded, newer[term])):
            yield f"{term} is {_listed(older[term])} in 3.0, and {_listed(newer[term])} in 3.1."


def _is_named(code: Code, labels: set[str]) -> bool:
    return not set(map(_folded, (code.label, code.code, *code.aliases))).isdisjoint(map(_folded, labels))


def _folder(term: str) -> str:
    return term[1:].removeprefix(CONCEPTS).partition("/")[0]


def _folded(label: str) -> str:
    return "".join(label.casefold().split())


def _listed(labels: set[str]) -> str:
    return " or ".join(sorted(labels))


def main(older_folder: str, newer_folder: str) -> int:
    older, newer = read_labels(Path(older_folder)), read_labels(Path(newer_folder))
    if not older or not newer:
        sys.exit("Name two folders that each hold era-skos/*.ttl.")
    faults = [*misread_concepts(Version.V3_0, older), *misread_concepts(Version.V3_1, newer)]
    print(*relabelled_concepts(older, newer), *faults, f"Concepts misread: {len(faults)}.", sep="\n")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) == 3 else __doc__)
