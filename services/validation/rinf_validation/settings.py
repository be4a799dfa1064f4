"""The settings that only the validation service has."""

from pydantic import Field

from rinf_chassis.settings import Settings


class ValidationSettings(Settings):
    validation_memory_mib: int | None = Field(
        default=None,
        ge=512,
        description="The memory of the service and its workers. By default the container's limit, or else the "
        "machine's memory. A file is rejected if checking it takes more than three quarters of this, less 256 MiB.",
    )
