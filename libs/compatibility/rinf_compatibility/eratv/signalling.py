"""Readers for ETCS and GSM-R, which each edition of ERATV's form describes in another way."""

import re

from rinf_compatibility.eratv import words
from rinf_compatibility.eratv.export import EratvExport, means_none
from rinf_contracts.catalogue import load_catalogue

# Versions that differ only after the dot are compatible, so baseline 2 runs under 1.1, and 3.4.0 under 2.1.
_HIGHEST_ETCS_VERSION = {
    r"3\.[346]\.0|set\W?.?[23]|baseline ?3|\bBL?3\b": "2.1",
    r"2\.3\.0|set\W?.?1|baseline ?2|\bBL?2\b": "1.1",
}
_SYSTEM_VERSION = re.compile(r"(?<![\d.])\d\.\d(?!\.?\d)")
_LOWEST_VERSION = re.compile(r"from (\d\.\d)", re.IGNORECASE)


def etcs_levels(export: EratvExport) -> list[str] | None:
    values = export.values("4.13.1.1")
    if values and all(map(means_none, values)):
        return []
    stated = words.ETCS_LEVEL.findall(export.text("4.13.1.1"))
    # The form of 2019 asks for the specifications instead. Level 2 is level 1 with a data radio.
    names_a_set = not stated and words.ETCS_SPECIFICATIONS.search(export.text("4.13.1.1"))
    if names_a_set and (radio := is_present(export, "4.13.2.7")) is not None:
        export.interpreted("4.13.1.1", "It names no level, so the data radio (4.13.2.7) decides.")
        return ["1", "2"] if radio else ["1"]
    if not stated:
        if values:
            export.unmapped("4.13.1.1", "It names no level. Fill in etcs_levels.")
        return None
    if max(stated) > "1":
        export.interpreted("4.13.1.1", "Equipment for one level is taken to serve the lower ones too.")
    return [level for level in "123" if level <= max(stated)]


def etcs_versions(export: EratvExport) -> list[str] | None:
    known = [code.label for code in load_catalogue().code_lists["etcs-m-versions"].codes]
    envelope = export.text("4.13.1.11")
    if stated := [each for each in _SYSTEM_VERSION.findall(envelope) if each in known]:
        lowest = min(_LOWEST_VERSION.findall(envelope), default="")
        return [version for version in known if lowest <= version <= max(stated)]
    for number in ("4.13.1.11", "4.13.1.2", "4.13.1.1"):
        for pattern, highest in _HIGHEST_ETCS_VERSION.items():
            if re.search(pattern, export.text(number), re.IGNORECASE):
                export.interpreted(number, f"Read as system versions up to {highest}.")
                return [version for version in known if version <= highest]
    return export.coded("4.13.1.11", "etcs-m-versions")


def is_present(export: EratvExport, number: str) -> bool | None:
    values = export.values(number)
    fitted = [each for each in values if not means_none(each) and words.FLAGS.get(each.text.lower(), True)]
    if fitted and not any(words.FLAGS.get(e.text.lower()) or re.search(r"\d|GSM", e.text) for e in fitted):
        export.unmapped(number, "It names no version, and is neither true nor false.", fitted)
        return None
    return bool(fitted) if values else None
