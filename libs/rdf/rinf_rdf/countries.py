"""Converts between the country codes of RINF XML and the IRIs of the Publications Office's authority table."""

from rinf_rdf.terms import COUNTRY, last_segment, text_of

_CODES = """
    AD:AND AL:ALB AM:ARM AT:AUT AZ:AZE BA:BIH BE:BEL BG:BGR BY:BLR CH:CHE CY:CYP CZ:CZE DE:DEU DK:DNK EE:EST
    EL:GRC GR:GRC ES:ESP FI:FIN FR:FRA GB:GBR UK:GBR GE:GEO HR:HRV HU:HUN IE:IRL IS:ISL IT:ITA LI:LIE LT:LTU
    LU:LUX LV:LVA MC:MCO MD:MDA ME:MNE MK:MKD MT:MLT NL:NLD NO:NOR PL:POL PT:PRT RO:ROU RS:SRB RU:RUS SE:SWE
    SI:SVN SK:SVK SM:SMR TR:TUR UA:UKR VA:VAT XK:XKX
"""
_ALPHA_3 = {pair[:2]: pair[3:] for pair in _CODES.split()}
_ALPHA_2 = {long: short for short, long in _ALPHA_3.items()}


def country_term(code: str | None) -> str | None:
    """Return the IRI for a country code. A code that the table lacks is used as it is."""
    code = (code or "").strip().upper()
    return f"<{COUNTRY}{_ALPHA_3.get(code, code)}>" if code.isascii() and code.isalpha() else None


def known_countries() -> frozenset[str]:
    return frozenset(f"<{COUNTRY}{code}>" for code in _ALPHA_2)


def country_code(term: str) -> str | None:
    name = (text_of(term) or last_segment(term) or "").strip().upper()
    return _ALPHA_2.get(name, name) or None
