"""Resolves the names of parameters and groups in a filter."""

from collections.abc import Iterable
from difflib import get_close_matches
from functools import lru_cache

from rinf_contracts.catalogue import load_catalogue


def numbers_for(name: str) -> frozenset[str]:
    return frozenset(parameter.number for parameter in load_catalogue().find(name))


@lru_cache(maxsize=1024)
def in_group(group: str) -> frozenset[str]:
    """Return the numbers of the parameters under a heading of the law, or with a number prefix."""
    prefix = f"{group.rstrip('.*')}."
    return frozenset(
        parameter.number
        for parameter in load_catalogue().parameters
        if f"{parameter.number}.".startswith(prefix) or parameter.group.casefold() == group.casefold()
    )


def check_parameter(name: str) -> str:
    if numbers_for(name):
        return name
    if in_group(name):
        raise ValueError(f"{name!r} is a group of parameters. Give it under groups")
    names = {
        spelling: f"{parameter.number if spelling == parameter.name else spelling} ({parameter.name})"
        for parameter in reversed(load_catalogue().parameters)
        for spelling in (parameter.number, parameter.name, parameter.property, *parameter.xml_ids)
        if spelling
    }
    hint = f"Did you mean {names[close]}?" if (close := closest(name, names)) else ""
    raise ValueError(f"{name!r} is no parameter. {hint} /api/v1/parameters lists them".replace(".  ", ". "))


def check_group(group: str) -> str:
    if in_group(group):
        return group
    close = closest(group, {parameter.group for parameter in load_catalogue().parameters})
    hint = f"Did you mean {close!r}? " if close else ""
    raise ValueError(f"{group!r} is no group. {hint}Give a heading, or the start of a number such as 1.1.1.2")


def closest(text: str, choices: Iterable[str]) -> str | None:
    folded = {choice.casefold(): choice for choice in choices}
    return next((folded[match] for match in get_close_matches(text.casefold()[:200], folded, n=1)), None)
