"""Reads the texts of the fields of the track-level network."""

import re
from urllib.parse import unquote

from rinf_contracts.topology.fields import NAVIGABILITIES

_BOOLEANS = {"y": True, "yes": True, "true": True, "1": True}
_BOOLEANS |= {"n": False, "no": False, "false": False, "0": False}
_NAVIGABILITIES = {code.casefold(): code for code in NAVIGABILITIES}
_IRI = re.compile(r"(?:[a-z][a-z0-9+.-]*://|urn:|tag:|mailto:)[^\s<>\"{}|\\^`]+", re.IGNORECASE)


def read_boolean(text: str | None) -> bool | None:
    return _BOOLEANS.get((text or "").strip().casefold())


def read_navigability(text: str | None) -> str | None:
    return _NAVIGABILITIES.get((text or "").strip().casefold())


def is_iri(id: str) -> bool:
    return _IRI.fullmatch(id) is not None


def short_id(id: str) -> str:
    """Return an ID as people write it: of an IRI, only the last segment."""
    if not is_iri(id):
        return id
    segment = re.split("[/#:]", id.rstrip("/#"))[-1]
    plain = unquote(segment)
    # An escape may stand for a character that no table or page can hold.
    return (plain if plain.isprintable() else segment).strip() or id
