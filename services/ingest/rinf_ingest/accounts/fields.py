"""Field types and base models of the account endpoints."""

from enum import StrEnum
from operator import not_
from typing import Annotated

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, StringConstraints

from rinf_contracts.rights import WriteLimit

Email = Annotated[
    str,
    StringConstraints(strip_whitespace=True, max_length=254, pattern=r"^[\w.!#$%&'*+/=?^`{|}~-]+@[\w.-]+$"),
]
Login = Annotated[str, StringConstraints(strip_whitespace=True, max_length=254, pattern=r"^[^\x00]+$")]
Country = Annotated[str, Field(pattern=r"^[A-Z]{2}$")]
Secret = Annotated[str, Field(min_length=1, max_length=1024, json_schema_extra={"format": "password"})]
NewPassword = Annotated[str, Field(min_length=12, max_length=1024, json_schema_extra={"format": "password"})]
Limits = Annotated[list[WriteLimit], AfterValidator(lambda limits: sorted(set(limits)))]
ShownLimits = Annotated[Limits, Field(exclude_if=not_)]


class EmailStatus(StrEnum):
    """`unverified`: typed into a request for access, so it gets no alerts, password links or OpenID link.
    `verified`: a link that was e-mailed to it has been used. `vouched`: an administrator answers for it.
    """

    UNVERIFIED = "unverified"
    VERIFIED = "verified"
    VOUCHED = "vouched"


class AccountModel(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)


class RequestBody(AccountModel):
    """A request body that refuses unknown fields, since ignoring a misspelt one could leave a right in place."""

    model_config = ConfigDict(extra="forbid")
