"""Groups a part's children and entries, so that two states of it can be compared."""

from collections.abc import Iterable

from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.differences.model import Step
from rinf_contracts.network import Entry, Part


def step_to(part: Part) -> Step:
    return Step(part.kind, "".join(part.identity()).strip())


def by_step(parts: Iterable[Part]) -> dict[Step, list[Part]]:
    found: dict[Step, list[Part]] = {}
    for part in parts:
        found.setdefault(step_to(part), []).append(part)
    return found


def by_parameter(part: Part) -> dict[str, list[Entry]]:
    """Group a part's entries by parameter number, or by the submitted name if the catalogue does not know it."""
    found: dict[str, list[Entry]] = {}
    for parameter, entry in zip(load_catalogue().of_entries(part), part.entries, strict=True):
        found.setdefault(parameter.number if parameter else entry.name, []).append(entry)
    return found
