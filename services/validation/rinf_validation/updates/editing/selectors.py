"""Works out which kind of part a change is about, from the names that it gives and its parameter."""

from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.network import LAYOUTS, TOPOLOGY_KINDS, Entry, Kind
from rinf_contracts.updates import EVERY, Change
from rinf_validation.formats.updates.source import PART_FIELDS
from rinf_validation.rules.update import InvalidChangeError
from rinf_validation.updates.editing.paths import Selector


def _chains(kind: Kind) -> list[tuple[Kind, ...]]:
    return [(), *((held, *rest) for held in LAYOUTS[kind].holds for rest in _chains(held))]


_CHAINS = {
    kind: sorted(_chains(kind), key=len) for kind in (Kind.OPERATIONAL_POINT, Kind.SECTION, *TOPOLOGY_KINDS)
}


def selectors_of(change: Change, element: Kind) -> list[Selector]:
    """Return the shortest chain that passes every named part and ends at a part that has the parameter."""
    names = {noun: name for noun in PART_FIELDS if (name := getattr(change, noun)) is not None}
    if element is Kind.SIGNAL:
        del names["signal"]
    chains = [chain for chain in _CHAINS[element] if names.keys() <= {LAYOUTS[kind].noun for kind in chain}]
    if not chains:
        raise InvalidChangeError(
            f"No part of a {LAYOUTS[element].noun} is named by {' and '.join(names)}. Leave out what does not apply."
        )
    catalogue, parameter = load_catalogue(), change.parameter or ""
    fitting = [chain for chain in chains if catalogue.find(parameter, (element, *chain)[-1])] or [
        # Some IDs are also in use on a kind of part that the law does not give them to.
        chain
        for chain in chains
        if catalogue.of_entry((element, *chain)[-1], Entry(id=parameter))
    ]
    unnamed = EVERY if change.stretch else None
    return [Selector(kind, names.get(LAYOUTS[kind].noun, unnamed)) for kind in (fitting or chains)[0]]
