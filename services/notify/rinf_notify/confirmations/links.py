"""Addresses that are followed from outside the register."""

from functools import cache

from rinf_chassis.settings import Settings
from rinf_chassis.web.service import API


@cache
def public_api() -> str:
    return Settings().public_url.rstrip("/") + API
