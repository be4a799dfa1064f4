"""The typed reading of a parameter's text."""

from rinf_contracts.catalogue.model import Code, CodeList, Parameter, ValueType
from rinf_contracts.values import read_number

Reading = bool | float | str | Code


def read_value(parameter: Parameter, text: str, codes: CodeList | None) -> Reading | None:
    match parameter.type:
        case ValueType.INTEGER | ValueType.DECIMAL:
            return read_number(text)
        case ValueType.BOOLEAN:
            return {"Y": True, "N": False}.get(text.strip().upper())
        case ValueType.CODE:
            return codes.get(text) if codes else None
    return text.strip()
