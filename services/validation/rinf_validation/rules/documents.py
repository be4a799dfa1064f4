"""Rules about the documents that parameters refer to."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from functools import cache, lru_cache
from typing import NamedTuple

from msgspec.structs import replace

from rinf_contracts.catalogue import Catalogue, ValueType
from rinf_contracts.documents import (
    EU_LANGUAGES,
    LONGEST_NAME,
    TWO_LANGUAGE_PARAMETERS,
    document_key,
    document_name,
)
from rinf_contracts.findings import Occurrence, Severity
from rinf_contracts.network import Entry, Kind
from rinf_validation.rules.context import PartContext
from rinf_validation.rules.findings import Findings, Rule

DocumentLanguages = Mapping[str, Collection[str]]
"""The languages of a dataset's documents, by `document_key`."""

MISSING = Rule(
    "document-missing",
    Severity.WARNING,
    "No document is stored for the reference '{reference}'. "
    "Upload it with `rinf documents upload`, or correct the reference.",
)
TOO_FEW_LANGUAGES = Rule(
    "document-lacks-languages",
    Severity.WARNING,
    "The document '{reference}' is not stored in two official EU languages, "
    "which point 3.3.3 of the Annex requires for this parameter. Upload a translation.",
)

_key = lru_cache(maxsize=1024)(document_key)


class _Mention(NamedTuple):
    entry: Entry
    reference: str
    key: str


def check_documents(context: PartContext, findings: Findings, documents: DocumentLanguages) -> None:
    for number in _document_parameters(context.catalogue, context.part.kind):
        if entries := context.entries.get(number):
            for mentions in _mentions_by_set(entries):
                _check(context, number, mentions, documents, findings)


@cache
def _document_parameters(catalogue: Catalogue, kind: Kind) -> list[str]:
    return [
        parameter.number
        for parameter in catalogue.parameters
        if parameter.type is ValueType.DOCUMENT
        and catalogue.of_entry(kind, Entry(parameter.number)) is parameter
    ]


def _mentions_by_set(entries: list[Entry]) -> list[list[_Mention]]:
    sets: dict[str | None, dict[str, _Mention]] = defaultdict(dict)
    for entry in entries:
        for statement in (entry, *entry.children) if entry.applies == "Y" else ():
            if reference := statement.given:
                key = _key(reference)
                sets[entry.group].setdefault(key, _Mention(entry, reference, key))
    return [list(mentions.values()) for mentions in sets.values()]


def _check(
    context: PartContext,
    number: str,
    mentions: list[_Mention],
    documents: DocumentLanguages,
    findings: Findings,
) -> None:
    """Check one Set's documents. Their languages count together, since a translation is given as a further entry."""
    missing = [mention for mention in mentions if mention.key not in documents]
    for mention in missing:
        findings.add(MISSING, _occurrence(context, mention), reference=mention.key)
    if missing or number not in TWO_LANGUAGE_PARAMETERS:
        return
    languages = {language for mention in mentions for language in documents[mention.key]}
    if len(languages & EU_LANGUAGES) < 2:
        for mention in mentions:
            detail = f"It is stored in: {', '.join(sorted(documents[mention.key]))}."
            findings.add(TOO_FEW_LANGUAGES, _occurrence(context, mention, detail), reference=mention.key)


def _occurrence(context: PartContext, mention: _Mention, detail: str | None = None) -> Occurrence:
    """Locate a mention. A long URL is shown as its file name, under which the manager must upload it."""
    reference = mention.reference
    shown = reference if len(reference) <= LONGEST_NAME else document_name(reference)
    return replace(context.occurrence_at(mention.entry, detail=detail), value=shown)
