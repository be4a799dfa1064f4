"""Endpoints that issue, download and verify sealed exports, and that manage the signing keys."""

from datetime import UTC, datetime
from functools import partial
from typing import Annotated
from uuid import UUID, uuid4

from fastapi import Path, Query, Request, Response
from fastapi.responses import StreamingResponse

from rinf_chassis.admission import Slot, admit, run_in_thread
from rinf_chassis.auth import Administrator, Caller, Reader, audit
from rinf_chassis.db.database import Connection
from rinf_chassis.http.downloads import download
from rinf_chassis.http.lists import Page, Paging
from rinf_chassis.http.problems import Problem
from rinf_chassis.http.size_limit import MAX_BODY_BYTES_KEY
from rinf_chassis.service.app import API, api_router
from rinf_contracts import seals
from rinf_contracts.limits import in_words
from rinf_contracts.rights import Scope
from rinf_contracts.seals import Issue, SealedFormat, SigningKey, Verification
from rinf_query.api.reports.sealed_exports import keys, store
from rinf_query.api.reports.sealed_exports.check_content import CheckContent
from rinf_query.api.reports.sealed_exports.files import ExportJob, sealed_files
from rinf_query.api.reports.sealed_exports.requests import ExportRequest, run_query, too_large
from rinf_query.api.reports.sealed_exports.sign_off import route_to_watch
from rinf_query.api.reports.sealed_exports.signing import SealTooLongError, public_key_of
from rinf_query.api.reports.sealed_exports.store import ExportFilter, SealedExport
from rinf_query.api.workloads import DOCUMENTS, printing_cost
from rinf_query.planning.saved_routes.watching import Watched, watch_routes_for
from rinf_query.tables.undertakings.private_table import Undertakings
from rinf_spreadsheets.writer import MEDIA_TYPES

router = api_router("Sealed exports")

_MEDIA_TYPES = {
    "pdf": "application/pdf",
    "xlsx": MEDIA_TYPES["xlsx"],
    "json": "application/json",
    "zip": "application/zip",
}
_FILE_BODY = {
    MAX_BODY_BYTES_KEY: seals.FILE_BYTES,
    "requestBody": {
        "required": True,
        "content": {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}},
    },
}
_SECONDS_PER_VERIFIED_BYTE = 1e-8
_MAX_TITLE_LENGTH = 200
_Fingerprint = Annotated[str, Path(pattern="^[0-9a-fA-F]{64}$", description="The key's fingerprint.")]


@router.post("/sealed-exports", status_code=201)
async def issue_sealed_export(
    request: Request,
    response: Response,
    caller: Reader,
    database: Undertakings,
    body: ExportRequest,
) -> SealedExport:
    """Issue a search, a route, a check, or a dataset's certificate, export or network statement.

    It comes as PDF, XLSX and JSON, each with a seal of its own. A check can be signed off.
    """
    if body.sign_off:
        caller.require(Scope.SUBSCRIBE)
    query, content, rows = await run_query(request, caller, body)
    issue = Issue(
        id=uuid4(),
        kind=content.kind,
        title=content.title[:_MAX_TITLE_LENGTH],
        issued_at=datetime.now(UTC),
        dataset_versions=content.dataset_versions,
        verdict=content.check.verdict.value if isinstance(content, CheckContent) else None,
        signed_off_by=content.signatory if isinstance(content, CheckContent) else None,
    )
    watched = None
    if body.sign_off and body.check and isinstance(content, CheckContent):
        watched = await route_to_watch(request.app.state, body.check, content.check, issue.title)
    key = await keys.current_key(database)
    async with admit(request, DOCUMENTS, printing_cost(rows)) as slot:
        files = await _render_files(slot, ExportJob(issue, query, content), key.private_bytes_raw())
    export = SealedExport(
        **dict(issue),
        organisation=caller.organisation,
        query=query,
        fingerprint=seals.fingerprint(public_key_of(key)),
        files=store.describe_files(issue.id, files),
    )
    async with database.transaction() as connection:
        await _store(connection, export, files, watched, caller, request)
    response.headers["Location"] = f"{API}/sealed-exports/{export.id}"
    return export


