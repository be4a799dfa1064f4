"""The endpoints of the OpenID Connect authorization code flow."""

import hmac
from typing import Annotated

from fastapi import Query, Request, Response
from fastapi.responses import RedirectResponse
from pydantic import BaseModel, Field

from rinf_chassis.auth.audit import Action, record
from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import API, ServiceDatabase, api_router
from rinf_ingest.accounts import throttling
from rinf_ingest.accounts.sessions import needs_secure_cookie, set_session_cookie, start_session
from rinf_ingest.accounts.storage import OwnSettings, transaction
from rinf_ingest.openid.flow import LOCAL_PATH, SignInFlow
from rinf_ingest.openid.linking import linked_user
from rinf_ingest.openid.provider import SignInRefusedError, connect

router = api_router("Signing in")

_COOKIE = "rinf_openid"
_FLOW_SECONDS = 600
_THROUGH = {"through": "openid"}


class OpenId(BaseModel):
    enabled: bool = Field(description="Whether a browser can sign in at /openid/sign-in.")
    name: str | None = Field(description="What to call the provider.")


@router.get("/openid")
async def get_openid(request: Request) -> OpenId:
    """Whether sign-in through an OpenID Connect provider is on. For anyone."""
    settings = request.app.state.openid
    return OpenId(enabled=bool(settings.oidc_issuer), name=settings.oidc_issuer and settings.oidc_name)


@router.get("/openid/sign-in", status_code=303, response_class=RedirectResponse)
async def begin_openid_sign_in(
    request: Request,
    return_to: Annotated[
        str, Query(pattern=LOCAL_PATH, max_length=1000, description="A path on this site, percent-encoded.")
    ] = "/",
) -> Response:
    """Send the browser to the provider."""
    flow = SignInFlow(return_to)
    async with connect(request.app.state.openid) as provider:
        return _redirect(request, provider.authorization_url(flow), flow)


@router.get("/openid/callback", status_code=303, response_class=RedirectResponse)
async def finish_openid_sign_in(
    request: Request,
    database: ServiceDatabase,
    settings: OwnSettings,
    state: Annotated[str, Query(description="As it was sent to the provider.")] = "",
    code: Annotated[str, Query(description="The provider's authorization code.")] = "",
) -> Response:
    """Where the provider sends the browser back. Sets the session's cookie, and goes on to `return_to`."""
    flow = SignInFlow.from_cookie(request.cookies.get(_COOKIE, ""))
    if flow is None or not hmac.compare_digest(state.encode(), flow.state.encode()):
        detail = "This browser began no such sign-in in the last ten minutes. Sign in again."
        raise Problem(400, "unknown-sign-in", detail)
    address_key = throttling.address_key("sign-in", request)
    await throttling.count_attempt(database, address_key, settings.attempts_per_address)
    try:
        if not code:
            raise SignInRefusedError("The sign-in was cancelled or denied at the provider.")
        async with connect(request.app.state.openid) as provider:
            identity = await provider.identify(code, flow)
        async with transaction(database) as connection:
            user, organisation = await linked_user(connection, provider.discovery.issuer, identity)
            await throttling.refund(connection, address_key)
            session = await start_session(connection, user)
            await record(
                connection,
                Action.SIGN_IN,
                request=request,
                user=user,
                organisation=organisation,
                details=_THROUGH,
            )
    except SignInRefusedError as cause:
        await record(
            database.pool, Action.SIGN_IN_FAILED, request=request, details={**_THROUGH, "cause": cause}
        )
        detail = f"{cause} You can also sign in with a password."
        raise Problem(401, "sign-in-failed", detail, headers={"WWW-Authenticate": "Bearer"}) from None
    response = _redirect(request, flow.return_to, None)
    set_session_cookie(request, response, session)
    return response


def _redirect(request: Request, to: str, flow: SignInFlow | None) -> Response:
    response = RedirectResponse(to, 303, {"Cache-Control": "no-store"})
    response.set_cookie(
        _COOKIE,
        flow.cookie if flow else "",
        max_age=_FLOW_SECONDS if flow else 0,
        path=f"{API}/openid",
        httponly=True,
        samesite="lax",
        secure=needs_secure_cookie(request),
    )
    return response
