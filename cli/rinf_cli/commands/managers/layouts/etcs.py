"""`rinf etcs`."""

import json
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from rinf_cli import terminal
from rinf_cli.commands.options import ApiOptions, App, AsJson, DatasetName, DryRun, IdempotencyKey, InputFile

if TYPE_CHECKING:
    from rinf_contracts.etcs import Layout
    from rinf_etcs.balise_list import MergeResult

etcs = App(
    help="Check the layout of an ETCS level 2 line, and derive from it. An aid that controls no train.",
    no_args_is_help=True,
)

_EXIT_BAD_INPUT = 2
_LIST_HELP = "A balise list as XLSX, XLS, ODS or CSV, with Czech or English headers."

LayoutFile = Annotated[
    Path, typer.Argument(metavar="FILE", help="A layout as JSON, or - for standard input.")
]
Balises = Annotated[Path | None, typer.Option(metavar="LIST", help=f"{_LIST_HELP} It is merged in first.")]
Output = Annotated[
    Path | None, typer.Option("--output", "-o", help="Write to this file instead of standard output.")
]


@etcs.command()
def example(output: Output = None) -> None:
    """Print a sound layout of a fictional line with two stations."""
    from rinf_etcs.example import example as sound_layout
    from rinf_etcs.layout_file import layout_text

    _write(layout_text(sound_layout()), output)


@etcs.command()
def schema(output: Output = None) -> None:
    """Print the JSON Schema of a layout."""
    from rinf_contracts.etcs import layout_schema

    _write(json.dumps(layout_schema(), indent=2) + "\n", output)


@etcs.command()
def start(
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="A railML 3 file, or - for standard input.")
    ] = None,
    dataset: Annotated[
        str | None, typer.Option(help="Start from this dataset of the register instead.")
    ] = None,
    point: Annotated[
        list[str] | None, typer.Option(help="A point's ID or name. Repeat it. The sections between come too.")
    ] = None,
    line: Annotated[str | None, typer.Option(help="Keep to this national line ID.")] = None,
    origin: Annotated[
        str | None, typer.Option("--from", help="The first point of a stretch of line.")
    ] = None,
    destination: Annotated[str | None, typer.Option("--to", help="Its last point.")] = None,
    on: Annotated[
        datetime | None, typer.Option(formats=["%Y-%m-%d"], help="The day of the data. Today by default.")
    ] = None,
    output: Output = None,
    *,
    api: ApiOptions,
) -> None:
    """Start a layout from a railML 3 file, with no server, or from a dataset's topology.

    What was assumed, not taken or is still to be filled in goes to standard error, or with --json into the output.
    """
    from rinf_cli.commands.managers.layouts import etcs_start
    from rinf_contracts.events import DATASET_NAME
    from rinf_etcs.drafting.notes import DraftError
    from rinf_etcs.drafting.railml import MAX_RAILML_BYTES
    from rinf_etcs.drafting.selection import Selection
    from rinf_etcs.layout_file import layout_text

    selection, day = Selection(point or (), line, origin, destination), on.date() if on else None
    try:
        if file and not dataset:
            draft = etcs_start.draft_from_file(_read(file, MAX_RAILML_BYTES), selection, day)
        elif dataset and not file and re.fullmatch(DATASET_NAME, dataset):
            draft = etcs_start.draft_from_register(dataset, selection, day, api)
        else:
            raise DraftError("Give either a railML FILE, or --dataset with a dataset's name.")
    except DraftError as error:
        terminal.fail(f"{file}: {error}" if file else str(error), code=_EXIT_BAD_INPUT)
    if api.as_json:
        _write(draft.model_dump_json(indent=2, exclude_unset=True) + "\n", output)
    else:
        _write(layout_text(draft.layout), output)
        etcs_start.print_notes(draft)


@etcs.command()
def check(file: LayoutFile, as_json: AsJson = False, balises: Balises = None) -> None:
    """Check a layout against the trackside requirements, with no server.

    Exits with 0 if it has no error, with 1 if a requirement is broken, and with 2 if a file is unusable.
    """
    from rinf_cli.commands.managers.layouts.etcs_output import print_report
    from rinf_etcs import rules

    layout = load_layout(file, balises)
    with _exit_on_bad_input(file):
        report = rules.check(layout)
    if as_json:
        _write(report.model_dump_json(indent=2) + "\n")
    else:
        print_report(report)
    if report.errors:
        raise typer.Exit(1)


