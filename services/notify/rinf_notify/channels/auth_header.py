"""The header with which a webhook's receiver authenticates the register."""

import re

from pydantic import BaseModel, ConfigDict, Field, field_validator

_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]*")
_VALUE = re.compile(r"[!-~]([ -~]*[!-~])?")
# The register's own headers, those that frame or route a request, and those that are meant for one hop only.
_RESERVED = re.compile(
    r"(content|webhook|proxy|x-forwarded)-.*|user-agent|traceparent|tracestate|baggage|accept|accept-encoding"
    r"|host|expect|forwarded|via|connection|keep-alive|te|trailers?|transfer-encoding|upgrade|http2-settings"
)


class AuthHeader(BaseModel):
    """No error repeats the name or the value, since a secret may have been pasted into either."""

    model_config = ConfigDict(extra="forbid", hide_input_in_errors=True)

    name: str = Field(max_length=100, description="Such as `Authorization` or `X-Api-Key`.")
    value: str = Field(
        max_length=4096,
        repr=False,
        description="Such as `Bearer` and a token. It is never shown again.",
        json_schema_extra={"writeOnly": True},
    )

    @field_validator("name")
    @classmethod
    def _check_name(cls, name: str) -> str:
        if not _NAME.fullmatch(name):
            raise ValueError("Give the name alone, in letters, digits, - and _, such as Authorization")
        # Some servers read _ as -.
        if _RESERVED.fullmatch(name.lower().replace("_", "-")):
            raise ValueError(
                "The register or the connection sets this header. Use another, such as Authorization or X-Api-Key"
            )
        return name

    @field_validator("value")
    @classmethod
    def _check_value(cls, value: str) -> str:
        if not _VALUE.fullmatch(value):
            raise ValueError("Give one line of printable ASCII, with no space at either end")
        return value
