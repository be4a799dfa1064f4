"""The pieces of a generated Markdown page."""

import re
from collections.abc import Iterable, Sequence


def page(title: str, *blocks: str) -> str:
    notice = "<!-- Written by `make reference`. Change the code, not this page. -->"
    return "\n\n".join(filter(None, [notice, f"# {title}", *blocks])) + "\n"


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Empty if there are no rows."""
    body = [_row(row) for row in rows]
    return "\n".join([_row(headings), "|---" * len(headings) + "|", *body]) if body else ""


def code_list(names: Iterable[object]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def plain(text: str) -> str:
    """Escape what Markdown would read as markup. Python-Markdown has no backslash escape for `<`."""
    return re.sub(r"[\[\]*]", r"\\\g<0>", text).replace("<", "&lt;")


def _row(cells: Sequence[str]) -> str:
    return "| " + " | ".join(" ".join(cell.split()).replace("|", r"\|") for cell in cells) + " |"
