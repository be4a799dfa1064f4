"""The result of an import: the vehicle, and a report on what was interpreted or left out."""

from pydantic import BaseModel, Field

from rinf_contracts.vehicles import Vehicle


class Remark(BaseModel):
    eratv: str = Field(description="The characteristic's number.")
    name: str = Field(description="Its name in the export.")
    values: list[str] = Field(description="As the export gives them.")
    reason: str = Field(description="What was done with them, and why.")


class ImportReport(BaseModel):
    interpreted: list[Remark] = Field(
        default=[], description="Taken over, but by a reading that you should check."
    )
    unmapped: list[Remark] = Field(
        default=[], description="Bears on the check, but was not understood or not taken over."
    )
    unused: list[Remark] = Field(default=[], description="No check compares it.")
    missing: list[str] = Field(default=[], description="The vehicle's fields that stay unknown.")


class Conversion(BaseModel):
    vehicle: Vehicle = Field(description="As it can be saved, or given to a check.")
    import_report: ImportReport | None = Field(description="For an ERATV export.")
