"""The page of parameters and code lists."""

from collections import defaultdict
from collections.abc import Iterator

from rinf_contracts.catalogue import Catalogue, CodeList, Parameter
from rinf_contracts.catalogue.deadlines import due_from
from rinf_contracts.catalogue.loading import built_in_catalogue
from scripts.reference.markdown import code_list, page, plain, table

_HEADINGS = ("Number", "Name", "XML IDs", "Property", "Value", "Applies", "Deadline")
_CREDIT = (
    "The code lists are adapted from the [ERA vocabulary](https://github.com/Interoperable-data/ERA_vocabulary), "
    "versions 3.0 to 3.3, © European Union Agency for Railways, under "
    "[CC BY 4.0](https://creativecommons.org/licenses/by/4.0/). We merged the versions, left out the concepts for "
    "vehicles and added codes that national files use. The official names are from the Official Journal, "
    "© European Union."
)


def parameters_page() -> str:
    catalogue = built_in_catalogue()
    return page(
        "Parameters",
        "Every parameter and code list that the register knows. "
        "[The guide for data users](../data-users/index.md#parameters-and-codes) explains how to look them up.",
        "## Credit",
        _CREDIT,
        *_groups(catalogue),
        "## Code lists",
        *map(_codes, catalogue.code_lists.values()),
    )


def _groups(catalogue: Catalogue) -> Iterator[str]:
    groups = defaultdict(list)
    for parameter in catalogue.parameters:
        groups[parameter.element.replace("_", " ").capitalize(), parameter.group].append(_row(parameter))
    for (element, group), rows in groups.items():
        yield f"## {element}: {group}\n\n{table(_HEADINGS, rows)}"


def _row(parameter: Parameter) -> tuple[str, ...]:
    return (
        parameter.number,
        plain(parameter.name) + (" (retired)" if parameter.retired else ""),
        code_list(parameter.xml_ids),
        code_list(dict.fromkeys(filter(None, (parameter.property, parameter.property_3_1)))),
        ", ".join(_value(parameter)),
        plain("; ".join(condition.in_words for condition in parameter.conditions)),
        _deadline(parameter),
    )


def _deadline(parameter: Parameter) -> str:
    first = due_from(parameter)
    days = [str(first), *sorted(parameter.deadline)[1:]] if first else []
    return ", ".join(days) + (" on the TEN, on request off it" if parameter.on_request_off_ten else "")


def _value(parameter: Parameter) -> Iterator[str]:
    yield parameter.type.replace("_", " ") + (f" in {parameter.unit}" if parameter.unit else "")
    if parameter.code_list:
        yield f"[{parameter.code_list}](#{parameter.code_list})"
    if parameter.minimum is not None:
        yield f"at least {parameter.minimum:.10g}"
    if parameter.maximum is not None:
        yield f"at most {parameter.maximum:.10g}"
    if parameter.pattern:
        yield f"`{parameter.pattern}`"
    if parameter.repeats:
        yield "repeats"
    if parameter.set_group:
        yield f"Set group `{parameter.set_group}`"


def _codes(codes: CodeList) -> str:
    rows = (
        (f"`{code.code}`", plain(code.label) + (" (retired)" if code.retired else "")) for code in codes.codes
    )
    listed = table(("Code", "Label"), rows) if codes.codes else "ERA has published no values."
    others = "" if codes.unlisted is None else f"\n\nAny value that matches `{codes.unlisted}` is accepted."
    return f"### {codes.name}\n\n{listed}{others}"
