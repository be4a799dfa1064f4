"""Patterns that map the free text of ERATV exports to the labels of the code lists."""

import re

from rinf_contracts.vehicles import label_of

_NO_AC = r"(?!.*(\bAC\b|V ?AC|Hz))"
# A gauge with a qualification ('excluding the doorsteps') is not one that the vehicle keeps within.
_UNQUALIFIED = r"(?= ?([/+(]|$)| (up|upper|and|with GI|according|acc\.|EN ?15273))"
_SPELLINGS: dict[str, dict[str, str]] = {
    "gaugings": {
        rf"^UIC ?505-1{_UNQUALIFIED}": "G1",
        r"\bG[Il1]C?([123])\b": r"GI\1",
        r"^(FR|Gauge)?[ -]?3\.3\b(?! ?m)": "FR-3.3",
        rf"(?:^|[/+] ?|\band )(G[12ABC]|GB[12]|[BD]E[123]|GHE16|GE[ABC]16|PT[bc]){_UNQUALIFIED}": r"\1",
        rf"^W6a?{_UNQUALIFIED}": "W6",
    },
    "energy-supply-systems": {
        r"(?<![\d.,])25( ?kV|[ .,]?000 ?V)": "AC 25kV-50Hz",
        r"(?<![\d.,])15( ?kV|[ .,]?000 ?V)": "AC 15kV-16.7Hz",
        rf"^{_NO_AC}.*?(?<![\d.,])3(([.,]0)? ?kV|[ .,]?000 ?V)": "DC 3kV",
        rf"^{_NO_AC}.*?(?<![\d.,])1([.,]5 ?kV|[ .,]?500 ?V)": "DC 1.5kV",
        rf"^{_NO_AC}.*?(?<![\d.,])(?P<volts>600|650|750|850) ?V": r"DC \g<volts>V",
        r"DC ?3 ?kV|3(000 ?| ?k)V ?DC": "DC 3kV",
        r"DC ?1[.,]5 ?kV|1(500 ?|[.,]5 ?k)V ?DC": "DC 1.5kV",
    },
    "compliant-pantograph-heads": {
        r"1 ?950[^/]*type ?2": "1950 mm (Type2)",
        r"1 ?950[^/]*\bPL\b": "1950 mm (PL)",
        r"1 ?950": "1950 mm (Type 1)",
        r"1 ?600[^/]*CTRL": "1600 mm (GB,CTRL)",
        r"1 ?600[^/]*\b(GB|UK)\b": "1600 mm (GB)",
        r"1 ?600": "1600 mm (EP)",
        r"1 ?450": "1450 mm",
        r"1 ?760": "1760 mm (BE)",
        r"1 ?800": "1800 mm (NO,SE)",
        r"2 ?000|2 ?260": "2000 mm \N{EN DASH} 2260 mm",
    },
    "contact-strip-materials": {
        r"[^/:]*((clad|coat)[^/]*co[op]per|Kaspero)": "carbon with cladded copper",
        r"(impregnated|metall?i[sz]e+r?d)[^/]*": "impregnated carbon",
        r"carbon with addi[td]ive": "carbon with additive material",
        r"(plain|pure) carbon|^carbon$": "plain carbon",
        r"^co[op]per( ?- ?| and )steel": "copper steel",
    },
    "train-detection": {
        r"circuit|stromkreis": "track circuit",
        r"axle|wheel|achsz|essieu": "wheel detector",
        r"loop|schleife|boucle": "loop",
    },
    "train-protection-legacy-systems": {
        r"ATB[ (-]*(NG|new)\b": "ATB new generation",
        r"ATB(?![ (-]*\0)": "ATB First generation",
        r"((PZB|Indusi)\W*)*\bI ?60\b": "INDUSI I60",
        r"PZB|Indusi": "PZB 90",
        r"\bLZB.*\b(ES|Spain)\b": "LZB ES",
        r"(^|[/+,-] ?)LZB": "LZB",
        r"SCMT|RSDD": "RSDD/SCMT",
        r"TPWS|AWS": "TPWS/AWS",
        r"^(LS|MIREL)\b": "LS",
        r"\b(ALSN|ASFA|BACC|Crocodile|DAAT|EVM|KCV[BP]|KVBP?|SHP|SSC|ATP-VR/RHK)\b": r"\1",
        r"\b(ZUB|TVM) ?(123|300|430)\b": r"\1 \2",
        r"\bTBL ?1 ?\+": "TBL1+",
        r"\bTBL ?([12])\b": r"TBL \1",
        r"Ebicab ?900": "EBICAB 900 ES",
        r"\bATC[ -]?v?2\b": "ATC v2",
        r"Radio.?stop": "PKP radio system with Radiostop function",
    },
    "legacy-radio-systems": {
        r"^TRS\b": "TRS \N{EM DASH} The Czech Railways radio system",
        r"\bLDZ\b": "LDZ radio system",
        r"DB Analog|analoger Zugbahnfunk Deutschland": "Analogue Radio Germany - UIC 751",
    },
    "rolling-stock-fire": {
        r"(?:^|\b[ck]at(?:egor\w+)?\.? )([AB])\b(?! [a-z])": r"\1",
        r"^([AB])(?= (acc|as|per|of|in|to)\w*\b)": r"\1",
        r"\bOTMs?$|^no category|freight (locomotive|wagon)s?$": "none",
    },
    "temperature-ranges": {r"(?:^|[/+,] ?| and )(T[123x])\b": r"\1"},
    "rail-inclinations": {r"\b1 ?[:/] ?(\d0)\b": r"1/\1"},
}
_TRAILING_REMARK = re.compile(r"\s*\([^()]*\)$")


def match_labels(text: str, *code_lists: str) -> list[str]:
    """Return the labels that a free text names. Text that one pattern matches is hidden from later ones."""
    labels, rest = [], text[:200]
    for pattern, label in _SPELLINGS.get(code_lists[0], {}).items():
        labels += [match.expand(label) for match in re.finditer(pattern, rest, re.IGNORECASE)]
        rest = re.sub(pattern, "\0", rest, flags=re.IGNORECASE)
    found = (label_of(label, *code_lists) for label in labels or [_TRAILING_REMARK.sub("", rest)])
    return list(dict.fromkeys(filter(None, found)))
