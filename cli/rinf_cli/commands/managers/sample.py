"""`rinf sample`: write a fictional network."""

import shlex
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from rinf_cli.sample import SampleCountry

_NAMED_SIZES = {"small": 600, "medium": 6_000, "large": 70_000}


def sample(
    size: Annotated[
        str,
        typer.Option(
            metavar="N|small|medium|large",
            help="Operational points in all: a number from 7, small (600), medium (6,000) or large (70,000).",
        ),
    ] = "small",
    seed: Annotated[int, typer.Option(help="The same seed gives the same bytes.")] = 1,
    countries: Annotated[
        int | None,
        typer.Option(help="How many countries. Default: by size, or 1 in a single file."),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            help="A folder (one file per country), one .xml, .json, .zip or .gz file, or - for standard output.",
        ),
    ] = None,
    topology: Annotated[
        bool,
        typer.Option(
            "--topology", help="Add tracks, switches and signals. XML has no place for them, so write JSON."
        ),
    ] = False,
) -> None:
    """Write a fictional railway network as RINF XML, or as JSON with its track-level network."""
    from rinf_cli.sample.files import plain_suffix

    suffix = plain_suffix(topology=topology)
    points = _parse_size(size)
    if output is None and sys.stdout.isatty():
        raise typer.BadParameter(
            f"Say where to write: --output FOLDER, --output FILE{suffix} or > FILE{suffix}."
        )
    if output is None or str(output) == "-":
        country = _only_country(points, seed, countries)
        (country.write_with_topology if topology else country.write)(sys.stdout.buffer)
        sys.stdout.buffer.flush()
        typer.echo(f"Wrote fictional country {country.code}: {country.size:,} operational points.", err=True)
        typer.echo(f"Next:\n  rinf submit FILE --dataset {country.code}", err=True)
    elif _is_folder(output, suffix):
        _save(
            {output / f"{each.code}{suffix}": each for each in _generate(points, seed, countries)}, topology
        )
    else:
        _save({output: _only_country(points, seed, countries)}, topology)


def _parse_size(size: str) -> int:
    try:
        return _NAMED_SIZES.get(size.lower()) or int(size)
    except ValueError:
        message = f"{size!r} is neither a whole number nor one of {', '.join(_NAMED_SIZES)}."
        raise typer.BadParameter(message, param_hint="--size") from None


def _is_folder(output: Path, suffix: str) -> bool:
    from rinf_cli.sample.files import ARCHIVES

    suffixes = (suffix, *ARCHIVES)
    if output.is_dir():
        return True
    if output.suffix.lower() in suffixes:
        return False
    if output.suffix[1:].isalpha() or output.exists():
        message = f"{output} is not a folder, and a file's name must end in {', '.join(suffixes)}."
        raise typer.BadParameter(message, param_hint="--output")
    return True


def _generate(size: int, seed: int, countries: int | None) -> "list[SampleCountry]":
    from rinf_cli.sample import generate

    try:
        return generate(size=size, seed=seed, countries=countries)
    except ValueError as error:
        raise typer.BadParameter(str(error)) from None


def _only_country(size: int, seed: int, countries: int | None) -> "SampleCountry":
    if countries is not None and countries > 1:
        raise typer.BadParameter(f"One file holds one country. For {countries}, give --output a folder.")
    return _generate(size, seed, 1 if countries is None else countries)[0]


def _save(files: "dict[Path, SampleCountry]", topology: bool) -> None:
    from rinf_cli.sample.files import save

    for path, country in files.items():
        try:
            save(country, path, topology=topology)
        except OSError as error:
            typer.echo(f"Cannot write {path}: {error.strerror}.", err=True)
            raise typer.Exit(1) from None
        contents = f"{country.size:,} operational points, {path.stat().st_size / 1000:,.0f} kB"
        typer.echo(f"Wrote {path}: fictional country {country.code}, {contents}.", err=True)
    typer.echo("Next:", err=True)
    for path, country in files.items():
        typer.echo(f"  rinf submit {shlex.quote(str(path))} --dataset {country.code}", err=True)
