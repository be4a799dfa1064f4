"""Reads the rows of a sheet of vehicles. A row describes a vehicle, names one, or couples several."""

import re
from collections.abc import Mapping
from typing import Any

from rinf_contracts.vehicles import Train, Vehicle
from rinf_query.api.journeys.fleet_checks.sheets.catalogue import KnownVehicles
from rinf_query.api.journeys.fleet_checks.sheets.values import NumberReader, is_not_given, is_unit, one_line
from rinf_query.api.journeys.fleet_checks.sheets.vehicle_fields import FIELDS, read_cell
from rinf_query.planning.trains.models import Formation, GivenTrain
from rinf_spreadsheets import SheetRow, name_key

_MAX_CELL_LENGTH = 4000
_COUNTED = re.compile(r"(?:(\d{1,3}) ?[x×*] ?)?(.+?)(?: [x×*] ?(\d{1,3}))?", re.IGNORECASE | re.DOTALL)
_TEXTS = ("vehicle", "based_on", "formation")


class VehicleReader:
    """Reads one file's rows in order, so that a formation can couple the vehicles of earlier rows."""

    def __init__(self, known: KnownVehicles) -> None:
        self._known = known
        self._earlier: dict[str, list[str | Vehicle | None]] = {}
        """By name. None for a row that is bad, or is a train."""
        self._numbers = NumberReader(None)
        self._headings: dict[str, str] = {}

    def start_sheet(self, rows: list[SheetRow], headings: Mapping[str, str]) -> list[SheetRow]:
        """Return the rows of vehicles. A row of units under the header belongs to the headings."""
        self._headings = dict(headings)
        first = {name: str(cell).strip("()[]") for name, cell in rows[0].cells.items()} if rows else {}
        measured = [text for name, text in first.items() if name in FIELDS and FIELDS[name].unit]
        if any(map(is_unit, measured)) and not any(re.match(r"\d", text) for text in measured):
            self._headings |= {
                name: f"{headings[name]} ({text})" for name, text in first.items() if is_unit(text)
            }
            rows = rows[1:]
        self._numbers = NumberReader.of(
            rows, (name for name, field in FIELDS.items() if field.type == "number")
        )
        return rows

    def read(self, row: SheetRow) -> tuple[str | None, GivenTrain]:
        """Return the row's name and its vehicle. Raises `ValueError` or `SheetError`."""
        texts = {name: one_line(text) for name in ("name", *_TEXTS) if (text := row.text(name))}
        texts = {name: text for name, text in texts.items() if not is_not_given(text)}
        name = texts.get("name") or texts.get("vehicle")
        base = texts.get("based_on") or (texts.get("vehicle") if "name" in texts else None)
        found: str | Vehicle | Formation | None = None
        try:
            found = self._vehicle(name, base, texts.get("formation"), self._values(row))
        finally:
            if name:
                own = None if isinstance(found, Formation) else found
                self._earlier.setdefault(name_key(name), []).append(own)
        train = Formation.model_validate(found) if isinstance(found, Vehicle) else found
        return name or base or texts.get("formation", "")[:200] or None, train

    def _vehicle(
        self, name: str | None, base: str | None, formation: str | None, values: dict[str, Any]
    ) -> str | Vehicle | Formation:
        if formation:
            if base or (other := next((each for each in values if each not in Train.model_fields), None)):
                heading = self._headings.get("based_on", "vehicle") if base else self._headings[str(other)]
                raise ValueError(f"A formation takes {heading!r} from its vehicles. Leave that cell empty.")
            vehicles = [
                self._coupled(each.strip()) for each in re.split(r" \+ |;", formation) if each.strip()
            ]
            return Formation.model_validate({**values, "name": name, "vehicles": vehicles})
        if base and base != name:
            return self._copy(base, {**values, "name": name} if name and values else values)
        if values.keys() - {"number"}:
            return Vehicle.model_validate({**values, "name": name})
        if not (wanted := values.get("number") or name):
            raise ValueError("The row names no vehicle, and gives no value.")
        return self._known.find(wanted).reference

    def _values(self, row: SheetRow) -> dict[str, Any]:
        values, faults = {}, []
        for name in (each for each in row.cells if each in FIELDS and each != "name"):
            text, heading = row.text(name) or "", self._headings[name]
            try:
                if len(text) > _MAX_CELL_LENGTH:
                    raise ValueError(f"It is longer than {_MAX_CELL_LENGTH:,} characters.")
                if not is_not_given(text):
                    is_stored = row.grid.separator is None and re.fullmatch(r"\d+\.\d+", text)
                    numbers = NumberReader(".") if is_stored else self._numbers
                    values[name] = read_cell(FIELDS[name], text, heading, numbers)
            except ValueError as error:
                faults.append(f"{heading[:60]}: {error}")
        if faults:
            raise ValueError(" ".join(faults[:5]))
        return values

    def _copy(self, base: str, values: dict[str, Any]) -> str | Vehicle:
        found = self._find(base)
        if not values:
            return found
        given = (
            self._known.find(found).values if isinstance(found, str) else found.model_dump(exclude_none=True)
        )
        if "vehicles" in given:
            raise ValueError(
                f"{base[:60]!r} is a train. To change its values, list its vehicles as a formation."
            )
        # What the row states holds under every supply system, and the number is that of another vehicle.
        by_supply = {
            supply: {field: value for field, value in own.items() if field not in values}
            for supply, own in (given.get("by_supply") or {}).items()
        }
        return Vehicle.model_validate({**given, "number": None, "by_supply": by_supply or None, **values})

    def _coupled(self, text: str) -> dict[str, object]:
        match = _COUNTED.fullmatch(text)
        if match is None or name_key(text) in self._earlier:
            return {"vehicle": self._find(text)}
        return {"vehicle": self._find(match[2]), "count": int(match[1] or match[3] or 1)}

    def _find(self, name: str) -> str | Vehicle:
        if not (earlier := self._earlier.get(name_key(name))):
            return self._known.find(name).reference
        if earlier[0] is None or any(each != earlier[0] for each in earlier):
            raise ValueError(f"{name[:60]!r} is a row above that is bad, is a train, or shares its name.")
        return earlier[0]
