"""Matches IDs as people type them: with other padding, letter case or leading zeros."""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from rinf_contracts.topology.readings import short_id

Item = TypeVar("Item")
_MAX_LISTED = 12


def loose_id(id: str) -> str:
    folded = id.strip().casefold()
    return folded.lstrip("0") or folded[:1] if folded.isdigit() else folded


def loose_short_id(id: str) -> str:
    return loose_id(short_id(id.strip()))


def best_matches(
    wanted: Sequence[str], candidates: Iterable[Item], ids: Callable[[Item], Sequence[str]]
) -> list[Item]:
    """Return the exact matches, or else those equal without padding, or else those equal by `loose_id`."""
    candidates = list(candidates)
    forms: tuple[Callable[[str], str], ...] = (str, str.strip, loose_id)
    for form in forms:
        formed = list(map(form, wanted))
        if found := [candidate for candidate in candidates if list(map(form, ids(candidate))) == formed]:
            return found
    return []


def match_id(wanted: str, ids: Iterable[str]) -> list[str]:
    return best_matches([wanted], ids, lambda id: [id])


def format_list(choices: Iterable[str]) -> str:
    names = list(dict.fromkeys(choices))
    more = f" and {len(names) - _MAX_LISTED} more" if len(names) > _MAX_LISTED else ""
    return "; ".join(names[:_MAX_LISTED]) + more if names else "none"
