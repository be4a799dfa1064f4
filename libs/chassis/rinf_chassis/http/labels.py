"""The names that users give to things, which are then shown in lists, terminals, feeds and e-mail."""

import re
from typing import Annotated

from pydantic import AfterValidator, StringConstraints

# C0 and C1 controls, Unicode's line breaks, and the overrides that reverse the text after them.
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
_LAYOUT = str.maketrans("\t\r\n", "   ")


def without_controls(text: str) -> str:
    """Make a label of text that an earlier release stored."""
    return _CONTROL.sub("\ufffd", text)


def _refuse_controls(text: str) -> str:
    if found := _CONTROL.search(text):
        raise ValueError(
            f"Character {found.start() + 1} is the control character U+{ord(found[0]):04X}. Remove it"
        )
    return text


def _refuse_controls_but_layout(text: str) -> str:
    _refuse_controls(text.translate(_LAYOUT))
    return text


Label = Annotated[
    str,
    StringConstraints(strip_whitespace=True, min_length=1, max_length=200),
    AfterValidator(_refuse_controls),
]
"""One line. For requests only: a response uses `str`, so that whatever is stored can be read."""

Remark = Annotated[str, StringConstraints(max_length=2000), AfterValidator(_refuse_controls_but_layout)]
"""The same, with tabs and line breaks."""
