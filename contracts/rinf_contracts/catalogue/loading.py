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
from rinf_contracts.catalogue.extension import EXTRA_CODES_VARIABLE, extended_catalogue
from rinf_contracts.catalogue.model import CONCEPTS, CodeList, Parameter

# Parameters are compared by identity, so concurrent first calls must not each build a catalogue.
_BUILD_LOCK = threading.Lock()


@cache
def load_catalogue() -> Catalogue:
    """Return the catalogue, with the operator's additions. Every call returns the same object."""
    with _BUILD_LOCK:
        return _build_catalogue()


@cache
def _build_catalogue() -> Catalogue:
    if path := os.environ.get(EXTRA_CODES_VARIABLE):
        return extended_catalogue(built_in_catalogue(), Path(path))
    return built_in_catalogue()


def built_in_catalogue() -> Catalogue:
    return Catalogue(_load_parameters(), _load_code_lists())


def _load_tables(folder: str) -> Iterator[tuple[str, dict[str, Any]]]:
    for file in sorted((files(__package__) / "data" / folder).iterdir(), key=lambda file: file.name):
        if file.name.endswith(".toml"):
            yield file.name.removesuffix(".toml"), tomllib.loads(file.read_text("utf-8"))


def _load_code_lists() -> Iterator[CodeList]:
    for name, table in _load_tables("code_lists"):
        for version in ("iri", "iri_3_1"):
            # The file gives one IRI template. A code overrides it, with "" if it has no concept.
            template = table.pop(version, "")
            for row in table["codes"]:
                row[version] = row.get(version, template).replace("{code}", row["code"]) or None
        if template := table.pop("also_in_3_1", ""):
            for row in table["codes"]:
                row.setdefault("also_in_3_1", [template.replace("{code}", row["code"])])
        _add_vocabulary_3_3(name, table)
        yield msgspec.convert({"name": name, **table}, CodeList)


def _add_vocabulary_3_3(name: str, table: dict[str, Any]) -> None:
    """Give each code its concepts in 3.3, which drops `rinf/`, and keeps the number unless `in_3_3` gives another."""
    older = [row["iri"] or row["iri_3_1"] or "" for row in table["codes"]]
    usual = next((iri.removeprefix(CONCEPTS).partition("/")[0] for iri in older if iri), name)
    folders = table.pop("folders_3_3", [usual])
    new = table.pop("new_in_3_3", [])
    table["codes"] += new
    usual_numbers = [iri.rpartition("/")[2] for iri in older] + [row["code"] for row in new]
    for row, usual_number in zip(table["codes"], usual_numbers, strict=True):
        given = row.pop("in_3_3", usual_number or [])
        numbers = [given] if isinstance(given, str) else given
        row["iris_3_3"] = [f"{CONCEPTS}{folder}/{number}" for folder in folders for number in numbers]


def _load_parameters() -> Iterator[Parameter]:
    names = dict(_load_tables("names"))
    conditions = defaultdict(list)
    for _, table in _load_tables("conditions"):
        for condition in table["condition"]:
            for number in condition.pop("parameters"):
                conditions[number].append(condition)
    for _, table in _load_tables("parameters"):
        for row in table.pop("parameter"):
            number = row["number"]
            own_names = {language: known[number] for language, known in names.items() if number in known}
            yield msgspec.convert(
                {**table, **row, "names": own_names, "conditions": conditions[number]}, Parameter
            )
