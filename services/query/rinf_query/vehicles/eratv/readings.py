"""The characteristics that take more than a number, a flag or a code to read."""

import re
from dataclasses import replace

from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.vehicles import Fitting, label_of
from rinf_query.vehicles.eratv.export import Export, figures, says_nothing, supply_in

_OWN_POWER = re.compile(r"autonom|diesel|thermal|batter|hydrogen|fuel|combustion|steam", re.IGNORECASE)
_HAULED = re.compile(r"hauled|wagon|coach|trailer|\bvan\b|car carrier", re.IGNORECASE)
_HIGHEST_ETCS_VERSION = {r"3\.6\.0|set.?3": "2.1", r"3\.4\.0|set.?2": "2.0", r"2\.3\.0|set.?1": "1.0"}
_REFERENCE_CASE = re.compile(r"([\d.,]{1,9}) ?km/h\D+([\d.,]{1,9}) ?(?:‰|mm/m)\D+([\d.,]{1,9}) ?km")


def hauled(export: Export) -> bool | None:
    kind = export.text("1.4", "1.5").lower()
    return bool(_HAULED.search(kind)) and "self-propelled" not in kind if kind else None


def carries_passengers(export: Export) -> bool | None:
    kind = export.text("1.4", "1.5")
    return bool(re.search(r"passenger|coach|railcar|tram", kind, re.IGNORECASE)) if kind else None


def own_power(export: Export) -> bool | None:
    supplies = export.text("4.10.1")
    if hauled(export):
        return False
    return bool(_OWN_POWER.search(supplies)) if supplies else None


def supplies(export: Export) -> list[str] | None:
    given = export.values("4.10.1")
    electric = [each for each in given if supply_in(each.text) or not _OWN_POWER.search(each.text)]
    if not electric and (given or hauled(export)):
        return []
    return export.coded("4.10.1", "energy-supply-systems", values=electric)


def listed_figures(export: Export, number: str, code_list: str) -> list[str] | None:
    """Such as '1435/1668', or platform heights in the middle of a sentence."""
    listed = [
        replace(value, text=figure)
        for value in export.values(number)
        # A floor's height is no platform's.
        for figure in re.findall(r"(?<!\d)0*([1-9]\d{2,3})(?!\d| ?mm floor)", value.text) or [value.text]
    ]
    if code_list == "platform-heights":
        listed = [
            replace(v, text="300-380")
            if v.text.isdecimal() and len(v.text) == 3 and 300 <= int(v.text) <= 380
            else v
            for v in listed
        ]
    return export.coded(number, code_list, values=listed)


def heaviest(export: Export, group: str) -> float | None:
    """Of working order, normal payload and exceptional payload."""
    return max(
        filter(None, (export.amount(f"{group}{case}", "t") for case in ("", ".1", ".2", ".3"))), default=None
    )


def line_category(export: Export) -> str | None:
    categories = export.coded("4.5.1.1", "load-capability-line-categories") or []
    order = [code.label for code in load_catalogue().code_lists["load-capability-line-categories"].codes]
    if len(categories) < 2:
        return next(iter(categories), None)
    # A wagon lists a category for each payload. Anything else lists the lines that carry it.
    is_wagon = hauled(export) and not carries_passengers(export)
    category = (max if is_wagon else min)(categories, key=order.index)
    why = "as when fully laden" if is_wagon else "the lightest line that carries it"
    export.interpreted("4.5.1.1", export.values("4.5.1.1"), f"{category} was taken, {why}.")
    return category


def running_pairs(export: Export) -> list[dict[str, float]] | None:
    amounts = export.amounts("4.6.4")
    if len(amounts) % 2:
        export.unmapped(
            "4.6.4", export.values("4.6.4"), "These are not pairs of a speed and a cant deficiency."
        )
        return None
    pairs = list(zip(amounts[::2], amounts[1::2], strict=True))
    speed = export.amount("4.1.2.1")
    if not pairs and speed and (deficiency := export.amount("4.6.1", "mm", min)):
        pairs = [(speed, deficiency)]
        export.interpreted("4.6.1", export.values("4.6.1"), "Taken to hold up to the maximum speed.")
    return [{"speed_kmh": pair[0], "cant_deficiency_mm": pair[1]} for pair in dict.fromkeys(pairs)] or None


