"""Builds the catalogue from the data files of this package."""

import os
import threading
import tomllib
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import msgspec

from rinf_contracts.catalogue.catalogue import Catalogue
from rinf_contracts.catalogue.extension import EXTRA_CODES_VARIABLE, extended
from rinf_contracts.catalogue.model import CodeList, Parameter

# Parameters are compared by identity, so two threads that ask first must not each build their own.
_BUILDING = threading.Lock()


@cache
def load_catalogue() -> Catalogue:
    """The catalogue with the operator's extra codes. The same object on each call."""
    with _BUILDING:
        return _built()


@cache
def _built() -> Catalogue:
    if file := os.environ.get(EXTRA_CODES_VARIABLE):
        return Catalogue(_parameters(), extended(_code_lists(), Path(file)))
    return built_in_catalogue()


def built_in_catalogue() -> Catalogue:
    return Catalogue(_parameters(), _code_lists())


def _tables(folder: str) -> Iterator[tuple[str, dict[str, Any]]]:
    for file in sorted((files(__package__) / "data" / folder).iterdir(), key=lambda file: file.name):
        if file.name.endswith(".toml"):
            yield file.name.removesuffix(".toml"), tomllib.loads(file.read_text("utf-8"))


def _code_lists() -> Iterator[CodeList]:
    for name, table in _tables("code_lists"):
        for version in ("iri", "iri_3_1"):
            # The file gives the usual form once. A code overrides it, with "" if it has no concept.
            usual = table.pop(version, "")
            for row in table["codes"]:
                row[version] = row.get(version, usual).replace("{code}", row["code"]) or None
        yield msgspec.convert({"name": name, **table}, CodeList)


def _parameters() -> Iterator[Parameter]:
    names = dict(_tables("names"))
    conditions = defaultdict(list)
    for _, table in _tables("conditions"):
        for condition in table["condition"]:
            for number in condition.pop("parameters"):
                conditions[number].append(condition)
    for _, table in _tables("parameters"):
        for row in table.pop("parameter"):
            number = row["number"]
            own_names = {language: known[number] for language, known in names.items() if number in known}
            yield msgspec.convert(
                {**table, **row, "names": own_names, "conditions": conditions[number]}, Parameter
            )
