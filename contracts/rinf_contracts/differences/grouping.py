"""What belongs together when two states of a part are set side by side."""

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
    """By the parameter's number, or by the name as submitted where the catalogue does not know it."""
    found: dict[str, list[Entry]] = {}
    for parameter, entry in zip(load_catalogue().of_entries(part), part.entries, strict=True):
        found.setdefault(parameter.number if parameter else entry.name, []).append(entry)
    return found
