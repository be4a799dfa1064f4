"""How exports write what the code lists call otherwise. ERATV takes free text, so these are patterns."""

import re

from rinf_contracts.vehicles import label_of

_SPELLINGS: dict[str, dict[str, str]] = {
    "gaugings": {r"UIC ?505-1$": "G1", r"G[l1]([123])$": r"GI\1", r"FR ?3\.3$": "FR-3.3"},
    "energy-supply-systems": {
        r"25 ?kV": "AC 25kV-50Hz",
        r"15 ?kV": "AC 15kV-16.7Hz",
        r"\b(3 ?kV|3000 ?V)": "DC 3kV",
        r"\b(1[.,]5 ?kV|1500 ?V)": "DC 1.5kV",
        r"\b(600|650|750|850) ?V": r"DC \1V",
    },
    "compliant-pantograph-heads": {
        r"1950.*type ?2": "1950 mm (Type2)",
        r"1950.*\bPL\b": "1950 mm (PL)",
        r"1950": "1950 mm (Type 1)",
        r"1600.*CTRL": "1600 mm (GB,CTRL)",
        r"1600.*\b(GB|UK)\b": "1600 mm (GB)",
        r"1600": "1600 mm (EP)",
        r"1450": "1450 mm",
        r"1760": "1760 mm (BE)",
        r"1800": "1800 mm (NO,SE)",
        r"2000|2260": "2000 mm \N{EN DASH} 2260 mm",
    },
    "contact-strip-materials": {
        r"(clad|coat).*copper": "carbon with cladded copper",
        r"impregnated": "impregnated carbon",
        r"additive": "carbon with additive material",
        r"(plain|pure) carbon": "plain carbon",
    },
    "train-detection": {r"circuit": "track circuit", r"axle|wheel": "wheel detector", r"loop": "loop"},
    "train-protection-legacy-systems": {
        r"ATB.*\b(NG|new)": "ATB new generation",
        r"ATB": "ATB First generation",
        r"I ?60\b": "INDUSI I60",
        r"PZB|Indusi": "PZB 90",
        r"^LZB(?!.*\b(ES|Spain))": "LZB",
        r"SCMT|RSDD": "RSDD/SCMT",
        r"TPWS|AWS": "TPWS/AWS",
        r"^(LS|MIREL)\b": "LS",
    },
    "rolling-stock-fire": {r"^(?:cat\w*\.? )?([AB])\b": r"\1", r"freight|^OTM$": "none"},
    "temperature-ranges": {r"^(T[123x])\b": r"\1"},
    "rail-inclinations": {r"\b1 ?[:/] ?(\d0)\b": r"1/\1"},
}
_TRAILING_REMARK = re.compile(r"\s*\([^()]*\)$")


def respelt(text: str, *code_lists: str) -> str | None:
    """The label that a text means, where it is not simply one."""
    for pattern, label in _SPELLINGS.get(code_lists[0], {}).items():
        if match := re.search(pattern, text[:200], re.IGNORECASE):
            return label_of(match.expand(label), *code_lists)
    return label_of(_TRAILING_REMARK.sub("", text[:200]), *code_lists)
