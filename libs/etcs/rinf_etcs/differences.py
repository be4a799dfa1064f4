"""Describes the differences between two versions of a layout, ignoring the order within lists."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from rinf_contracts.etcs import Layout


def differences(before: Layout, after: Layout) -> Iterator[str]:
    old, new = before.model_dump(mode="json"), after.model_dump(mode="json")
    for name, value in new.items():
        if isinstance(value, list):
            yield from _diff_lists(name.replace("_", " ").capitalize(), _by_id(old[name]), _by_id(value))
        elif isinstance(value, dict):
            yield from (f"{name.capitalize()}: {change}" for change in _diff_fields(old[name], value))
        else:
            yield from _diff_fields({name: old[name]}, {name: value})


def _by_id(items: list[dict[str, Any]]) -> dict[str, dict[str, Any]]:
    """Index the items by id. A joint has none, and is named after its ends."""
    return {
        item.get("id") or " to ".join(f"the {end['end']} of {end['track']}" for end in item.values()): item
        for item in items
    }


def _diff_lists(title: str, old: Mapping[str, Any], new: Mapping[str, Any]) -> Iterator[str]:
    for id in {**old, **new}:
        if id not in old or id not in new:
            yield f"{title}: {id} {'added' if id in new else 'removed'}"
        elif old[id] != new[id]:
            yield f"{title}: {id}: {'; '.join(_diff_fields(old[id], new[id]))}"


def _diff_fields(old: Mapping[str, Any], new: Mapping[str, Any]) -> Iterator[str]:
    for name in {**old, **new}:
        if old.get(name) != new.get(name):
            yield f"{name} from {_format_value(old.get(name))} to {_format_value(new.get(name))}"


def _format_value(value: object) -> str:
    if value is None:
        return "nothing"
    return json.dumps(value, ensure_ascii=False).removesuffix(".0")
