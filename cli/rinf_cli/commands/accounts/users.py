"""`rinf users`."""

from typing import Annotated

import typer

from rinf_cli import terminal
from rinf_cli.commands.accounts.tokens import Limits
from rinf_cli.commands.connection import connect, show, show_secret, show_table
from rinf_cli.commands.options import ApiOptions, App
from rinf_contracts.rights import Role, WriteLimit

users = App(
    help="Users, and requests for access. All but `verify-email` are for administrators.",
    no_args_is_help=True,
)

User = Annotated[str, typer.Argument(help="An e-mail address, a name or an id.")]
AccessRequest = Annotated[str, typer.Argument(help="The request's e-mail address, name or id.")]


@users.command("list")
def list_users(api: ApiOptions) -> None:
    """List the users."""
    with connect(api.url, api.token) as register:
        names = {each["id"]: each["name"] for each in register.list_all("/organisations")}
        found = [
            {**user, "organisation_name": names.get(user["organisation"])}
            for user in register.list_all("/users")
        ]
    columns = "name", "email", "role", "organisation_name", "disabled", "id", "email_status", "limits"
    show_table(found, api.as_json, *columns)


@users.command()
def organisations(api: ApiOptions) -> None:
    """List the organisations."""
    with connect(api.url, api.token) as register:
        show_table(register.list_all("/organisations"), api.as_json, "name", "country", "datasets", "id")


@users.command()
def create(
    name: Annotated[str, typer.Argument(help="The name of the person or program.")],
    organisation: Annotated[str, typer.Option(help="A name or an id. A new name creates the organisation.")],
    role: Annotated[Role, typer.Option(help="What the user may do.")],
    email: Annotated[str | None, typer.Option(help="What a person signs in with.")] = None,
    country: Annotated[
        str | None, typer.Option(help="The country of a new organisation, such as NL.")
    ] = None,
    *,
    limit: Limits = None,
    api: ApiOptions,
) -> None:
    """Create a user. `reset-password` then gives a link with which to choose a password."""
    with connect(api.url, api.token) as register:
        joined = register.find_or_create_organisation(organisation, country)
        user = register.send(
            "POST",
            "/users",
            name=name,
            email=email,
            role=role,
            organisation=joined["id"],
            limits=limit or None,
        )
    show(user, api.as_json, f"Created {name}, {role} of {joined['name']}, with the id {user['id']}.")


@users.command()
def set_role(
    user: User, role: Annotated[Role, typer.Argument(help="The new role.")], api: ApiOptions
) -> None:
    """Give a user another role, at once."""
    show(_patch_user(api, user, role=role), api.as_json, f"{user} is now {role}.")


@users.command()
def set_limits(
    user: User,
    limits: Annotated[list[WriteLimit] | None, typer.Argument(help="Give none to lift them all.")] = None,
    *,
    api: ApiOptions,
) -> None:
    """Limit a user to proposing, to partial updates or to both, at once and in every token."""
    said = f"{user} is now limited: {', '.join(limits)}." if limits else f"{user} now has no limits."
    show(_patch_user(api, user, limits=limits or []), api.as_json, said)


@users.command()
def disable(user: User, api: ApiOptions) -> None:
    """End a user's sessions, and suspend its tokens."""
    show(_patch_user(api, user, disabled=True), api.as_json, f"{user} is disabled.")


@users.command()
def enable(user: User, api: ApiOptions) -> None:
    """Let a disabled user in again."""
    show(_patch_user(api, user, disabled=False), api.as_json, f"{user} is enabled.")


@users.command()
def reset_password(user: User, api: ApiOptions) -> None:
    """Print a link with which the user chooses a password."""
    with connect(api.url, api.token) as register:
        reset = register.send("POST", f"/users/{register.user(user)['id']}/password-resets")
    show_secret(reset, api.as_json, reset["link"], f"Hand this link to {user}. It works once.")


@users.command()
def erase(
    user: User,
    yes: Annotated[bool, typer.Option("--yes", help="Do not ask first.")] = False,
    *,
    api: ApiOptions,
) -> None:
    """Erase a user's name, address and credentials for good. The audit trail keeps the id."""
    with connect(api.url, api.token) as register:
        id = register.user(user)["id"]
        if not yes:
            typer.confirm(f"Erase the user {id} for good?", abort=True, err=True)
        register.send("DELETE", f"/users/{id}")
    show({"id": id}, api.as_json, f"{user} is erased.")


@users.command()
def requests(api: ApiOptions) -> None:
    """List the requests for access that await a decision."""
    with connect(api.url, api.token) as register:
        found = register.list_all("/access-requests")
    if not api.as_json:
        found = [{**each, "email_verified": "yes" if each.get("email_verified") else "no"} for each in found]
    columns = "name", "email", "email_verified", "role", "organisation_name", "country", "id", "reason"
    show_table(found, api.as_json, *columns)


@users.command()
def verify_email(
    link: Annotated[str, typer.Argument(help="The link that you got by e-mail, or the code after its #.")],
    api: ApiOptions,
) -> None:
    """Verify the address with which you asked for access. It needs no token."""
    with connect(api.url, None) as register:
        verified = register.send("POST", "/email-verifications/redemption", code=link.rpartition("#")[2])
    more = " A link with which to choose a password is on its way." if verified["password_link_sent"] else ""
    show(verified, api.as_json, f"{verified['email']} is verified.{more}")


@users.command()
def vouch(user: User, api: ApiOptions) -> None:
    """Say that you know a user's unverified address to be theirs, so that it gets e-mail and an OpenID link."""
    show(_patch_user(api, user, vouch_for_email=True), api.as_json, f"You vouch for the address of {user}.")


@users.command()
def approve(
    request: AccessRequest,
    organisation: Annotated[
        str | None,
        typer.Option(help="An existing organisation to join, by name or id.", show_default="a new one"),
    ] = None,
    role: Annotated[Role | None, typer.Option(help="Another role than was asked for.")] = None,
    *,
    vouch_for_email: Annotated[
        bool, typer.Option("--vouch-for-email", help="You know an unverified address to be this person's.")
    ] = False,
    api: ApiOptions,
) -> None:
    """Create the user that was asked for, and print the link with which to choose a password."""
    with connect(api.url, api.token) as register:
        pending = register.access_request(request)
        # Anyone can type an organisation's name, so the administrator must choose it explicitly.
        if not organisation and register.existing_organisation(pending["organisation_name"]):
            terminal.fail(
                f"{pending['organisation_name']!r} exists. If this person belongs to it, name it with --organisation."
            )
        joined = register.organisation(organisation)["id"] if organisation else None
        approved = register.send(
            "POST",
            f"/access-requests/{pending['id']}/approval",
            organisation=joined,
            role=role,
            vouch_for_email=vouch_for_email or None,
        )
    note = f"Approved as {approved['user']['role']}. Hand this link to {pending['email']}. It works once."
    if approved["user"].get("email_status") == "unverified":
        note += " The address is unverified, and may be someone else's. If you know better, run `rinf users vouch`."
    show_secret(approved, api.as_json, approved["password_reset"]["link"], note)


@users.command()
def decline(request: AccessRequest, api: ApiOptions) -> None:
    """Decline a request for access, and forget who made it."""
    with connect(api.url, api.token) as register:
        id = register.access_request(request)["id"]
        register.send("DELETE", f"/access-requests/{id}")
    show({"id": id}, api.as_json, f"The request of {request} is declined.")


def _patch_user(api: ApiOptions, user: str, **fields: object) -> object:
    with connect(api.url, api.token) as register:
        return register.send("PATCH", f"/users/{register.user(user)['id']}", **fields)
