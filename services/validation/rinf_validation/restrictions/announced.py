"""Keeps an announced split, join or renaming from making a restriction's place ambiguous."""

from collections.abc import Mapping, Sequence
from datetime import date

from rinf_contracts.network import ElementKey, Kind
from rinf_contracts.successions import Lineage, Succession
from rinf_contracts.values import validity
from rinf_validation.datasets.working_copy import load_parts


def as_named_on(
    day: date, elements: Mapping[ElementKey, bytes], successions: Sequence[Succession]
) -> dict[ElementKey, bytes]:
    """Leave out the sections that later replace those of the day. The restriction follows to them when read."""
    lineage = Lineage(successions)
    related = [key for identity in lineage if (key := ElementKey(Kind.SECTION, identity)) in elements]
    valid = {
        key.identity for key in related if any(validity(it).covers(day) for it in load_parts(elements[key]))
    }
    later = {key for key in related if key.identity not in valid and lineage.relatives(key.identity) & valid}
    return {key: body for key, body in elements.items() if key not in later}