def fitting(export: Export, group: str) -> Fitting | None:
    fitted, switchable = export.flag(f"{group}.1"), export.flag(f"{group}.2")
    if fitted and switchable is not None:
        return "switchable" if switchable else "always_on"
    if fitted:
        export.unmapped(
            f"{group}.1", export.values(f"{group}.1"), "It is not said whether it can be switched off."
        )
    return "not_fitted" if fitted is False else None


def worded(export: Export, number: str, meanings: dict[str, object]) -> object:
    """The meaning of the first pattern that the text has."""
    text = export.text(number)
    for pattern, meaning in meanings.items():
        if re.search(pattern, text, re.IGNORECASE):
            return meaning
    if text:
        export.unmapped(number, export.values(number), "Its wording is not understood.")
    return None


def stopping_distance(export: Export) -> float | None:
    distances = [f for value in export.values("4.7.5") if value.unit == "m" for f in figures(value.text)]
    if export.values("4.7.5") and not distances:
        export.unmapped("4.7.5", export.values("4.7.5"), "It holds no distance in metres.")
    return max(distances, default=0) or None


def thermal_case(export: Export) -> dict[str, float | None] | None:
    if gradient := export.amount("4.7.2.1.3", pick=min):
        speed, distance = export.amount("4.7.2.1.2", pick=min), export.amount("4.7.2.1.4", "km", min)
    elif case := _REFERENCE_CASE.search(export.text("4.7.2.1.1")):
        speed, gradient, distance = (next(iter(figures(figure)), None) for figure in case.groups())
    else:
        worded(export, "4.7.2.1.1", {})
        return None
    return {"gradient_per_mille": gradient, "speed_kmh": speed, "distance_km": distance}


def etcs_levels(export: Export) -> list[str] | None:
    values = export.values("4.13.1.1")
    if values and all(map(says_nothing, values)):
        return []
    stated = re.findall(r"\b(?:level|L) ?([123])\b", export.text("4.13.1.1"), re.IGNORECASE)
    if not stated:
        if values:
            export.unmapped("4.13.1.1", values, "It names no level. Fill in etcs_levels.")
        return None
    if max(stated) > "1":
        export.interpreted(
            "4.13.1.1", values, "Equipment for one level is taken to serve the lower ones too."
        )
    return [level for level in "123" if level <= max(stated)]


def etcs_versions(export: Export) -> list[str] | None:
    known = [code.label for code in load_catalogue().code_lists["etcs-m-versions"].codes]
    envelope = export.values("4.13.1.11")
    if stated := [each for each in re.findall(r"\d\.\d", export.text("4.13.1.11")) if each in known]:
        return [version for version in known if version <= max(stated)]
    for number in ("4.13.1.2", "4.13.1.1"):
        for pattern, highest in _HIGHEST_ETCS_VERSION.items():
            if re.search(pattern, export.text(number), re.IGNORECASE):
                export.interpreted(number, export.values(number), f"Read as system versions up to {highest}.")
                return [version for version in known if version <= highest]
    return export.coded("4.13.1.11", "etcs-m-versions", values=envelope)


def is_present(export: Export, number: str) -> bool | None:
    values = export.values(number)
    return not all(says_nothing(each) or each.text.lower() == "false" for each in values) if values else None


def wire_height(export: Export, *, highest: bool) -> float | None:
    heights = [height for height in export.amounts("4.10.5", "m") if height]
    return (max if highest else min)(heights) if len(heights) > 1 else None


def fire_category(export: Export) -> str | None:
    categories = export.coded("4.4.1", "rolling-stock-fire")
    return None if categories is None else min(categories, default=label_of("none", "rolling-stock-fire"))
