"""Sums an export's authorisations up as an area of use and restrictions, and reports on each."""

import re
import textwrap
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

from rinf_compatibility.eratv import words
from rinf_compatibility.eratv.authorisations.coded import CodedLimits
from rinf_compatibility.eratv.authorisations.tables import country_named, row_for
from rinf_compatibility.eratv.authorisations.texts import conditions_in, country_in
from rinf_compatibility.eratv.document import Authorisation, RawValue
from rinf_compatibility.eratv.export import EratvExport, means_none
from rinf_compatibility.rules.authorisation import RUNNING
from rinf_contracts.vehicles.authorisation import spell_out

_AREA, _STATE = r"3\.0", r"3\.\d+\.1"
_STATUS, _END, _CODED, _NON_CODED = (rf"3\.\d+\.2\.{item}" for item in range(1, 5))
_IN_FORCE = re.compile(r"active|valid|in force|reactivated|renewed", re.IGNORECASE)
_DATE = re.compile(
    r"(?P<year>\d{4})-(?P<month>\d\d)-(?P<day>\d\d)|(?P<d>\d\d?)[-./](?P<m>\d\d?)[-./](?P<y>\d{4})"
)
_SEPARATOR = re.compile(r"[,;](?![^()]{0,200}+\))")
_UNION = "EU"
_MAX_QUOTED = 200


@dataclass
class _Grant:
    """One authorisation, as far as its place and its state go."""

    source: Authorisation
    area: tuple[str, ...] | None
    """None if it names no place at all."""
    countries: tuple[str, ...]
    """Where its restrictions hold. Empty for everywhere."""
    flaw: tuple[str, str, RawValue] | None
    """Why it is not in force: a sentence, and the item's number and value."""
    unread_places: tuple[str, ...]
    """What it names that is not read as a whole country. Its restrictions may then hold anywhere."""

    def quoted(self, text: str) -> str:
        """Return a text of the authorisation, with the places that it is for if they are not read."""
        places = textwrap.shorten(", ".join(self.unread_places), _MAX_QUOTED, placeholder="…")
        return f"For {places}: {text}" if places else text


def read_authorisations(
    export: EratvExport, authorisations: list[Authorisation], vehicle: Mapping[str, Any], today: date
) -> dict[str, object]:
    """Return the area of use and the coded restrictions. The other restrictions are left with the export."""
    grants = [_grant(export, each, today) for each in authorisations]
    area = spell_out(code for grant in grants if not grant.flaw for code in grant.area or ())
    renewed = {code for g in grants if not g.flaw and g.source.item(_STATUS)[1] for code in g.area or ()}
    coded: list[dict[str, object]] = []
    for grant in grants:
        if grant.flaw:
            text, number, value = grant.flaw
            if grant.area and not grant.unread_places and renewed.issuperset(grant.area):
                export.interpreted(
                    number, "It is left out, since another authorisation is in force there.", [value]
                )
                continue
            export.keep_open(number, grant.quoted(text), RUNNING.number, grant.countries, value)
        coded += _coded(export, grant, vehicle)
        _non_coded(export, grant)
        _other_items(export, grant)
    _report_validity_elsewhere(export, area)
    is_unread = not area and any(grant.unread_places and not grant.flaw for grant in grants)
    return {
        "area_of_use": area if any(grant.area is not None for grant in grants) and not is_unread else None,
        "coded_restrictions": [each for n, each in enumerate(coded) if each not in coded[:n]] or None,
    }


