"""Stand-ins: what 3.1 says in place of an entry that it cannot state as it was submitted."""

import re
from functools import lru_cache

from msgspec.structs import replace

from rinf_contracts.catalogue import GradientProfile, load_catalogue
from rinf_contracts.network import TOPOLOGY_ID_TAG, Entry, Kind
from rinf_contracts.topology import fields
from rinf_rdf.properties import RdfProperty, properties_of
from rinf_rdf.terms import ERA, OWN
from rinf_rdf.to_3_1.terms import HAS_PART, MANAGER, NATIONAL_LINE, newer_name
from rinf_rdf.unplaced import TRIPLE_TAGS
from rinf_rdf.values.net_references.terms import NET_REFERENCE

_REGENERATIVE_BRAKING = {"Y": "10", "N": "50"}
"""The earlier law asked yes or no. The codes are `allowed` and `not allowed`."""
_LANGUAGES = """
    BG:BUL CA:CAT CS:CES DA:DAN DE:DEU EL:ELL EN:ENG ES:SPA ET:EST FI:FIN FR:FRA GA:GLE HR:HRV HU:HUN IT:ITA LB:LTZ
    LT:LIT LV:LAV MT:MLT NL:NLD NO:NOR PL:POL PT:POR RO:RON RU:RUS SK:SLK SL:SLV SV:SWE
"""
LANGUAGES = {pair[:2]: pair[3:] for pair in _LANGUAGES.split()}
"""The codes of ISO 639-1, and those of the Publications Office's table."""
_NEVER_WITHOUT_VALUE = (HAS_PART, MANAGER, NATIONAL_LINE, NET_REFERENCE)
_KILOMETRE_FIRST = re.compile(r"\+?0*(\d+(?:[.,]\d+)?)(?:\s*\+\s*|\s+|$)(.*)", re.ASCII | re.DOTALL)


def stand_in_for(kind: Kind, prop: RdfProperty, entry: Entry) -> Entry | None:
    """Return the entry itself if 3.1 can state it, and None if 3.1 has no place for it."""
    name, text = newer_name(kind, prop.predicate), entry.given
    if name is None or (name == MANAGER and kind is Kind.SUBSET):
        return None
    if text is None:
        is_answerable = name.startswith(f"<{ERA}") and name not in _NEVER_WITHOUT_VALUE
        return entry if entry.applies == "Y" or is_answerable else None
    value = _value(kind, name[1:-1].rpartition("/")[2], entry, text)
    if value == text:
        return entry
    return None if value is None else replace(prop.blank, value=value, set=entry.group)


@lru_cache(maxsize=32768)
def is_left_out(kind: Kind, entry: Entry) -> bool:
    """Return whether an entry has no property in ERA's vocabulary 3.1."""
    prop = properties_of(kind).of(entry)
    if prop is None or entry.tag in (TOPOLOGY_ID_TAG, fields.CLASS.tag):
        return prop is None and entry.tag not in TRIPLE_TAGS
    return OWN in prop.predicate or stand_in_for(kind, prop, entry) is None


def _value(kind: Kind, name: str, entry: Entry, text: str) -> str | None:
    match name:
        case "conditionalRegenerativeBrake":
            return _REGENERATIVE_BRAKING.get(text.upper(), text)
        case "legacyRadioSystem":  # Here too it asked yes or no. The code is `none`.
            return "100" if text.upper() == "N" else text
        case "tsiMagneticFields" | "tsiTractionHarmonics":  # Yes or no cannot say that there are no rules.
            return None if text == "10" else text
        case "operatingLanguage":
            return text.upper() if text.upper() in LANGUAGES.values() else LANGUAGES.get(text.upper(), text)
        case "gaugingCheckLocation" if match := _KILOMETRE_FIRST.fullmatch(text):
            return f"{match[1].replace(',', '.')} {match[2]}".strip()
        case "gradientProfile" if parameter := load_catalogue().of_entry(kind, entry):
            reading = load_catalogue().read(parameter, text)
            return reading.as_submitted() if isinstance(reading, GradientProfile) else text
    return text
