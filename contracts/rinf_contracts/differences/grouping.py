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


def by_changed_parameter(old: Part, new: Part) -> tuple[dict[str, list[Entry]], dict[str, list[Entry]]]:
    """Group both states like `by_parameter`. Where only values differ, leave out the parameters that are equal."""
    if len(old.entries) != len(new.entries):
        return by_parameter(old), by_parameter(new)
    changed = [
        n for n, (before, after) in enumerate(zip(old.entries, new.entries, strict=True)) if before != after
    ]
    catalogue = load_catalogue()
    parameters = catalogue.of_entries(old)
    wanted = {id(parameters[n]) for n in changed}
    if not all(
        parameters[n] and catalogue.of_entry(new.kind, new.entries[n]) is parameters[n] for n in changed
    ):
        return by_parameter(old), by_parameter(new)
    befores: dict[str, list[Entry]] = {}
    afters: dict[str, list[Entry]] = {}
    for n, parameter in enumerate(parameters):
        if parameter and id(parameter) in wanted:
            befores.setdefault(parameter.number, []).append(old.entries[n])
            afters.setdefault(parameter.number, []).append(new.entries[n])
    return befores, afters
