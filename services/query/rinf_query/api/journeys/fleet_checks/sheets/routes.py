"""Reads the rows of a sheet of routes."""

import re
from collections.abc import Sequence

from rinf_query.api.journeys.fleet_checks.sheets.values import is_not_given, one_line, read_yes_or_no
from rinf_query.planning.fleets.models import FleetRoute
from rinf_spreadsheets import Columns, DateParser, SheetRow, name_key

ROUTE_COLUMNS = Columns(
    {
        "name": ("route", "route name", "relation", "train number", "service"),
        "from": ("origin", "start", "departure point", "from station", "from point", "von", "odkud"),
        "to": ("destination", "end", "arrival point", "to station", "to point", "nach", "kam"),
        "via": ("via points", "through", "über", "přes"),
        "stops": ("stop", "calls at", "intermediate stops"),
        "avoid": ("not via", "avoid points"),
        "on": ("day", "date"),
        "by": ("prefer",),
        "direction": (),
        "datasets": ("dataset", "networks"),
        "allow_reversal": ("reversal", "may reverse"),
        "avoid_incompatible": ("runnable",),
    }
)
_LISTS = ("via", "stops", "avoid")
_SWITCHES = ("allow_reversal", "avoid_incompatible")


class RouteReader:
    def __init__(self, rows: Sequence[SheetRow]) -> None:
        self._dates = DateParser("on")
        for row in rows:
            self._dates.learn(row)

    def read(self, row: SheetRow, source: str) -> FleetRoute:
        """Raises `ValueError` or `SheetError`."""
        given: dict[str, object] = {"source": source}
        for name, cell in row.cells.items():
            text = str(cell) if name == "on" else row.text(name) or ""
            if name_key(text) if name in ("from", "to") else not is_not_given(text):
                given[name] = self._dates.read(row, name) if name == "on" else _value(name, text)
        if missing := [name for name in ("from", "to") if name not in given]:
            raise ValueError(f"The {' and the '.join(map(repr, missing))} of the route is empty.")
        return FleetRoute.model_validate(given)


def _value(name: str, text: str) -> object:
    if name in _LISTS:
        # Not at commas, which the names of points hold. The planner splits a list of IDs at them.
        return [one_line(each) for each in re.split(r"[;|\n>→]", text.replace("->", ">")) if each.strip()]
    if name in _SWITCHES:
        try:
            return read_yes_or_no(text)
        except ValueError as error:
            raise ValueError(f"{name}: {error}") from error
    if name == "datasets":
        return re.split(r"[;,|\s]+", text)
    return text.lower() if name in ("by", "direction") else one_line(text)
