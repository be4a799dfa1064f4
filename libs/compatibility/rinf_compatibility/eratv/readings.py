"""Readers for the characteristics that are more than a number, a flag or a code."""

import re
from dataclasses import replace

from rinf_compatibility.eratv import words
from rinf_compatibility.eratv.authorisations.tables import ROW_NUMBERS
from rinf_compatibility.eratv.document import RawValue
from rinf_compatibility.eratv.export import EratvExport, means_none, parse_numbers, supply_in
from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.vehicles import Fitting, label_of

# Skips floor heights, which are not platform heights.
_MILLIMETRES = re.compile(r"(?<![\dA-Za-z])0*([1-9]\d{2,3})(?!\d| ?mm floor)")
_THOUSAND = re.compile(r"(?<![\d.,])1[ .,](?=\d{3}(?!\d))")
_RANGE = re.compile(r"(?<!\d)(\d{2,4}) ?(?:mm)? ?(?:-|\N{EN DASH}|to|tot|bis|until|à) ?(\d{3,4})(?!\d)")
_FORMULA = re.compile(r"v ?[²^2*]|[*·] ?v", re.IGNORECASE)
_REFERENCE_CASE = re.compile(r"([\d.,]{1,9}) ?km/h\D+([\d.,]{1,9}) ?(?:‰|mm/m)(?:\D+([\d.,]{1,9}) ?km)?")


def hauled(export: EratvExport) -> bool | None:
    return _from_category(export, {words.SELF_PROPELLED: False, words.HAULED: True}, "is hauled")


def carries_passengers(export: EratvExport) -> bool | None:
    return _from_category(export, {words.PASSENGERS: True, words.NO_PASSENGERS: False}, "carries passengers")


def _from_category(export: EratvExport, meanings: dict[re.Pattern[str], bool], question: str) -> bool | None:
    """Decide by the subcategory, then by the category. Never guess, since that would turn checks off."""
    for number in ("1.5", "1.4"):
        for pattern, meaning in meanings.items():
            if pattern.search(export.text(number)):
                return meaning
    if kinds := export.values("1.4", "1.5"):
        export.unmapped("1.4", f"It is not clear whether such a vehicle {question}.", kinds)
    return None


def own_power(export: EratvExport) -> bool | None:
    given = export.values("4.10.1")
    if hauled(export):
        return False
    if any(words.OWN_POWER.search(each.text) for each in given):
        return True
    return False if given and all(supply_in(each.text) for each in given) else None


def supplies(export: EratvExport) -> list[str] | None:
    given = export.values("4.10.1")
    stated = [each for each in given if not means_none(each)]
    electric = [each for each in stated if supply_in(each.text) or not words.OWN_POWER.search(each.text)]
    if not electric and (given or hauled(export)):
        return []
    return export.coded("4.10.1", "energy-supply-systems", values=electric)


def contact_lines(export: EratvExport) -> list[str] | None:
    """Read the types of contact line, which are needed only where a third rail is named."""
    given = [each for each in export.values("4.10.1") if supply_in(each.text)]
    if not any(words.THIRD_RAIL.search(each.text) for each in given):
        return None
    lines = (
        "Third Rail" if words.THIRD_RAIL.search(e.text) else "Overhead contact line (OCL)" for e in given
    )
    return list(dict.fromkeys(lines))


def gauges(export: EratvExport) -> list[str] | None:
    """Read the gauges. Beside those that are understood, a reservation or an unknown one keeps the row open."""
    labels = export.coded("4.2.1", "gaugings")
    is_partial = any(remark.eratv == "4.2.1" for remark in export.report.unmapped)
    if labels and (is_partial or words.HEDGE.search(export.text("4.2.1"))):
        text = f"Reference profile: {export.text('4.2.1')}"
        export.keep_open("4.2.1", text, ROW_NUMBERS["gauge"], (), *export.values("4.2.1"))
    return labels


def parking_gradient(export: EratvExport) -> float | None:
    gradient = export.amount("4.7.3.3", pick=min)
    if gradient is None and export.flag("4.7.3.4") is False:
        export.interpreted("4.7.3.4", "Without a parking brake, it is held on no gradient.")
        return 0
    return gradient


def track_gauges(export: EratvExport) -> list[str] | None:
    return export.coded("4.1.3", "nominal-track-gauges", values=_split_millimetres(export.values("4.1.3")))


def platform_heights(export: EratvExport) -> list[str] | None:
    """Read the platform heights. A range stands for every listed height that lies in it."""
    given, listed = export.values("4.12.3.1"), _labels("platform-heights")
    heights = []
    for value in given:
        for ends in _RANGE.findall(value.text):
            low, high = sorted(map(int, ends))
            spans = {label: parse_numbers(label) for label in listed if parse_numbers(label)}
            within = [label for label, span in spans.items() if low <= span[-1] and span[0] <= high]
            export.interpreted("4.12.3.1", "A range is taken to hold every height in it.", [value])
            heights += [replace(value, text=label) for label in within or [f"{low} to {high}"]]
        rest = _RANGE.sub(" ", value.text)
        if rest == value.text or _MILLIMETRES.search(rest):
            heights += _split_millimetres([replace(value, text=rest)])
    heights = [replace(v, text="300-380") if re.fullmatch(r"3([0-7]\d|80)", v.text) else v for v in heights]
    return export.coded("4.12.3.1", "platform-heights", values=heights)


