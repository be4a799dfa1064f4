"""Keywords for reading an export. ERATV's forms are in English, but what is typed into them need not be."""

import re


def _any_of(*patterns: str) -> re.Pattern[str]:
    return re.compile("|".join(patterns), re.IGNORECASE)


NOTHING = _any_of(
    r"(none|no|not (applicable|relevant|fitted|equipped|installed)|n[./]?a|-+"
    r"|keine?|nein|entfällt|nicht (vorhanden|zutreffend)"
    r"|aucune?|non|sans objet|nessuno|ningun[oa]|no aplica|geen|brak|nie dotyczy|není|žádn[ýé])"
    r"( \(for [^()]*\)| for \w+)?\.?"
)
FLAGS = {
    **dict.fromkeys(
        ("true", "yes", "y", "1", "ja", "wahr", "oui", "vrai", "sì", "sí", "si", "tak", "ano"), True
    ),
    **dict.fromkeys(("false", "no", "n", "0", "nein", "falsch", "non", "faux", "nee", "nie", "ne"), False),
}
NO_RESTRICTIONS = _any_of(
    r"(no|none|keine|aucune)( (other|further|non.?coded))? (restrictions?|einschränkungen)\.?"
)
UNLIMITED = _any_of(r"unlimited|indefinite|unbefristet|illimitée?")
HEDGE = _any_of(r"\b(except|exclud|exceed|but\b|not\b|only\b|außer|ausgenommen|sauf\b|eccetto)")
ETCS_SPECIFICATIONS = _any_of(r"set\W?.?[123]|baseline ?[234]|\bBL?[234]\b|2023/1695")
OWN_POWER = _any_of(
    r"aut[oó]nom|hybrid|di[eé]sel|thermal|thermique|bat+er|hydrog|fuel|combust|steam|spalinow"
)
THIRD_RAIL = _any_of(r"(third|3rd|conductor) rail|stromschiene|troisième rail|terza rotaia")
ALL = _any_of(r"^(all|alle|tutte|toutes|todas)\b")
ETCS_LEVEL = _any_of(r"\b(?:level|L|niveau|stufe|livello|nivel|poziom|úroveň) ?([123])\b")

SELF_PROPELLED = _any_of(
    r"traction|self.?propelled|lo[ck]omot|shunter|railcar|rail ?bus|multiple unit",
    r"power (unit|car)|motor ?(coach|car)|\btram",
    r"trieb(fahrzeug|wagen|zug)|automot|autorail|trakcyjn|hnací",
)
HAULED = _any_of(
    r"hauled|wagon|coach|trailer|\bvan$|car carrier",
    r"wagen|voiture|remorqu|carrozz|\bcarr[oi]\b|vag[oó]n|\bcoches?\b|rijtuig|\b(vůz|vozy)\b",
)
PASSENGERS = _any_of(
    r"passenger|coach|railcar|rail ?bus|\btram|multiple unit|(?<!freight )trainset",
    r"personen|reisezug|trieb(wagen|zug)|voyageur|autorail|passegger|viajero|reiziger|pasażer|osobní",
)
FREIGHT = _any_of(r"freight|^wagons?\b|güter|marchandises|\bfret\b|merci\b|mercanc|goederen|towarow|nákladní")
NO_PASSENGERS = _any_of(r"lo[ck]omot|shunter|special|\bOTM\b|power unit|\bvan$|car carrier", FREIGHT.pattern)