def _grant(export: EratvExport, source: Authorisation, today: date) -> _Grant:
    number, values = next(
        (found for item in (_AREA, _STATE) if (found := source.item(item))[1]), ("3.1.1", [])
    )
    texts = [value.text for value in values] or [source.title]
    pieces = [piece.strip() for text in texts for piece in _SEPARATOR.split(text) if piece.strip()]
    named = {piece: country_named(piece) for piece in pieces}
    codes = [code for code in named.values() if code]
    area = spell_out(codes)
    unclear = [piece for piece, code in named.items() if not code]
    # The restrictions of one for the whole Union still hold if its area is extended to a neighbour.
    countries = () if unclear or _UNION in codes else area
    flaw = _flaw(source, today)
    for piece in () if flaw else unclear:
        text = f"The area of use includes: {piece}"
        export.keep_open(number, text, RUNNING.number, (), RawValue(piece), extends="area_of_use")
    return _Grant(source, area if pieces else None, countries, flaw, () if _UNION in codes else (*unclear,))


def _flaw(source: Authorisation, today: date) -> tuple[str, str, RawValue] | None:
    number, values = source.item(_STATUS)
    for value in values:
        if not _IN_FORCE.fullmatch(value.text):
            return f"The status of the authorisation is: {value.text}", number, value
    number, values = source.item(_END)
    for value in values:
        if (end := _read_date(value.text)) and end < today:
            return f"The authorisation ended on {end}", number, value
    return None


def _read_date(text: str) -> date | None:
    match = _DATE.match(text)
    if match is None:
        return None
    try:
        return date(
            *map(int, match.group("year", "month", "day") if match["year"] else match.group("y", "m", "d"))
        )
    except ValueError:
        return None


def _coded(export: EratvExport, grant: _Grant, vehicle: Mapping[str, Any]) -> list[dict[str, object]]:
    number, values = grant.source.item(_CODED)
    lines: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for value in values:
        own = country_in(value.configuration, grant.countries)
        lines[(own,) if own else grant.countries].append(value.text)
    restrictions = []
    for countries, texts in lines.items():
        limits = CodedLimits(vehicle)
        limits.read(texts)
        for text, row in limits.unread.items():
            export.keep_open(number, grant.quoted(text), row, countries, RawValue(text))
        if grant.unread_places:
            # Applied everywhere, a limit would bar lines that it was never set for.
            for text, row in limits.applied.items():
                export.keep_open(number, grant.quoted(text), row, (), RawValue(text))
        where = grant.area if grant.unread_places else countries
        has_place = bool(where) or not grant.unread_places
        if has_place:
            restrictions += [{"countries": where or None, **each} for each in limits.restrictions()]
        if has_place and limits.applied:
            reason = f"Applied {'in ' + ', '.join(where) if where else 'everywhere'}, in every configuration."
            if any(len(figures) > 1 for figures in (limits.radii, limits.speeds, limits.units)):
                reason += " Of several figures, the most demanding was taken."
            export.interpreted(number, reason, [*map(RawValue, limits.applied)])
        if limits.unused:
            export.unused(number, [*map(RawValue, limits.unused)])
    return restrictions


def _non_coded(export: EratvExport, grant: _Grant) -> None:
    number, values = grant.source.item(_NON_CODED)
    for text, own in dict.fromkeys(conditions_in(values, grant.countries)):
        countries = (own,) if own else grant.countries
        export.keep_open(number, grant.quoted(text), row_for(text[:2000]), countries, RawValue(text))


def _other_items(export: EratvExport, grant: _Grant) -> None:
    number, values = grant.source.item(_END)
    for value in () if grant.flaw else values:
        if not (means_none(value) or words.UNLIMITED.fullmatch(value.text)):
            export.keep_open(number, f"Valid only until {value.text}", RUNNING.number, grant.countries, value)
    for each in grant.source.characteristics:
        if each.name.lower() == "comments" and (comments := [v for v in each.values if not means_none(v)]):
            export.unmapped(each.number, "Comments on an authorisation are not checked. Read them.", comments)


def _report_validity_elsewhere(export: EratvExport, area: tuple[str, ...]) -> None:
    values = [
        v for v in export.values("4.1.8") if not means_none(v) and words.FLAGS.get(v.text.lower(), True)
    ]
    if values and area:
        reason = "The authorisation may be valid in other states too. If so, add them to area_of_use."
        export.unmapped("4.1.8", reason, values)
