"""Tells from its start what a file is that a reader could not use, and what takes it instead."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Iterable
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from rinf_spreadsheets.cells import CellGrid, SheetError
from rinf_spreadsheets.delimited import possible_grids
from rinf_spreadsheets.headers import name_key
from rinf_spreadsheets.text_encoding import UnknownEncodingError, detect_encoding
from rinf_spreadsheets.workbooks import is_workbook


class FileKind(NamedTuple):
    name: str
    """What programs and the web application know it by."""
    words: str
    advice: str

    def in_place_of(self, expected: str) -> str:
        return f"The file is {self.words}, not {expected}. {self.advice}"


_AS_UPDATE = (
    "Send it with `rinf update`, to POST /api/v1/datasets/{name}/updates, "
    "or as a partial update on the Submit page."
)
_NOT_TAKEN = "It is only for reading. To change values, edit the sheet that `rinf template` saves."

DATASET = FileKind(
    "dataset",
    "a full dataset",
    "Send it with `rinf submit`, to POST /api/v1/datasets/{name}/submissions, "
    "or as a whole dataset on the Submit page.",
)
XML_DATASET = DATASET._replace(words="a full dataset in XML")
UPDATE = FileKind("update", "a partial update", _AS_UPDATE)
SHEET = FileKind("update", "a sheet of changes, which is a partial update", _AS_UPDATE)
PORTAL_SHEET = FileKind("update", "a sheet from ERA's portal, which is a partial update", _AS_UPDATE)
LAYOUT = FileKind(
    "layout",
    "an ETCS layout",
    "Send it with `rinf etcs submit`, to PUT /api/v1/datasets/{name}/layouts/{layout}, or on the ETCS page.",
)
RAILML = FileKind(
    "dataset", "a network in railML", f"{DATASET.advice} `rinf etcs start` makes a layout from it."
)
_BALISES = FileKind("balise list", "a balise list", "Merge it into a layout with `rinf etcs import-balises`.")
_CHECK_IT = "Check it with `rinf check --vehicle FILE`, or save it with POST /api/v1/vehicles."
_VEHICLE = FileKind("vehicle", "a vehicle", _CHECK_IT)
_ERATV = FileKind("vehicle", "a vehicle type from ERATV", _CHECK_IT)
_FLEET = FileKind("fleet", "a sheet of vehicles or routes", "Send it with `rinf fleet`.")
_RESTRICTION = FileKind(
    "speed restriction",
    "a speed restriction",
    "Impose it with `rinf restrictions impose`, or with POST /api/v1/datasets/{name}/speed-restrictions.",
)
_BACKUP = FileKind("backup", "a backup of a register", "An operator restores it with `rinf restore`.")
_PDF = FileKind(
    "document",
    "a PDF",
    "If a parameter refers to it, upload it with `rinf documents upload`.",
)
_FINDINGS = FileKind("report", "a report of findings", _NOT_TAKEN)
_CHANGES = FileKind("report", "a report of the changes between versions", _NOT_TAKEN)
SEARCH_RESULT = FileKind("report", "the result of a search", _NOT_TAKEN)

_SIGNATURES = ((b"RINF-BACKUP ", _BACKUP), (b"%PDF", _PDF))
_ROOTS = {"RINFData": XML_DATASET, "OperationalPoint": UPDATE, "SectionOfLine": UPDATE, "railML": RAILML}
_ROOTS |= {"railml": RAILML, "VehicleType": _ERATV}
_KEYS = {
    "changes|revert|op": UPDATE,
    "operational_points": DATASET,
    "balise_groups|rbcs|joints|stations|marker_boards": LAYOUT,
    "subsets|country": DATASET,
    "finding_groups": _FINDINGS,
    "track_gauges|max_speed_kmh|energy_supply_systems|axle_load_t": _VEHICLE,
    "from_km|from_point": _RESTRICTION,
    "tracks|line": LAYOUT,
    "sections": DATASET,
}
"""The keys at the top of a JSON object, in the order in which they decide."""
_HEADINGS = {
    "value currentvalue": SHEET,
    "severity rule message": _FINDINGS,
    "parameter before after inwords": _CHANGES,
    "parameter value": SHEET,
    "parameter newvalue": SHEET,
    "op point": SHEET,
    "op line": SHEET,
    "dataset validfrom validuntil": SEARCH_RESULT,
    "uniqueopid": PORTAL_SHEET,
    "startuniqueopid": PORTAL_SHEET,
    "nameofoperationalpoint": PORTAL_SHEET,
    "nidbg": _BALISES,
    "from to via": _FLEET,
    "name maxspeedkmh": _FLEET,
}
_ROOT = re.compile(r"(?>\s+|<!--.*?-->|<\?.*?\?>|<!DOCTYPE[^<>]*>)*+<(?:[\w.-]+:)?([\w.-]+)", re.DOTALL)
_JSON_TOKEN = re.compile(r'"((?:[^"\\]|\\.)*+)"?(\s*:)?|[\[\]{}]')
_SEARCHED_ROWS = 20
_HEAD_BYTES = 64 * 1024


def kind_of(head: bytes) -> FileKind | None:
    """Return the kind of an unpacked file that starts so. RDF and workbooks are not told."""
    for signature, kind in _SIGNATURES:
        if head.startswith(signature):
            return kind
    try:
        start = head.decode(detect_encoding(head), errors="replace").lstrip("\ufeff \t\r\n")
    except UnknownEncodingError:
        return None
    if start.startswith("<"):
        return _ROOTS.get(root[1]) if (root := _ROOT.match(start)) else None
    if start.startswith("{"):
        keys = _top_keys(start)
        return next((kind for names, kind in _KEYS.items() if not keys.isdisjoint(names.split("|"))), None)
    with suppress(SheetError):
        return kind_of_sheets(possible_grids(start.encode()))
    return None


def unpacked_head(content: bytes) -> bytes:
    """Return the start of a plain or gzipped file, or of the largest one in a zip that is no workbook."""
    with suppress(zipfile.BadZipFile, zlib.error, OSError, EOFError, ValueError, RuntimeError):
        if content.startswith(b"\x1f\x8b"):
            return gzip.GzipFile(fileobj=io.BytesIO(content)).read(_HEAD_BYTES)
        if content.startswith(b"PK") and not is_workbook(content):
            archive = zipfile.ZipFile(io.BytesIO(content))
            largest = max(archive.infolist(), key=lambda member: member.file_size)
            if largest.compress_type in (
                zipfile.ZIP_STORED,
                zipfile.ZIP_DEFLATED,
            ):  # Others unpack without bound.
                return archive.open(largest).read(_HEAD_BYTES)
    return content[:_HEAD_BYTES]


def kind_of_sheets(grids: Iterable[CellGrid]) -> FileKind | None:
    rows: list[set[str]] = []
    for grid in grids:
        with suppress(SheetError):
            for _, cells in islice(grid.rows, _SEARCHED_ROWS):
                rows.append({name_key(str(cell)[:100]) for cell in cells})
    return next(
        (kind for names, kind in _HEADINGS.items() if any(row >= {*names.split()} for row in rows)), None
    )


def _top_keys(start: str) -> set[str]:
    keys, depth = set(), 0
    for token in _JSON_TOKEN.finditer(start):
        depth += (token[0] in "[{") - (token[0] in "]}")
        if token[2] and depth == 1:
            keys.add(token[1])
    return keys
