"""Lets a change refer to an element of the track-level network by the last segment of its IRI."""

from collections.abc import Callable

from rinf_contracts.network import Kind
from rinf_contracts.topology.fields import FIELDS
from rinf_contracts.updates import Change
from rinf_validation.rules.topology.links import Link

_TARGETS = {field.key: field.target for fields in FIELDS.values() for field in fields if field.target}
_TARGETS |= {"element": Kind.LINEAR_ELEMENT, "elements": Kind.LINEAR_ELEMENT, "post": Kind.KILOMETRE_POST}
"""The kind of element that each key of the JSON format names."""
_UNREAD = ("parameters", "entries", "attributes", "iris")

Resolve = Callable[[Kind, str], str]


def with_full_ids(change: Change, resolve: Resolve) -> Change:
    """Return the change with each ID in its content, references or values as `resolve` gives it."""
    key = (change.parameter or "").strip().casefold()
    if key in _TARGETS:
        operands = {name: _mapped(key, getattr(change, name), resolve) for name in ("value", "old_value")}
    else:
        given = (name for name in ("content", "references") if getattr(change, name))
        operands = {name: _mapped(name, getattr(change, name), resolve) for name in given}
    return change.model_copy(update=operands) if operands else change


def links_named(change: Change) -> list[Link]:
    links: list[Link] = []

    def note(kind: Kind, id: str) -> str:
        links.append(Link(kind, id.strip()))
        return id

    with_full_ids(change, note)
    return links


def _mapped(key: str, given: object, resolve: Resolve) -> object:
    if isinstance(given, dict) and key not in _UNREAD:
        return {name: _mapped(name, each, resolve) for name, each in given.items()}
    if isinstance(given, list):
        return [_mapped(key, each, resolve) for each in given]
    is_id = key in _TARGETS and isinstance(given, str | int) and not isinstance(given, bool)
    return resolve(_TARGETS[key], str(given)) if is_id else given
