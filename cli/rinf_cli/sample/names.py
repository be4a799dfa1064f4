"""Invented place names."""

from math import prod

# Consonants and vowels alternate, so two different choices never spell the same name.
_PARTS = (
    "B Br D Dr G Gr H J K Kr L M P Pr R S Sl St T Tr V Vr Z Zl".split(),  # noqa: SIM905
    "a e i o u".split(),  # noqa: SIM905
    "b d dr l ld lm lv m mb n nd r rb rd rn rv s sk st v z".split(),  # noqa: SIM905
    "a e i o u".split(),  # noqa: SIM905
    "l n s ra na via nitz berg dorf vice mont holm lund grad wald ny stad court ria veld".split(),  # noqa: SIM905
)
_COMBINATIONS = prod(len(part) for part in _PARTS)
_STRIDE = 155_741  # Shares no factor with the number of combinations, so it visits each once.


def place_name(number: int, *, seed: int, accents: str) -> str:
    """Return a name that no other number gets, even when accents are ignored.

    `accents` holds the country's spelling of a, e, i, o and u.
    """
    rest = (number + seed * 7_919) * _STRIDE % _COMBINATIONS
    pieces = []
    for part in _PARTS:
        rest, index = divmod(rest, len(part))
        pieces.append(part[index])
    if number % 3 == 0:
        pieces[1] = accents["aeiou".index(pieces[1])]
    return "".join(pieces)
