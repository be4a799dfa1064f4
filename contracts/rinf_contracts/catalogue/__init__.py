"""The parameters of Regulation (EU) 2019/777 and of Decision 2014/880/EU, with their code lists."""

from rinf_contracts.catalogue.catalogue import Catalogue
from rinf_contracts.catalogue.loading import load_catalogue
from rinf_contracts.catalogue.model import Code, CodeList, Condition, Parameter, Test, ValueType
from rinf_contracts.catalogue.readings import Reading

__all__ = [
    "Catalogue",
    "Code",
    "CodeList",
    "Condition",
    "Parameter",
    "Reading",
    "Test",
    "ValueType",
    "load_catalogue",
]
