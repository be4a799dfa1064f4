"""Reads a vehicle from a request's body, and detects from the content whether it is JSON or an ERATV export."""

from typing import Annotated, Any

from fastapi import Depends, Request
from fastapi.exceptions import RequestValidationError
from pydantic import ValidationError

from rinf_chassis.admission import admit, run_in_thread
from rinf_chassis.http.problems import Problem
from rinf_chassis.http.size_limit import MAX_BODY_BYTES_KEY
from rinf_compatibility.eratv.conversion import convert
from rinf_compatibility.eratv.document import EratvError
from rinf_compatibility.eratv.report import Conversion
from rinf_contracts.vehicles import Vehicle
from rinf_query.api.workloads import ROUTES
from rinf_spreadsheets.text_encoding import UnknownEncodingError, detect_encoding

VEHICLE_BODY: dict[str, Any] = {
    MAX_BODY_BYTES_KEY: 4 * 1024 * 1024,
    "requestBody": {
        "required": True,
        "content": {
            "application/json": {"schema": {"type": "object", "description": "A `Vehicle`."}},
            "application/xml": {"schema": {"type": "string", "description": "An ERATV export of one type."}},
        },
    },
}
_SECONDS_PER_BYTE = 5e-7


def read_vehicle(body: bytes) -> Conversion:
    text = _decode(body).strip("\ufeff\x00\x1a \t\r\n")
    try:
        if text.startswith("<"):
            return convert(text)
        if text.startswith("{"):
            return Conversion(vehicle=Vehicle.model_validate_json(text), import_report=None)
    except EratvError as error:
        raise _unreadable(str(error)) from error
    except ValidationError as error:
        raise RequestValidationError(
            [{**each, "loc": ("body", *each["loc"])} for each in error.errors()]
        ) from error
    raise _unreadable(
        "The body is neither a vehicle in JSON nor an ERATV export in XML. Send one of the two, unpacked."
    )


def _decode(body: bytes) -> str:
    try:
        return body.decode(detect_encoding(body))
    except UnknownEncodingError as error:
        raise _unreadable(str(error)) from error
    except UnicodeError as error:
        raise _unreadable(
            f"The body is not in the encoding that it marks ({error}). Save it as UTF-8, or declare its code page."
        ) from error


def _unreadable(detail: str) -> Problem:
    return Problem(422, "unreadable-vehicle", detail)


async def _read_body(request: Request) -> Conversion:
    body = await request.body()
    async with admit(request, ROUTES, len(body) * _SECONDS_PER_BYTE):
        return await run_in_thread(read_vehicle, body)


SentVehicle = Annotated[Conversion, Depends(_read_body)]
