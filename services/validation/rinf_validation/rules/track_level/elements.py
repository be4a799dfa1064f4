"""Rules that need only one element of the track-level network."""

from collections import Counter

from rinf_contracts.findings import Severity
from rinf_contracts.network import LAYOUTS, Kind
from rinf_contracts.topology import fields
from rinf_contracts.topology.fields import field_of
from rinf_contracts.topology.readings import short_id
from rinf_topology.elements import LinearElement, text_of
from rinf_topology.geometry import length_of
from rinf_validation.rules.context import PartContext
from rinf_validation.rules.findings import Findings, Rule

FIELD_MISSING = Rule(
    "topology-field-missing",
    Severity.WARNING,
    "A {noun} has no {field}, so {consequence}. Add it.",
    blocks_updates=True,
)
FIELD_REPEATED = Rule(
    "topology-field-not-single",
    Severity.WARNING,
    "The {field} of a {noun} takes one value but has several, and only the first is used. Keep the one that holds.",
    blocks_updates=True,
)
LENGTH_MISMATCH = Rule(
    "linear-element-length-mismatch",
    Severity.WARNING,
    "The length of a linear element is far from that of its geometry. "
    "Give the length in metres, and the geometry of the whole element, longitude first.",
)
WITHOUT_HOLDER = Rule(
    "part-without-holder",
    Severity.WARNING,
    "A {noun} belongs to no {holder}, so no route or check reads its parameters. Make it a part of one.",
)

_JOINS_NOTHING = "it joins nothing"
_MANDATORY = {
    Kind.NET_RELATION: {
        fields.ELEMENT_A: _JOINS_NOTHING,
        fields.AT_ORIGIN_OF_A: _JOINS_NOTHING,
        fields.ELEMENT_B: _JOINS_NOTHING,
        fields.AT_ORIGIN_OF_B: _JOINS_NOTHING,
        fields.NAVIGABILITY: "no train passes it",
    },
    Kind.KILOMETRE_POST: {
        fields.SYSTEM: "it is on no line",
        fields.KILOMETRE: "nothing can be measured from it",
    },
}
_HOLDERS = {
    "Track": ("track", "operational point or section of line"),
    "RunningTrack": ("running track", "operational point or section of line"),
    "Siding": ("siding", "operational point"),
    "PlatformEdge": ("platform", "running track of an operational point"),
    "Platform": ("platform", "running track of an operational point"),
    "Tunnel": ("tunnel", "track or siding"),
}
# A geometry cuts corners, so a track may be much longer than it, but hardly shorter.
_LENGTH_RATIOS, _SLACK_METRES = (0.9, 1.5), 25


def check_element(context: PartContext, linear: LinearElement | None, findings: Findings) -> None:
    part, noun = context.part, LAYOUTS[context.part.kind].noun
    missing = {field: why for field, why in _MANDATORY.get(part.kind, {}).items() if not text_of(part, field)}
    if linear and not (linear.course or text_of(part, fields.LENGTH)):
        missing[fields.LENGTH] = "nothing can be placed on it"
    for field, why in missing.items():
        occurrence = context.occurrence(parameter=field.key)
        findings.add(FIELD_MISSING, occurrence, noun=noun, field=field.key, consequence=why)
    if len({entry.tag for entry in part.entries}) < len(part.entries):
        _check_repeats(context, findings)
    if linear and linear.course and linear.length_m is not None:
        _check_length(context, linear.length_m, length_of(linear.course), findings)
    if part.kind is Kind.OTHER_ELEMENT:
        name = short_id(text_of(part, fields.CLASS) or "").removeprefix("era:")
        if name in _HOLDERS:
            findings.add(
                WITHOUT_HOLDER, context.occurrence(), noun=_HOLDERS[name][0], holder=_HOLDERS[name][1]
            )


def _check_repeats(context: PartContext, findings: Findings) -> None:
    part = context.part
    values = Counter(tag for tag, _ in dict.fromkeys((entry.tag, entry.given) for entry in part.entries))
    for tag, count in values.items():
        if count > 1 and (field := field_of(part.kind, tag)) and not field.repeats:
            occurrence = context.occurrence(parameter=field.key)
            findings.add(FIELD_REPEATED, occurrence, field=field.key, noun=LAYOUTS[part.kind].noun)


def _check_length(context: PartContext, stated: float, drawn: float, findings: Findings) -> None:
    least, most = (drawn * ratio for ratio in _LENGTH_RATIOS)
    entry = context.part.field(fields.LENGTH.tag)
    if entry and not least - _SLACK_METRES <= stated <= most + _SLACK_METRES:
        detail = f"Its geometry is {drawn:,.0f} m long."
        findings.add(LENGTH_MISMATCH, context.occurrence_at(entry, detail=detail))
