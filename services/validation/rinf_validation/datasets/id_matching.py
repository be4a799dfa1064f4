"""Finds what a person means by an ID that lost its padding, its letter case or its leading zeros."""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

Named = TypeVar("Named")
_LISTED = 12


def loose(id: str) -> str:
    folded = id.strip().casefold()
    return folded.lstrip("0") or folded[:1] if folded.isdigit() else folded


def closest(
    wanted: Sequence[str], candidates: Iterable[Named], ids: Callable[[Named], Sequence[str]]
) -> list[Named]:
    """The exact matches if there are any, else those that need the least forgiving."""
    candidates = list(candidates)
    forms: tuple[Callable[[str], str], ...] = (str, str.strip, loose)
    for form in forms:
        formed = list(map(form, wanted))
        if found := [candidate for candidate in candidates if list(map(form, ids(candidate))) == formed]:
            return found
    return []


def match_id(wanted: str, ids: Iterable[str]) -> list[str]:
    return closest([wanted], ids, lambda id: [id])


def listed(choices: Iterable[str]) -> str:
    names = list(dict.fromkeys(choices))
    more = f" and {len(names) - _LISTED} more" if len(names) > _LISTED else ""
    return "; ".join(names[:_LISTED]) + more if names else "none"