def _split_millimetres(values: list[RawValue]) -> list[RawValue]:
    """Return a value for each number of millimetres, as in '1435/1668' or in the middle of a sentence."""
    return [
        replace(value, text=figure)
        for value in values
        for figure in _MILLIMETRES.findall(_THOUSAND.sub("1", value.text)) or [value.text]
    ]


def _labels(code_list: str) -> list[str]:
    return [code.label for code in load_catalogue().code_lists[code_list].codes]


def rail_inclinations(export: EratvExport) -> list[str] | None:
    given = export.values("4.6.5")
    if given and all(words.ALL.search(each.text) for each in given):
        export.interpreted("4.6.5", "Read as the usual ones: 1/20, 1/30 and 1/40.")
        return ["1/20", "1/30", "1/40"]
    return export.coded("4.6.5", "rail-inclinations") or None


def max_load(export: EratvExport, group: str) -> float | None:
    """Return the greatest of the loads in working order, with normal payload and with exceptional payload."""
    empty = export.amount(f"{group}.1", "t")
    laden = [tonnes for case in ("", ".2", ".3") if (tonnes := export.amount(f"{group}{case}", "t"))]
    if empty and not laden and _is_wagon(export):
        export.unmapped(f"{group}.1", "It is that of the empty wagon. Give it laden.")
        return None
    return max(filter(None, (empty, *laden)), default=None)


def _is_wagon(export: EratvExport) -> bool:
    return bool(hauled(export)) and bool(words.FREIGHT.search(export.text("1.4", "1.5")))


def line_category(export: EratvExport) -> str | None:
    categories = export.coded("4.5.1.1", "load-capability-line-categories") or []
    order = _labels("load-capability-line-categories")
    if len(categories) < 2:
        return next(iter(categories), None)
    # A wagon lists a category for each payload. Anything else lists the lines that carry it.
    takes_loads = hauled(export) and not carries_passengers(export)
    category = (max if takes_loads else min)(categories, key=order.index)
    why = "as when fully laden" if takes_loads else "the lightest line that carries it"
    export.interpreted("4.5.1.1", f"{category} was taken, {why}.")
    return category


def running_pairs(export: EratvExport) -> list[dict[str, float]] | None:
    amounts = export.amounts("4.6.4")
    if len(amounts) % 2:
        export.unmapped("4.6.4", "These are not pairs of a speed and a cant deficiency.")
        return None
    pairs = list(zip(amounts[::2], amounts[1::2], strict=True))
    speed = export.amount("4.1.2.1", "km/h")
    if not pairs and speed and (deficiency := export.amount("4.6.1", "mm", min)):
        pairs = [(speed, deficiency)]
        export.interpreted("4.6.1", "Taken to hold up to the maximum speed.")
    return [{"speed_kmh": pair[0], "cant_deficiency_mm": pair[1]} for pair in dict.fromkeys(pairs)] or None


def fitting(export: EratvExport, group: str) -> Fitting | None:
    fitted, switchable = export.flag(f"{group}.1"), export.flag(f"{group}.2")
    if fitted and switchable is not None:
        return "switchable" if switchable else "always_on"
    if fitted:
        export.unmapped(f"{group}.1", "It is not said whether it can be switched off.")
    return "not_fitted" if fitted is False else None


def match_wording(export: EratvExport, number: str, meanings: dict[str, object]) -> object:
    """Return the meaning of the first pattern that matches the characteristic's text."""
    text = export.text(number)
    for pattern, meaning in meanings.items():
        if re.search(pattern, text, re.IGNORECASE):
            return meaning
    if text:
        export.unmapped(number, "Its wording is not understood.")
    return None


def stopping_distance(export: EratvExport) -> float | None:
    distances = [
        f for value in export.values("4.7.5") if value.unit == "m" for f in parse_numbers(value.text)
    ]
    if export.values("4.7.5") and not distances:
        export.unmapped("4.7.5", "It holds no distance in metres.")
    return max(distances, default=0) or None


def thermal_case(export: EratvExport) -> dict[str, float | None] | None:
    if gradient := export.amount("4.7.2.1.3", pick=min):
        speed, distance = export.amount("4.7.2.1.2", pick=min), export.amount("4.7.2.1.4", "km", min)
    elif case := _REFERENCE_CASE.search(export.text("4.7.2.1.1")):
        speed, gradient, distance = (next(iter(parse_numbers(figure)), None) for figure in case.groups(""))
    else:
        match_wording(export, "4.7.2.1.1", {})
        return None
    return {"gradient_per_mille": gradient, "speed_kmh": speed, "distance_km": distance}


def wire_height(export: EratvExport, *, highest: bool) -> float | None:
    heights = [height for height in export.amounts("4.10.5", "m") if height]
    return (max if highest else min)(heights) if len(heights) > 1 else None


def contact_force(export: EratvExport) -> float | None:
    if _FORMULA.search(export.text("4.10.15")):
        export.unmapped("4.10.15", "It is a formula. Give the force at top speed.")
        return None
    return export.amount("4.10.15")


def fire_category(export: EratvExport) -> str | None:
    categories = export.coded("4.4.1", "rolling-stock-fire")
    return None if categories is None else min(categories, default=label_of("none", "rolling-stock-fire"))
