"""The `rinf` command."""

import typer

from rinf_cli.commands.backups import backup, restore
from rinf_cli.commands.datasets import datasets
from rinf_cli.commands.documents import documents
from rinf_cli.commands.etcs import etcs
from rinf_cli.commands.interface import asyncapi, openapi
from rinf_cli.commands.keys import keys
from rinf_cli.commands.rebuild import rebuild
from rinf_cli.commands.restrictions import restrictions
from rinf_cli.commands.revert import revert
from rinf_cli.commands.routes import check, route
from rinf_cli.commands.sample import sample
from rinf_cli.commands.seal import seal
from rinf_cli.commands.search import search
from rinf_cli.commands.serve import serve
from rinf_cli.commands.status import status
from rinf_cli.commands.submit import submit
from rinf_cli.commands.template import template
from rinf_cli.commands.tokens import tokens
from rinf_cli.commands.up import up
from rinf_cli.commands.update import update
from rinf_cli.commands.users import users
from rinf_cli.commands.validate import validate
from rinf_cli.commands.vehicles import vehicles
from rinf_cli.commands.verify import verify
from rinf_cli.commands.watch import demo_change, watch
from rinf_cli.extra_codes import check_extra_codes

app = typer.Typer(
    help="A Register of Infrastructure (RINF) for railways.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)

app.callback()(check_extra_codes)
app.command()(up)
app.command()(serve)
app.command()(status)
app.command()(rebuild)
app.command()(backup)
app.command()(restore)
app.command()(validate)
app.command()(submit)
app.command()(update)
app.command()(revert)
app.command()(template)
app.command()(search)
app.command()(route)
app.command()(check)
app.command()(watch)
app.command()(demo_change)
app.add_typer(seal, name="seal")
app.command()(verify)
app.add_typer(keys, name="keys")
app.add_typer(documents, name="documents")
app.add_typer(restrictions, name="restrictions")
app.add_typer(vehicles, name="vehicles")
app.add_typer(etcs, name="etcs")
app.add_typer(users, name="users")
app.add_typer(tokens, name="tokens")
app.add_typer(datasets, name="datasets")
app.command()(sample)
app.command()(openapi)
app.command()(asyncapi)
