"""Endpoints that list and look up parameters and code lists."""

from collections.abc import Iterable
from difflib import get_close_matches
from functools import cache
from typing import Annotated

from fastapi import Path, Query, Request
from pydantic import Field

from rinf_chassis.db.normalisation import fold
from rinf_chassis.http.lists import Page, Paging
from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import api_router
from rinf_contracts.catalogue import Parameter, load_catalogue
from rinf_contracts.network import Kind
from rinf_query.api.elements.parameters.models import (
    CodeListAnswer,
    ParameterAnswer,
    code_list_model,
    parameter_model,
)

router = api_router("Catalogue")


class ParameterFilter(Paging):
    q: str | None = Field(
        default=None, max_length=200, description="Words of a number, an ID, a property or any name."
    )
    element: Kind | None = Field(default=None, description="Only the parameters of this kind of part.")
    retired: bool | None = Field(default=None, description="Only retired ones, or only those in force.")

    def matches(self, parameter: Parameter) -> bool:
        return (
            self.element in (None, parameter.element)
            and self.retired in (None, parameter.retired)
            and all(word in _search_text(parameter) for word in fold(self.q or "").split())
        )


@router.get("/parameters")
async def list_parameters(
    request: Request, query: Annotated[ParameterFilter, Query()]
) -> Page[ParameterAnswer]:
    """The parameters in the order of the law."""
    catalogue = load_catalogue()
    found = list(filter(query.matches, catalogue.parameters))
    shown = found[query.offset : query.offset + query.limit]
    return query.page(request, [parameter_model(catalogue, parameter) for parameter in shown], len(found))


@router.get("/parameters/{name}")
async def get_parameter(
    name: Annotated[str, Path(max_length=200, description="A number, an XML ID or a vocabulary property.")],
    element: Annotated[Kind | None, Query(description="Chooses among parameters that share a name.")] = None,
) -> ParameterAnswer:
    """One parameter. Of several with this name, the first in force, which is the section's if it has one."""
    catalogue = load_catalogue()
    if found := catalogue.find(name, element):
        return parameter_model(catalogue, min(found, key=lambda parameter: parameter.retired))
    if elsewhere := catalogue.find(name):
        kinds = ", ".join(dict.fromkeys(parameter.element for parameter in elsewhere))
        raise Problem(404, "unknown-parameter", f"No {element} has {name!r}. Set element to one of: {kinds}.")
    hint = _hint(name, (known for parameter in catalogue.parameters for known in _identifiers(parameter)))
    raise Problem(
        404, "unknown-parameter", f"There is no parameter {name!r}.{hint} Search with the filter q."
    )


@router.get("/code-lists")
async def list_code_lists(request: Request, paging: Annotated[Paging, Query()]) -> Page[CodeListAnswer]:
    """Every code list, with the codes that the operator added."""
    catalogue = load_catalogue()
    return paging.slice(
        request, [code_list_model(catalogue, codes) for codes in catalogue.code_lists.values()]
    )


@router.get("/code-lists/{name}")
async def get_code_list(
    name: Annotated[str, Path(max_length=200, description="A parameter's `code_list`.")],
) -> CodeListAnswer:
    """One code list."""
    catalogue = load_catalogue()
    if codes := catalogue.code_lists.get(name.strip().lower()):
        return code_list_model(catalogue, codes)
    hint = _hint(name, catalogue.code_lists)
    raise Problem(404, "unknown-code-list", f"There is no code list {name!r}.{hint} See /code-lists for all.")


def _identifiers(parameter: Parameter) -> list[str]:
    return [*filter(None, (parameter.number, *parameter.xml_ids, parameter.property, parameter.property_3_1))]


@cache
def _search_text(parameter: Parameter) -> str:
    return fold(
        " ".join([*_identifiers(parameter), parameter.name, parameter.group, *parameter.names.values()])
    )


def _hint(name: str, known: Iterable[str]) -> str:
    near = get_close_matches(name, list(known), n=1, cutoff=0.75)
    return f" Did you mean {near[0]!r}?" if near else ""
