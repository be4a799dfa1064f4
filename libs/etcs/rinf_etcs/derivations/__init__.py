"""Derives from a layout what the requirements say that the RBC must tell a train."""

from collections.abc import Callable, Iterable
from typing import TypeVar

from rinf_contracts.etcs import Layout
from rinf_contracts.etcs.derived import Derived
from rinf_etcs.derivations.authorities import shortest_authorities
from rinf_etcs.derivations.axle_loads import axle_load_restrictions
from rinf_etcs.derivations.context import DerivationContext
from rinf_etcs.derivations.crossings import crossing_restrictions
from rinf_etcs.derivations.danger_points import danger_points
from rinf_etcs.derivations.non_stopping import non_stopping_announcements
from rinf_etcs.derivations.pantographs import pantograph_announcements
from rinf_etcs.derivations.speeds import speed_profiles
from rinf_etcs.geometry import TooManyPathsError

__all__ = ["derive"]

T = TypeVar("T")


def derive(layout: Layout) -> Derived:
    context = DerivationContext(layout)

    def attempt(name: str, clause: str, derivation: Callable[[DerivationContext], Iterable[T]]) -> list[T]:
        try:
            return list(derivation(context))
        except TooManyPathsError as error:
            context.note_missing(name, clause, f"a simpler layout. {error}")
            return []

    profiles = attempt("speed_profiles", "3.9.1", speed_profiles)
    return Derived(
        speed_profiles=profiles,
        axle_load_restrictions=list(axle_load_restrictions(context, profiles)),
        danger_points=list(danger_points(context)),
        shortest_authorities=list(shortest_authorities(context, profiles)),
        crossing_restrictions=attempt("crossing_restrictions", "3.8.3", crossing_restrictions),
        announcements=[
            *attempt("announcements", "3.12.1", pantograph_announcements),
            *attempt("announcements", "3.12.14", non_stopping_announcements),
        ],
        not_derived=context.not_derived(),
    )