@etcs.command()
def derive(file: LayoutFile, as_json: AsJson = False, balises: Balises = None) -> None:
    """Derive speed profiles, danger points, shortest authorities, crossing restrictions and announcements."""
    from rinf_cli.commands.managers.layouts.etcs_output import print_derived
    from rinf_etcs import derivations

    layout = load_layout(file, balises)
    with _exit_on_bad_input(file):
        derived = derivations.derive(layout)
    if as_json:
        _write(derived.model_dump_json(indent=2) + "\n")
    else:
        print_derived(derived)


@etcs.command()
def import_balises(
    file: LayoutFile,
    balises: Annotated[Path, typer.Argument(metavar="LIST", help=_LIST_HELP)],
    output: Output = None,
) -> None:
    """Merge a balise list into a layout by NID_BG, and print the layout. Unlisted groups stay."""
    from rinf_etcs.layout_file import layout_text

    merged = _merge(load_layout(file), balises)
    _write(layout_text(merged.layout), output)
    counts = f"{len(merged.added)} added, {len(merged.changed)} changed, {len(merged.unchanged)} unchanged"
    typer.echo(f"Balise groups: {counts}.", err=True)


@etcs.command()
def submit(
    file: InputFile,
    dataset: DatasetName,
    layout: Annotated[
        str | None, typer.Option(help="Its name in the dataset. By default the file's, without the ending.")
    ] = None,
    dry_run: DryRun = False,
    strict: Annotated[bool, typer.Option("--strict", help="Reject it if it breaks a design rule.")] = False,
    idempotency_key: IdempotencyKey = None,
    *,
    api: ApiOptions,
) -> None:
    """Submit a layout to the register and wait for the decision. Exits with 1 if it is rejected."""
    from rinf_cli.commands.managers.publishing.upload import send
    from rinf_contracts.layout_decisions import LAYOUT_NAME

    name = file.stem if layout is None else layout
    if not re.fullmatch(LAYOUT_NAME, name):
        terminal.fail(
            f"{name!r} cannot name a layout. Give --layout up to 64 ASCII letters, digits, dots and dashes.",
            code=_EXIT_BAD_INPUT,
        )
    send(file, dataset, f"layouts/{name}", {"dry_run": dry_run, "strict": strict}, idempotency_key, api)


def load_layout(file: Path, balises: Path | None = None) -> "Layout":
    from rinf_etcs.layout_file import read_layout

    with _exit_on_bad_input(file):
        layout = read_layout(_read(file))
    return _merge(layout, balises).layout if balises else layout


def _merge(layout: "Layout", balises: Path) -> "MergeResult":
    from rinf_etcs.balise_list import merge_balise_list

    with _exit_on_bad_input(balises):
        return merge_balise_list(layout, _read(balises))


def _read(file: Path, limit: int | None = None) -> bytes:
    """Read the file up to one byte past the size limit, which is enough to refuse it."""
    from rinf_contracts.etcs import MAX_LAYOUT_BYTES

    try:
        with nullcontext(sys.stdin.buffer) if str(file) == "-" else file.open("rb") as stream:
            return stream.read((limit or MAX_LAYOUT_BYTES) + 1)
    except OSError as error:
        terminal.fail(f"{file} cannot be read ({error.strerror}).", code=_EXIT_BAD_INPUT)


def _write(text: str, output: Path | None = None) -> None:
    if output is None:
        typer.echo(text.encode(), nl=False)  # JSON is UTF-8 whatever the terminal's encoding.
        return
    try:
        output.write_bytes(text.encode())
    except OSError as error:
        terminal.fail(f"{output} cannot be written ({error.strerror}).", code=_EXIT_BAD_INPUT)


@contextmanager
def _exit_on_bad_input(file: Path) -> Iterator[None]:
    from rinf_etcs.geometry import TooManyPathsError
    from rinf_etcs.layout_file import UnusableFileError

    try:
        yield
    except UnusableFileError as error:
        for fault in error.faults[:-1]:
            typer.secho(terminal.sanitise(f"Error: {file}: {fault}"), err=True, fg=typer.colors.RED)
        terminal.fail(f"{file}: {error.faults[-1]}", code=_EXIT_BAD_INPUT)
    except TooManyPathsError as error:
        terminal.fail(f"{file}: {error}", code=_EXIT_BAD_INPUT)
