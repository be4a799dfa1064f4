"""Reads what the catalogue needs from ERA's ontology and SKOS files."""

import re
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from pyoxigraph import Literal, NamedNode, RdfFormat, parse

from rinf_contracts.catalogue.model import CONCEPTS

ERA = CONCEPTS.removesuffix("concepts/")
_OLDEST_VERSION = (3, 1)


class Resource(defaultdict[str, list[str]]):
    """The values of one subject, by the local name of their predicate. Texts in other languages are left out."""

    def __init__(self, iri: str) -> None:
        super().__init__(list)
        self.iri = iri

    @property
    def name(self) -> str:
        return local_name(self.iri)

    @property
    def is_deprecated(self) -> bool:
        return "true" in self["deprecated"]

    def is_a(self, *classes: str) -> bool:
        return any(local_name(each) in classes for each in self["type"])


def local_name(iri: str) -> str:
    return re.split("[/#]", iri)[-1]


def read_vocabulary(files: Iterable[Path], folder: Path) -> dict[str, Resource]:
    """Return ERA's resources by IRI. Raises `ValueError`, which names every file that cannot be read."""
    resources: dict[str, Resource] = {}
    faults = []
    for file in files:
        try:
            _read_file(file, resources)
        except OSError as error:
            faults.append(f"{file.relative_to(folder)} cannot be read: {error.strerror}")
        except SyntaxError as error:
            faults.append(f"{file.relative_to(folder)} is not valid RDF: {' '.join(error.msg.split())[:200]}")
    if faults:
        raise ValueError(f"{'; '.join(faults)}. Mend or remove each.")
    _check_version(resources)
    return resources


def _read_file(file: Path, resources: dict[str, Resource]) -> None:
    content = file.read_bytes()
    if content.startswith((b"\xff\xfe", b"\xfe\xff")):
        content = content.decode("utf-16", "replace").encode()
    syntax = RdfFormat.from_extension(file.suffix[1:].lower()) or RdfFormat.RDF_XML
    # Lenient, because some of ERA's links are not valid IRIs.
    for quad in parse(content.removeprefix(b"\xef\xbb\xbf"), syntax, base_iri=ERA, lenient=True):
        subject, value = quad.subject, quad.object
        if isinstance(subject, NamedNode) and subject.value.startswith(ERA):
            is_english = isinstance(value, Literal) and (value.language or "en").startswith("en")
            if isinstance(value, NamedNode) or (isinstance(value, Literal) and is_english):
                resource = resources.setdefault(subject.value, Resource(subject.value))
                resource[local_name(quad.predicate.value)].append(" ".join(value.value.split()))


def _check_version(resources: dict[str, Resource]) -> None:
    versions = sorted(set(resources[ERA]["versionInfo"])) if ERA in resources else []
    if len(versions) > 1:
        raise ValueError(f"It holds the ontology in {' and '.join(versions)}. Keep the files of one version.")
    if versions and tuple(map(int, re.findall(r"\d{1,4}", versions[0]))) < _OLDEST_VERSION:
        raise ValueError(
            f"Its ontology is {versions[0]}, which the register knows already. Give a later one."
        )
