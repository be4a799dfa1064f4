"""`rinf up --demo`: loads the sample network and says what to try."""

import re
import shlex
import sys
import tempfile
from pathlib import Path
from urllib.parse import quote

from rinf_cli.client import Client
from rinf_cli.local.administrator import demo_credentials
from rinf_cli.local.console import echo
from rinf_cli.sample import SampleCountry, demo_countries
from rinf_cli.sample.files import plain_suffix, save

_WITH_TOPOLOGY = ("XC", "XD")
"""The others have only sections, as a network that came as XML, so that routes pass between both levels."""


def show_demo(url: str, database_url: str) -> None:
    try:
        user, password, token = demo_credentials(database_url)
        countries = demo_countries()
        client = Client(url, token)
        for country in countries:
            if client.dataset(country.code) is None:
                _load(client, country)
    except Exception as error:
        echo(f"Could not load the sample network: {error}\nThe register is ready at {url} (Ctrl-C stops it).")
    else:
        signing_in = f"In a browser, sign in as {user} with the password {password}\n"
        echo(f"{_welcome_text(url, token, countries[0].code, countries[0].xml())}\n{signing_in}")


def _load(client: Client, country: SampleCountry) -> None:
    name, topology = country.code, country.code in _WITH_TOPOLOGY
    echo(
        f"Loading the fictional network {name}{', with its tracks, switches and signals' if topology else ''}"
    )
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / (name + plain_suffix(topology=topology))
        save(country, file, topology=topology)
        outcome = client.submit(file, name)
    if outcome["status"] not in ("published", "unchanged"):
        echo(f"{name} was {outcome['status']}: see /api/v1/submissions/{outcome['id']}/findings")


def _welcome_text(url: str, token: str, dataset: str, xml: bytes) -> str:
    api, rinf = f"{url}/api/v1", _rinf_command()
    return f"""
The register is ready at {url} (Ctrl-C stops it).

Anyone may read. In another terminal, try:

  curl '{api}/datasets'
  curl '{api}/operational-points?q={quote(_first_place_name(xml))}'
  curl '{api}/datasets/{quote(dataset)}/export?format=xml' -o {shlex.quote(dataset + ".xml")}
  curl '{api}/openapi.json'

{" and ".join(_WITH_TOPOLOGY)} have a track-level network: zoom in on the map, or open one of their stations.

Writing needs the administrator's token. Generate a network and submit it:

  export RINF_URL={url} RINF_TOKEN={shlex.quote(token)}
  {rinf} sample --output my-network.xml
  {rinf} submit my-network.xml --dataset mine

Change a speed limit, and see the alert that a railway undertaking gets:

  {rinf} demo-change --dataset {shlex.quote(dataset)} --url {url} --token={shlex.quote(token)}
"""


def _first_place_name(xml: bytes) -> str:
    found = re.search(r'<OPName Value="(\w+)', xml.decode())
    return found[1] if found else ""


def _rinf_command() -> str:
    """Return a command that runs this installation even where its environment is not activated."""
    script = Path(sys.executable).with_name("rinf")
    if not script.exists():
        return shlex.join([sys.executable, "-m", "rinf_cli"])
    return shlex.quote(str(script))
