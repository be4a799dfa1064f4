"""`python -m rinf_cli` is `rinf`."""

from rinf_cli.main import app

app(prog_name="rinf")
