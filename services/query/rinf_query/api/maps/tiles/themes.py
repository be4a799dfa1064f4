"""The themes that the map can be coloured by. Each gives an element one shade: its class before binning."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from rinf_chassis.http.problems import Problem
from rinf_contracts.catalogue import Parameter, load_catalogue

ShadeState = Literal["value", "not_applicable", "not_yet_available", "missing", "no_such_part"]


class FactValue(NamedTuple):
    """One value of a parameter, as in the table `facts`."""

    applies: str | None
    """None where a part leaves the parameter out."""
    words: str
    term: str | None
    category: str | None
    number: float | None


class Shade(NamedTuple):
    label: str
    rank: float | None = None
    """Its place on a scale, if it has one."""
    state: ShadeState = "value"


class TrackKey(NamedTuple):
    identity: str
    """That of its point or section."""
    kind: str
    id: str


NOT_APPLICABLE = Shade("Not applicable", state="not_applicable")
NOT_YET_AVAILABLE = Shade("Not yet available", state="not_yet_available")
MISSING = Shade("Missing", state="missing")
NO_SUCH_PART = Shade("Has no such part", state="no_such_part")

ERRORS, NO_FINDINGS = Shade("Errors", 4), Shade("No findings", 0)
WARNED = (Shade("One kind of warning", 1), Shade("Two or three kinds", 2), Shade("Four kinds or more", 3))
NEWEST, RECENT = Shade("Changed in the newest version", 3), Shade("Changed in the four before it", 2)
EARLIER, UNCHANGED = Shade("Changed earlier", 1), Shade("As first published", 0)

Values = Sequence[FactValue]
_NOT_ELECTRIFIED, _NO_LEGACY_SYSTEM, _ETCS_LEVELS = "40", "100", ("20", "30", "40")
_UNITS = {"load_capability": "km/h", "gradient_profile": "‰", "vertical_radius": "m"}


def _given(values: Values) -> list[FactValue]:
    return [value for value in values if value.applies == "Y"]


def _listed(*parameters: Values) -> Shade:
    """Return the values of the first parameter that has any, or the reason why there is none."""
    for values in parameters:
        if given := _given(values):
            return Shade(" + ".join(sorted({value.words for value in given})))
    states = {value.applies for values in parameters for value in values}
    return NOT_YET_AVAILABLE if "NYA" in states else NOT_APPLICABLE if "N" in states else MISSING


def _greatest(values: Values) -> Shade:
    numbers = [value.number for value in values if value.number is not None]
    return Shade("", max(numbers)) if numbers else _listed(values)


def _electrification(supplies: Values, contact_lines: Values) -> Shade:
    if not _given(supplies) and {value.term for value in _given(contact_lines)} == {_NOT_ELECTRIFIED}:
        return Shade("Not electrified")
    return _listed(supplies)


def _load(values: Values) -> Shade:
    """Return the highest line category. Their codes rise with the load."""
    known = [
        (int(value.category), value.words)
        for value in values
        if value.category and value.category.isdecimal()
    ]
    return Shade(max(known)[1].split()[0], max(known)[0]) if known else _listed(values)


def _protection(levels: Values, legacy: Values) -> Shade:
    if fitted := [value.words for value in levels if value.term in _ETCS_LEVELS]:
        return Shade(f"ETCS level {max(fitted)}")
    if systems := [value for value in _given(legacy) if value.term != _NO_LEGACY_SYSTEM]:
        return _listed(systems)
    denied = _given(legacy) or _listed(legacy) == NOT_APPLICABLE
    return Shade("None") if denied and _given(levels) else _listed([v for v in legacy if v.applies != "Y"])


@dataclass(frozen=True)
class Theme:
    title: str
    parameters: tuple[str, ...] = ()
    shade: Callable[..., Shade] = _listed
    """Takes an element's values of each parameter."""
    unit: str = ""
    breaks: tuple[float, ...] = ()
    colours: Mapping[str, str] = field(default_factory=dict)
    """By label, for the classes that keep their colour whatever else is on the map."""
    of_points: bool = False
    optional_part: bool = False
    """Whether an element may lack the part, such as a tunnel, without counting as missing."""


_GREY, _BLUE, _RED, _GREEN, _AMBER, _PURPLE = "#59626e", "#0072b2", "#d55e00", "#009e73", "#e69f00", "#882255"
THEMES = {
    "speed": Theme("Maximum speed", ("1.1.1.1.2.5",), _greatest, "km/h", (60, 80, 100, 120, 160, 200, 250)),
    "electrification": Theme(
        "Electrification",
        ("1.1.1.2.2.1.2", "1.1.1.2.2.1.1"),
        _electrification,
        colours={
            "AC 25kV-50Hz": _RED,
            "AC 15kV-16.7Hz": _GREEN,
            "DC 3kV": _BLUE,
            "DC 1.5kV": _AMBER,
            "Not electrified": _GREY,
        },
    ),
    "track_gauge": Theme("Track gauge, mm", ("1.1.1.1.4.1",), colours={"1435": _BLUE, "1520": _RED}),
    "loading_gauge": Theme("Loading gauge", ("1.1.1.1.3.1.1", "1.1.1.1.3.1", "1.1.1.1.3.2", "1.1.1.1.3.3")),
    "load": Theme("Line category", ("1.1.1.1.2.4",), _load),
    "train_protection": Theme(
        "Train protection",
        ("1.1.1.3.2.1", "1.1.1.3.5.3"),
        _protection,
        colours={"ETCS level 1": "#56b4e9", "ETCS level 2": _BLUE, "ETCS level 3": "#332288", "None": _GREY},
    ),
    "data_quality": Theme(
        "Data quality",
        colours={
            NO_FINDINGS.label: _BLUE,
            WARNED[0].label: "#56b4e9",
            WARNED[1].label: _AMBER,
            WARNED[2].label: _RED,
            ERRORS.label: _PURPLE,
        },
    ),
    "recent_changes": Theme(
        "Recent changes",
        colours={NEWEST.label: _RED, RECENT.label: _AMBER, EARLIER.label: _BLUE, UNCHANGED.label: _GREY},
    ),
}


def find_parameter(name: str) -> Parameter:
    """Find a parameter by any name. Where an XML ID recurs, prefer one in force, then that of a section."""
    if named := load_catalogue().find(name):
        return min(named, key=lambda each: (bool(each.retired), not each.element.startswith("section")))
    hint = f"Use {', '.join(THEMES)} or a parameter's number, XML ID or vocabulary property."
    raise Problem(422, "invalid-colour", f"The map cannot be coloured by {name!r}. {hint}")


def find_theme(name: str) -> Theme:
    if name in THEMES:
        return THEMES[name]
    parameter = find_parameter(name)
    return Theme(
        parameter.name,
        (parameter.number,),
        _listed if parameter.type == "code" else _greatest,
        parameter.unit or _UNITS.get(parameter.type, ""),
        of_points=not parameter.element.startswith("section"),
        optional_part=parameter.element not in ("section", "section_track", "operational_point"),
    )
