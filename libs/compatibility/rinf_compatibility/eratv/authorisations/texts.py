"""Reads non-coded restrictions. An export lists them with the names of configurations and headings among them."""

import re
from collections.abc import Iterator

from rinf_compatibility.eratv import words
from rinf_compatibility.eratv.authorisations.tables import country_named
from rinf_compatibility.eratv.document import RawValue

_CONFIGURATION = re.compile(r"\d{3,4} ?mm( / .{1,200})?")
_REFERENCE = re.compile(
    r"(?:refer to|see|same as)(?: \w+){0,4} [\"“']?(\d{3,4} ?mm.*?)[\"”']?\.?", re.IGNORECASE
)
_EVERYWHERE = re.compile(r"for the (entire|whole) area of use:", re.IGNORECASE)
_ONE_COUNTRY = re.compile(r"(?:for )?(?:(?:operation|use) )?(?:in )?(.{2,40}?)(?: only)? ?:", re.IGNORECASE)
_BULLET = re.compile(r"[-•\N{EN DASH}\N{MINUS SIGN}] *(?=\D)")


def country_in(configuration: str, countries: tuple[str, ...]) -> str | None:
    """Return the country that ends a configuration's name, as in `1435mm / DC 3kV / SCMT / IT`."""
    last = country_named(configuration.rpartition(" / ")[2])
    return last if last in countries else None


def conditions_in(values: list[RawValue], countries: tuple[str, ...]) -> Iterator[tuple[str, str | None]]:
    """Yield each condition, with the one of the authorisation's countries that it is confined to, if any."""
    lines = [value.text for value in values]
    configurations = {line for line in lines if _CONFIGURATION.fullmatch(line)}
    of_configuration = of_heading = None
    for line in lines:
        heading = _ONE_COUNTRY.fullmatch(line)
        bullet, reference = _BULLET.match(line), _REFERENCE.fullmatch(line)
        if line in configurations:
            of_configuration, of_heading = country_in(line, countries), None
        elif heading and (country := country_named(heading[1])) in countries:
            of_heading = country
        elif reference and reference[1] in configurations and not country_in(reference[1], countries):
            continue
        else:
            # Only a list shows how far a heading reaches.
            of_heading = of_heading if bullet else None
            text = line[bullet.end() :] if bullet else line
            if not (
                words.NOTHING.fullmatch(text)
                or words.NO_RESTRICTIONS.fullmatch(text)
                or _EVERYWHERE.fullmatch(text)
            ):
                yield text, of_heading or of_configuration
