"""Where a vehicle is authorised, and on which conditions (section 3 of ERATV)."""

from collections.abc import Iterable
from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from rinf_contracts.vehicles import fields as of
from rinf_contracts.vehicles.fields import Described, Positive, Several

_UNION = "EU"
_MEMBER_STATES = "AT BE BG CY CZ DE DK EE ES FI FR GR HR HU IE IT LT LU LV MT NL PL PT RO SE SI SK"
_ISO_SPELLINGS = {"EL": "GR", "UK": "GB"}


def iso_country(code: str) -> str:
    """Return a country's code as ISO 3166-1 spells it. The Union writes EL for GR, and UK for GB."""
    code = code.strip().upper()
    return _ISO_SPELLINGS.get(code, code)


def _read_country(given: object) -> str:
    code = iso_country(given) if isinstance(given, str) else ""
    if not (len(code) == 2 and code.isascii() and code.isalpha()):
        raise ValueError(f"{str(given)[:60]!r} is no country code. Give two letters, such as CZ.")
    return code


def spell_out(countries: Iterable[str]) -> tuple[str, ...]:
    """Return each country once, with the member states in place of EU."""
    states = (_MEMBER_STATES.split() if code == _UNION else [code] for code in countries)
    return tuple(dict.fromkeys(code for group in states for code in group))


def _one_paragraph(text: str) -> str:
    text = " ".join(text.split())
    if not text or not text.isprintable():
        raise ValueError("Give a text, without control characters.")
    return text


Country = Annotated[str, BeforeValidator(_read_country, json_schema_input_type=str)]
Countries = Annotated[Several[Country], AfterValidator(spell_out)]
Paragraph = Annotated[str, Field(min_length=1, max_length=2000), AfterValidator(_one_paragraph)]


class _Restriction(Described):
    countries: Countries | None = Field(
        None, description="Where it holds, such as DE and AT. If none is given, everywhere."
    )

    def holds_in(self, country: str | None) -> bool:
        """Return whether it holds in a country. Where that is not known, only one that holds everywhere does."""
        return not self.countries or (country is not None and iso_country(country) in self.countries)


class CodedRestriction(_Restriction):
    """Limits of an authorisation, by their harmonised codes. They only ever narrow the vehicle's own values."""

    min_curve_radius_m: Positive | None = Field(None, description="Tightest horizontal curve (code 1.1).")
    max_speed_kmh: Positive | None = Field(None, description="Maximum speed (code 1.3).")
    max_coupled_units: int | None = Field(
        None, ge=1, le=500, description="How many of the type may work together in a train (code 1.4)."
    )
    gauges: Several[of.Gauge] | None = Field(None, description="Profiles that a line must offer (code 2.1).")
    track_gauges: Several[of.TrackGauge] | None = Field(
        None, description="Wheelset gauges in mm that it may use (code 2.2)."
    )
    etcs: bool | None = Field(None, description="Whether it may use ETCS (codes 2.3 and 2.4).")
    class_b_protection: Several[of.ClassBProtection] | None = Field(
        None, description="Class B train protection systems that it may use (codes 2.3 and 2.5)."
    )
    temperature_ranges: Several[of.TemperatureRange] | None = Field(
        None, description="Climatic zones (code 3.1)."
    )


class NonCodedRestriction(_Restriction):
    """A condition of an authorisation that a person has to read. It keeps a check `unknown` until it is assessed."""

    text: Paragraph = Field(description="As the authorisation words it.")
    row: int | None = Field(
        None, ge=1, le=45, description="The number of the check that it concerns. If none is given, 9."
    )
    extends: Literal["area_of_use", "load_table"] | None = Field(
        None, description="The list of which it is an item that was not understood, and so may allow more."
    )
    line_categories: Several[of.LineCategory] | None = Field(
        None, description="Those that a cell of the load table is for. If none is given, it may be for any."
    )
