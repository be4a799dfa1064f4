"""The response models of parameters and code lists."""

from datetime import date
from typing import Literal

import msgspec
from pydantic import BaseModel, Field

from rinf_contracts.catalogue import Catalogue, CodeList, Parameter, ValueType
from rinf_contracts.catalogue.deadlines import due_from
from rinf_contracts.network import Kind


class CodeAnswer(BaseModel):
    code: str = Field(description="As a dataset writes it.")
    label: str = Field(description="What it means.")
    aliases: list[str] = Field(description="Other names that mean it.")
    iri: str | None = Field(description="Its concept in ERA's vocabulary 3.0.")
    iri_3_1: str | None = Field(description="Its concept in ERA's vocabulary 3.1.")
    retired: bool = Field(description="Whether vocabulary 3.1 deprecates it. It is still read.")


class CodeListAnswer(BaseModel):
    name: str = Field(description="The name under which an operator adds codes.")
    parameters: list[str] = Field(description="The numbers of the parameters that use it.")
    codes: list[CodeAnswer] = Field(description="The built-in codes, then those that the operator added.")
    unlisted: str | None = Field(
        description="The pattern of further values that are accepted, where ERA's list is not fully known."
    )


class ConditionTest(BaseModel):
    """With no codes and no bound, the test is that the parameter has a value."""

    parameter: str = Field(description="The number of a parameter of the same part, or of one that holds it.")
    one_of: list[str] = Field(description="Its value is one of these.")
    none_of: list[str] = Field(description="Its value is none of these.")
    at_least: float | None = Field(description="Its value is this or more.")
    several: bool = Field(description="Whether it takes two different values that pass, and not one.")


class ConditionAnswer(BaseModel):
    effect: Literal["only_when", "required_when"] = Field(
        description="Whether the tests allow a value, or make one due."
    )
    tests: list[ConditionTest] = Field(description="All of them must hold.")
    in_words: str = Field(description="The condition in English.")


class ParameterAnswer(BaseModel):
    number: str = Field(description="Its number in the law.")
    name: str = Field(description="Its English name.")
    names: dict[str, str] = Field(description="Its official names in other languages, by ISO 639-1 code.")
    element: Kind = Field(description="The kind of part that it describes.")
    also_on: list[Kind] = Field(description="Other kinds of part on which files give it.")
    group: str = Field(description="The heading that it stands under in the law.")
    type: ValueType = Field(description="How its text is read.")
    unit: str | None = Field(description="The unit of a number.")
    minimum: float | None = Field(description="The least value allowed.")
    maximum: float | None = Field(description="The greatest value allowed.")
    pattern: str | None = Field(description="A regular expression that its text matches.")
    code_list: str | None = Field(description="The name of its code list.")
    codes: list[CodeAnswer] = Field(description="The codes of that list.")
    repeats: bool = Field(description="Whether a part may give it more than once.")
    set_group: str | None = Field(description="Parameters of one group are tied together by their Set.")
    conditions: list[ConditionAnswer] = Field(description="When it applies.")
    deadline: list[str] = Field(description="Each a day, or `guide+12m`: a year after the application guide.")
    due_from: date | None = Field(
        description="The day of the first deadline. The guide appeared on 31 March 2025."
    )
    on_request_off_ten: bool = Field(
        description="Whether, off the TEN, a value is due only on a justified request."
    )
    xml_ids: list[str] = Field(description="The right spelling first, then those that files use.")
    is_field: bool = Field(description="Whether XML gives it an element of its own, such as OPName.")
    property: str | None = Field(description="Its property in ERA's vocabulary 3.0.")
    property_3_1: str | None = Field(description="Its property in ERA's vocabulary 3.1.")
    added_properties: list[str] = Field(
        description="Its further properties in a vocabulary that the operator added."
    )
    retired: bool = Field(description="Whether only Decision 2014/880/EU has it.")


def parameter_model(catalogue: Catalogue, parameter: Parameter) -> ParameterAnswer:
    codes = catalogue.codes(parameter)
    return ParameterAnswer(
        **msgspec.to_builtins(parameter),
        due_from=due_from(parameter),
        codes=msgspec.to_builtins(codes.codes if codes else ()),
    )


def code_list_model(catalogue: Catalogue, codes: CodeList) -> CodeListAnswer:
    users = [parameter.number for parameter in catalogue.parameters if parameter.code_list == codes.name]
    return CodeListAnswer(**msgspec.to_builtins(codes), parameters=users)