async def _store(
    connection: Connection,
    export: SealedExport,
    files: dict[SealedFormat, bytes],
    watched: Watched | None,
    caller: Caller,
    request: Request,
) -> None:
    details = {"kind": export.kind, "fingerprint": export.fingerprint}
    if watched:
        [export.saved_route] = await watch_routes_for(connection, caller.organisation, export.id, [watched])
        details |= {"signed_off_as": str(export.verdict), "saved_route": str(export.saved_route)}
    await store.save(connection, export, files, caller)
    await audit.record(
        connection,
        audit.Action.EXPORT_SEALED,
        caller=caller,
        request=request,
        subject=export.id,
        details=details,
    )


async def _render_files(slot: Slot, job: ExportJob, private_key: bytes) -> dict[SealedFormat, bytes]:
    try:
        files = await slot.run_in_process(partial(sealed_files, job, private_key))
    except SealTooLongError:
        raise too_large("The export uses more datasets than a seal can name.") from None
    if max(map(len, files.values())) > seals.FILE_BYTES:
        raise too_large(f"A file would be larger than {in_words(seals.FILE_BYTES)}.")
    return files


@router.get("/sealed-exports")
async def list_sealed_exports(
    request: Request, caller: Reader, database: Undertakings, query: Annotated[ExportFilter, Query()]
) -> Page[SealedExport]:
    """Your organisation's sealed exports, newest first."""
    return query.page(request, *await store.list_exports(database, caller, query))


@router.post("/sealed-exports/verification", openapi_extra=_FILE_BODY)
async def verify_sealed_file(request: Request, database: Undertakings) -> Verification:
    """Whether the file in the body is unchanged, and signed by this register. Read `valid`: the status is 200."""
    if request.headers.get("content-type", "").lower().startswith("multipart/"):
        raise Problem(
            415, "unsupported-media-type", "Send the file itself as the body: curl --data-binary @FILE."
        )
    file = await request.body()
    async with admit(request, DOCUMENTS, len(file) * _SECONDS_PER_VERIFIED_BYTE):
        return await run_in_thread(seals.verify, file, await keys.public_keys(database))


@router.get("/sealed-exports/{id}")
async def get_sealed_export(caller: Reader, database: Undertakings, id: UUID) -> SealedExport:
    """What was sealed, and where its files are."""
    return await store.find(database, caller, id)


@router.get("/sealed-exports/{id}/{format}", response_class=StreamingResponse)
async def download_sealed_file(
    caller: Reader, database: Undertakings, id: UUID, format: SealedFormat
) -> StreamingResponse:
    """One of the files, byte for byte as it was issued."""
    export = await store.find(database, caller, id)
    file = await store.read_file(database, export, format)
    return download([file], f"{export.kind}-{id}.{format}", _MEDIA_TYPES[format], size=len(file))


@router.get("/signing-keys")
async def list_signing_keys(
    request: Request, database: Undertakings, paging: Annotated[Paging, Query()]
) -> Page[SigningKey]:
    """Every public key that the register has signed with, newest first."""
    return paging.slice(request, await keys.public_keys(database))


@router.post("/signing-keys", status_code=201)
async def rotate_signing_key(request: Request, caller: Administrator, database: Undertakings) -> SigningKey:
    """Sign with a new key from now on. The old one's private half is deleted, and its seals stay valid."""
    async with database.transaction() as connection:
        return await _rotate(connection, caller, request)


@router.post("/signing-keys/{fingerprint}/revocation")
async def revoke_signing_key(
    request: Request, caller: Administrator, database: Undertakings, fingerprint: _Fingerprint
) -> SigningKey:
    """Declare a key compromised, for good: none of its seals is valid any more. The key in use is rotated first."""
    async with database.transaction() as connection:
        key = await keys.locked_key(connection, fingerprint.lower())
        if key.revoked_at:
            return key
        if key.retired_at is None:
            await _rotate(connection, caller, request)
        await audit.record(
            connection, audit.Action.KEY_REVOKED, caller=caller, request=request, subject=key.fingerprint
        )
        return await keys.revoke(connection, key)


async def _rotate(connection: Connection, caller: Caller, request: Request) -> SigningKey:
    key = await keys.rotate(connection)
    await audit.record(
        connection, audit.Action.KEY_ROTATED, caller=caller, request=request, subject=key.fingerprint
    )
    return key
