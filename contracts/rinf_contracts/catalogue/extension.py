"""Lets an operator add codes, or a later version of ERA's vocabulary, without waiting for a release."""

import os
import tomllib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import msgspec
from msgspec.structs import replace

from rinf_contracts.catalogue.catalogue import Catalogue
from rinf_contracts.catalogue.model import Code, CodeList

EXTRA_CODES_VARIABLE = "RINF_EXTRA_CODES"
_RDF_SUFFIXES = (".ttl", ".nt", ".rdf", ".owl")
_OLDER_LISTS = ("deprecated", "pre-regulation")
"""Words in the names of the folders in which ERA keeps the lists of earlier versions."""
_HINT = 'Write [[LIST]] above each code, then code = "..." and label = "...".'


class ExtraCodesError(ValueError):
    """The operator's file or folder cannot be used. The message says why, in one line."""


def extended(code_lists: Iterable[CodeList], file: Path) -> list[CodeList]:
    """Return the code lists with the codes from `file` added."""
    lists = {codes.name: codes for codes in code_lists}
    with _naming(file):
        for name, rows in _read_toml(file).items():
            if name not in lists:
                raise ValueError(_unknown_list_message(name, lists))
            for code in _parse_codes(name, rows):
                lists[name] = _with_code(lists[name], code)
    return list(lists.values())


def extended_catalogue(catalogue: Catalogue, path: Path) -> Catalogue:
    """Return the catalogue with what a TOML file adds, or a folder of such files and of ERA's own."""
    lists = list(catalogue.code_lists.values())
    if not path.is_dir():
        return Catalogue(catalogue.parameters, extended(lists, path))
    files = extension_files(path)
    vocabulary = [file for file in files if file.suffix.lower() != ".toml"]
    for file in files:
        lists = lists if file in vocabulary else extended(lists, file)
    with _naming(path):
        if not files:
            raise ValueError(f"It holds no file that ends in .toml or {', '.join(_RDF_SUFFIXES)}.")
        catalogue = Catalogue(catalogue.parameters, lists)
        return _with_vocabulary(catalogue, vocabulary, path) if vocabulary else catalogue


def extension_files(path: Path) -> list[Path]:
    """Return the files that are read for this value of the setting."""
    if not path.is_dir():
        return [path]
    found = []
    for folder, inner, names in os.walk(path, followlinks=True):
        # Kubernetes keeps a second copy of a mounted folder's files under hidden names.
        inner[:] = (name for name in inner if name[0] != "." and not any(w in name for w in _OLDER_LISTS))
        suffixes = (*_RDF_SUFFIXES, ".toml") if Path(folder) == path else _RDF_SUFFIXES
        found += [Path(folder, name) for name in names if name[0] != "." and name.lower().endswith(suffixes)]
    return sorted(found)


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise ExtraCodesError(f"{EXTRA_CODES_VARIABLE} names {path}. {error}") from None


def _with_vocabulary(catalogue: Catalogue, files: list[Path], folder: Path) -> Catalogue:
    # Imported here, so that the RDF parser slows no other start.
    from rinf_contracts.catalogue._vocabulary.concepts import concepts_by_scheme, with_concepts
    from rinf_contracts.catalogue._vocabulary.files import read_vocabulary
    from rinf_contracts.catalogue._vocabulary.properties import with_properties

    resources = read_vocabulary(files, folder)
    schemes = concepts_by_scheme(resources.values())
    if not schemes and not any(each["rinfIndex"] for each in resources.values()):
        raise ValueError("Its RDF files hold neither ERA's ontology nor its SKOS concepts.")
    parameters = with_properties(catalogue.parameters, resources)
    # The lists of retired parameters share their concepts with others, and gain nothing.
    in_force = dict.fromkeys(each.code_list for each in parameters if each.code_list and not each.retired)
    lists = with_concepts(
        [catalogue.code_lists.get(name) or CodeList(name, ()) for name in in_force], schemes
    )
    terms = (
        each.name for each in resources.values() if each.is_a("Class", "ObjectProperty", "DatatypeProperty")
    )
    return Catalogue(parameters, [*catalogue.code_lists.values(), *lists], added_terms=terms)


def _read_toml(file: Path) -> dict[str, Any]:
    try:
        content = file.read_bytes()
        has_utf_16_bom = content.startswith((b"\xff\xfe", b"\xfe\xff"))
        return tomllib.loads(content.decode("utf-16" if has_utf_16_bom else "utf-8-sig"))
    except OSError as error:
        raise ValueError(f"It cannot be read: {error.strerror}. Mend the path or unset it.") from None
    except UnicodeDecodeError:
        raise ValueError("It is not UTF-8 text. Save it as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        raise ValueError(f"It is not TOML: {error}. {_HINT}") from None


def _unknown_list_message(name: str, known: Iterable[str]) -> str:
    near = get_close_matches(name.lower(), list(known), n=1)
    hint = f"Did you mean {near[0]!r}?" if near else "GET /api/v1/code-lists names them all."
    return f"There is no code list {name!r}. {hint}"


def _parse_codes(name: str, rows: object) -> list[Code]:
    try:
        return msgspec.convert(rows, list[Code])
    except msgspec.ValidationError as error:
        raise ValueError(f"A code of {name} is malformed: {error}. {_HINT}") from None


def _with_code(codes: CodeList, code: Code) -> CodeList:
    if not code.code or code.code != code.code.strip() or not code.label.strip():
        raise ValueError(f"The code {code.code!r} of {codes.name} is blank, padded or has no label. {_HINT}")
    known = codes.get(code.code)
    if known is None:
        return replace(codes, codes=(*codes.codes, code))
    # Accept an exact duplicate: a later release may add the same code, and the register must still start.
    if codes.find(code.label) is known or code.label == known.label:
        renamed = replace(known, aliases=tuple(dict.fromkeys((*known.aliases, *code.aliases))))
        return replace(codes, codes=tuple(renamed if each is known else each for each in codes.codes))
    raise ValueError(f"The code {code.code!r} of {codes.name} already means {known.label!r}. Choose another.")
