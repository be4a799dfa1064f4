"""The `rinf` command."""

from typing import Annotated

import typer

from rinf_cli.commands.accounts.audit import audit
from rinf_cli.commands.accounts.datasets import datasets
from rinf_cli.commands.accounts.keys import keys
from rinf_cli.commands.accounts.tokens import tokens
from rinf_cli.commands.accounts.users import users
from rinf_cli.commands.alerts.subscriptions import subscriptions
from rinf_cli.commands.alerts.watch import demo_change, watch
from rinf_cli.commands.alerts.watched_routes import watched
from rinf_cli.commands.managers.documents import documents
from rinf_cli.commands.managers.findings import findings
from rinf_cli.commands.managers.handover import handover
from rinf_cli.commands.managers.layouts.etcs import etcs
from rinf_cli.commands.managers.presumptions import presumptions
from rinf_cli.commands.managers.publishing.revert import revert
from rinf_cli.commands.managers.publishing.standing_updates import standing_updates
from rinf_cli.commands.managers.publishing.structure import join, rename, renew, split
from rinf_cli.commands.managers.publishing.submissions import publish, submissions
from rinf_cli.commands.managers.publishing.submit import submit
from rinf_cli.commands.managers.publishing.update import update
from rinf_cli.commands.managers.publishing.values import value
from rinf_cli.commands.managers.reports import quality, versions
from rinf_cli.commands.managers.restrictions import restrictions
from rinf_cli.commands.managers.sample import sample
from rinf_cli.commands.managers.template import template
from rinf_cli.commands.managers.validate import validate
from rinf_cli.commands.operations.backup import backup, restore, verify_backup
from rinf_cli.commands.operations.interface import asyncapi, openapi
from rinf_cli.commands.operations.rebuild import rebuild
from rinf_cli.commands.operations.repartition import repartition
from rinf_cli.commands.operations.roles import roles
from rinf_cli.commands.operations.serve import serve
from rinf_cli.commands.operations.status import status
from rinf_cli.commands.operations.up import up
from rinf_cli.commands.options import App
from rinf_cli.commands.undertakings.assessments import assess, assessments
from rinf_cli.commands.undertakings.data_requests import ask, requests
from rinf_cli.commands.undertakings.element import element
from rinf_cli.commands.undertakings.fleet import fleet
from rinf_cli.commands.undertakings.reach import reach
from rinf_cli.commands.undertakings.route_book import route_book
from rinf_cli.commands.undertakings.routes import check, route
from rinf_cli.commands.undertakings.seal import seal
from rinf_cli.commands.undertakings.search import search
from rinf_cli.commands.undertakings.vehicles import vehicles
from rinf_cli.commands.undertakings.verify import verify
from rinf_cli.extra_codes import check_extra_codes

app = App(
    help="A Register of Infrastructure (RINF) for railways.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)

_FOR_OPERATORS = (up, serve, roles, status, rebuild, backup, verify_backup, restore, repartition)
_FOR_MANAGERS = (
    validate,
    submit,
    update,
    publish,
    revert,
    split,
    join,
    renew,
    template,
    standing_updates,
    handover,
    versions,
    quality,
    audit,
)
_FOR_UNDERTAKINGS = (
    search,
    element,
    route,
    check,
    reach,
    fleet,
    assess,
    ask,
    route_book,
    watch,
    demo_change,
    verify,
)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        typer.echo(f"rinf {version('rinf-register')}")
        raise typer.Exit


@app.callback()
def _before_any_command(
    context: typer.Context,
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the release.")
    ] = False,
) -> None:
    check_extra_codes(context)


for command in (*_FOR_OPERATORS, *_FOR_MANAGERS, *_FOR_UNDERTAKINGS, sample, openapi, asyncapi):
    app.command()(command)
app.add_typer(seal, name="seal")
app.add_typer(keys, name="keys")
app.add_typer(submissions, name="submissions")
app.add_typer(value, name="value")
app.add_typer(rename, name="rename")
app.add_typer(documents, name="documents")
app.add_typer(restrictions, name="restrictions")
app.add_typer(vehicles, name="vehicles")
app.add_typer(assessments, name="assessments")
app.add_typer(requests, name="requests")
app.add_typer(findings, name="findings")
app.add_typer(presumptions, name="presumptions")
app.add_typer(subscriptions, name="subscriptions")
app.add_typer(watched, name="watched")
app.add_typer(etcs, name="etcs")
app.add_typer(users, name="users")
app.add_typer(tokens, name="tokens")
app.add_typer(datasets, name="datasets")
