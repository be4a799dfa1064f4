"""The identity of a finding, which stays the same from one release of a dataset to the next.

Assignments and acceptances are stored under it, so what goes into it must never change.
"""

from functools import lru_cache
from hashlib import blake2b

import msgspec

from rinf_compatibility.harms import HARMS, harm_of
from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.findings import Occurrence, Severity
from rinf_contracts.values import read_number

_WHATEVER_THE_VALUE = ("applicability-", "condition-", "parameter-", "validity-")
"""The rules, by how their ids begin, whose fault does not lie in the value that they quote."""
_WHATEVER_THE_ENTRY = ("link-has-values", "set-without-head")
"""The rules that quote the first of several entries, which depends on the order of the file."""


def finding_id(rule: str, occurrence: Occurrence) -> int:
    """Hash the rule, the part, the parameter and, where the fault lies in it, the value."""
    parameter, value = occurrence.parameter, occurrence.value
    if rule in _WHATEVER_THE_ENTRY:
        parameter = value = None
    elif value is not None:
        value = None if rule.startswith(_WHATEVER_THE_VALUE) else _plain(value)
    return _hash(rule, occurrence.identity, occurrence.element, parameter, value)


@lru_cache(maxsize=4096)
def cause_of(rule: str, severity: Severity, message: str, parameter: str | None) -> tuple[int, int]:
    """Return the id of a finding's group, and its harm as a place in `HARMS`."""
    harm = harm_of(rule, severity, [Occurrence(parameter=parameter)])
    # A file may hold any number of unknown names, whose findings share the last message of their rule.
    number = parameter if parameter in listed_numbers() else None
    return _hash(rule, severity, message, number), HARMS.index(harm)


@lru_cache(maxsize=1)
def listed_numbers() -> frozenset[str]:
    return frozenset(parameter.number for parameter in load_catalogue().parameters)


def id_to_text(id: int) -> str:
    return id.to_bytes(8, signed=True).hex()


def id_from_text(text: str) -> int:
    return int.from_bytes(bytes.fromhex(text), signed=True)


@lru_cache(maxsize=4096)
def _plain(value: str) -> str:
    """Write the numbers in a value as all formats agree on them: `+060` and `60,0` are 60."""
    words = ((word, read_number(word)) for word in value.split())
    return " ".join(word if number is None else f"{number:.15g}" for word, number in words)


def _hash(*facts: object) -> int:
    return int.from_bytes(blake2b(msgspec.json.encode(facts), digest_size=8).digest(), signed=True)
