"""Downloads the template of a whole country, and sends it back with one edited cell."""

import io
import re
import zipfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from bench.harness.environment import Environment, load_files, require_published
from bench.harness.measurements import Measurement, time_call
from rinf_cli.client import Client

_TARGET_SECONDS = 30
_SPEED_IN_CSV = re.compile(rb"(,Maximum permitted speed,)[0-9]+,")
_SPEED_IN_XLSX = rb'(t="s"><v>%d</v></c><c><v>)[0-9]+'


def measure(env: Environment) -> Iterator[Measurement]:
    with env.start_register() as (_, client):
        load_files(client, {"CZ": env.national_file})
        for format, edit in (("csv", _edit_csv), ("xlsx", _edit_xlsx)):
            file, name = env.folder / f"template.{format}", f"{env.national_file.name} as {format.upper()}"
            seconds = time_call(partial(_download, client, file))
            size = f"{file.stat().st_size / 1e6:.0f} MB."
            yield Measurement(f"Download the template of {name}", seconds, "s", _TARGET_SECONDS, size)
            file.write_bytes(edit(file.read_bytes()))
            seconds = time_call(partial(_send, client, file))
            yield Measurement(f"Send it back edited, {name}", seconds, "s", _TARGET_SECONDS)


def _download(client: Client, file: Path) -> None:
    file.write_bytes(
        client.request("GET", "/datasets/CZ/template", params={"format": file.suffix[1:]}).content
    )


def _send(client: Client, file: Path) -> None:
    accepted = client.request("POST", "/datasets/CZ/updates", content=file.read_bytes())
    require_published(client.wait(accepted.json()["id"]))


def _edit_csv(template: bytes) -> bytes:
    return _SPEED_IN_CSV.sub(rb"\g<1>15,", template, count=1)


def _edit_xlsx(template: bytes) -> bytes:
    edited = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(template)) as source,
        zipfile.ZipFile(edited, "w", zipfile.ZIP_DEFLATED) as copy,
    ):
        before_speed = source.read("xl/sharedStrings.xml").partition(b">Maximum permitted speed<")[0]
        speed = re.compile(_SPEED_IN_XLSX % before_speed.count(b"</si>"))
        for name in source.namelist():
            copy.writestr(name, speed.sub(rb"\g<1>25", source.read(name), count=1))
    return edited.getvalue()
