"""The public URL of the API, for links that are followed from outside the register."""

from functools import cache

from rinf_chassis.service.app import API
from rinf_chassis.settings import Settings


@cache
def public_api() -> str:
    return Settings().public_url.rstrip("/") + API
