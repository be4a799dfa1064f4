"""The IRIs of what a dataset holds."""

import re
from hashlib import sha256
from typing import NamedTuple, Self
from urllib.parse import quote

from rinf_contracts.network import Part
from rinf_rdf.countries import country_term
from rinf_rdf.terms import ERA

BASE = f"{ERA}functionalInfrastructure/"
MEMBER_STATE = "MemberStateCode"
_MINTED = re.compile(rf"<{re.escape(BASE)}\w+/([^/]+)/[^/]+>")
_UNRESERVED = re.compile(r"[\w.~-]*", re.ASCII)
_MAX_READABLE_LENGTH = 120


class Context(NamedTuple):
    """What the triples of an element need from outside it."""

    dataset: str
    country: str | None = None
    """The country's IRI in angle brackets."""

    @classmethod
    def of(cls, dataset: str, header: Part) -> Self:
        state = header.field(MEMBER_STATE)
        return cls(dataset, country_term(state.attribute("Code") if state else None))

    def namespace(self, collection: str) -> str:
        return f"{BASE}{collection}/{_quoted(self.dataset)}/"

    def iri(self, collection: str, name: str) -> str:
        return f"<{self.namespace(collection)}{name}>"

    def value_iri(self, collection: str, *texts: str) -> str:
        """Return the IRI of a node that is identified by its value, and shared by all parts with that value."""
        name = name_of(*texts)
        short = name if len(name) <= _MAX_READABLE_LENGTH else sha256(name.encode()).hexdigest()[:32]
        return self.iri(collection, short)


def name_of(*texts: str) -> str:
    """Join texts into one path segment. It never holds `::`, which starts the suffix that tells namesakes apart."""
    name = ":".join(_quoted(text or " ") for text in texts)
    return name if name.strip(".") else name.replace(".", "%2E")


def _quoted(text: str) -> str:
    return text if _UNRESERVED.fullmatch(text) else quote(text, safe="")


def canonical_iri(collection: str, name: str) -> str:
    """Return the IRI that is the same in every dataset and period."""
    return f"<{BASE}{collection}/{name}>"


def minted_for(term: str) -> str | None:
    """Return the dataset for which the register minted this IRI, or None for any other term."""
    match = _MINTED.fullmatch(term)
    return match[1] if match else None
