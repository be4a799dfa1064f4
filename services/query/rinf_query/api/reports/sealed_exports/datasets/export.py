"""A dataset's export in a ZIP archive, which has a place for a seal, and the sheets that describe it."""

import hashlib
import io
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial

from fastapi import Request
from pydantic import BaseModel, Field, JsonValue

from rinf_chassis.admission import admit, checkpoint
from rinf_contracts.events import DATASET_NAME
from rinf_contracts.seals import FILE_BYTES
from rinf_query.api.datasets.api import ExportQuery, export_counts, plan_export
from rinf_query.api.datasets.exports.response import ExportPlan, export_cost
from rinf_query.api.reports.pdf.document import Block, FactList, Paragraph
from rinf_query.api.workloads import EXPORTS
from rinf_spreadsheets.writer import Table

_ZIP_COST = 2
"""How many times longer an export takes when it is also hashed and compressed."""


class DatasetExportRequest(ExportQuery):
    dataset: str = Field(pattern=DATASET_NAME, description="The dataset's name.")


class ExportedFile(BaseModel):
    dataset: str
    version: int
    on: date | None
    name: str
    size: int
    sha256: str
    left_out: str | None


@dataclass(frozen=True)
class ExportContent:
    file: ExportedFile
    archive: bytes
    kind = "export"

    @property
    def title(self) -> str:
        return f"Export of {self.file.dataset}, version {self.file.version}"

    @property
    def dataset_versions(self) -> dict[str, int]:
        return {self.file.dataset: self.file.version}

    def members(self) -> dict[str, JsonValue]:
        return {"result": self.file.model_dump(mode="json")}

    def tables(self) -> Sequence[Table]:
        return [Table("Export", ["Item", "Value"], self._facts())]

    def blocks(self) -> Iterator[Block]:
        yield FactList(self._facts())
        yield Paragraph(
            "The file is in this export's ZIP archive, which has a seal of its own. "
            "Once it is unpacked, compare its SHA-256 with the one above."
        )

    def _facts(self) -> list[tuple[str, str]]:
        file = self.file
        return [
            ("Dataset", f"{file.dataset}, version {file.version}"),
            ("Holds", f"What is valid on {file.on}" if file.on else "Every period of validity"),
            ("File", file.name),
            ("Size", f"{file.size:,} bytes"),
            ("SHA-256", file.sha256),
            *([("Left out", file.left_out)] if file.left_out else []),
        ]


async def export_content(request: Request, asked: DatasetExportRequest) -> ExportContent | None:
    """Return the export, or None if it is too large to seal."""
    database, name = request.app.state.heavy_database, asked.dataset
    asked.require_consistent()
    moment = await asked.moment(database, name)
    cost = export_cost(await export_counts(database, name, moment, asked), asked.format)
    async with admit(request, EXPORTS, _ZIP_COST * cost) as slot:
        plan = await plan_export(database, slot, name, moment, asked)
        return await slot.run(partial(zip_export, plan, asked.on))


def zip_export(plan: ExportPlan, on: date | None) -> ExportContent | None:
    buffer, digest, size = io.BytesIO(), hashlib.sha256(), 0
    with (
        zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive,
        archive.open(plan.file_name, "w") as member,
    ):
        for block in plan.write():
            checkpoint()
            size += len(block)
            if buffer.tell() > FILE_BYTES or size > zipfile.ZIP64_LIMIT:
                return None
            digest.update(block)
            member.write(block)
    file = ExportedFile(
        dataset=plan.dataset,
        version=plan.version,
        on=on,
        name=plan.file_name,
        size=size,
        sha256=digest.hexdigest(),
        left_out=plan.left_out,
    )
    return ExportContent(file, buffer.getvalue())
