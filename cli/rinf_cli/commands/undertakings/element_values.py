"""The lines in which `rinf element` prints an element's values."""

from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rinf_cli.client import Json


def validity_of(part: "Json") -> str:
    return "".join(f", {word} {day}" for word in ("from", "until") if (day := part.get(f"valid_{word}")))


def value_lines(part: "Json") -> Iterator[str]:
    """Yield a line for each statement of the part, then those of the parts inside, indented."""
    for each in (*part["fields"], *part["references"]):
        yield f"{each['name']}: {each['in_words']}"
    yield from _parameter_lines(part["parameters"])
    for each in part["properties"]:
        yield f"{each['name']}: {each['in_words']}"
    for inner in part["parts"]:
        noun = inner["kind"].split("_")[-1].capitalize()
        yield f"{noun} {inner['id'] or ''}".strip() + validity_of(inner)
        yield from (f"  {line}" for line in value_lines(inner))


def _parameter_lines(entries: list["Json"]) -> Iterator[str]:
    """Number the entries of a parameter that has several, as an update's `entry_number` counts them."""
    totals = Counter(each["number"] for each in entries if each["number"])
    seen: Counter[str] = Counter()
    for each in entries:
        seen[number := each["number"]] += 1
        name = f"{each['name']} ({number})" if number else each["id"]
        if totals[number] > 1:
            name += f", entry {seen[number]}"
        if (group := (each["set"] or "").strip()).lower() not in ("", "null"):
            name += f", Set {group}"
        yield f"{name}: {each['in_words'] or each['value'] or each['applicability']}"
