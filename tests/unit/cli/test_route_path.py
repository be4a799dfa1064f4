"""How `rinf route --path` lists a route's way over linear elements."""

from rinf_cli.commands.undertakings.routes import _print_path
from tests.harness.builders.track_railways import passing_loop


def test_an_offset_of_zero_is_shown_as_a_number(capsys):
    _print_path(passing_loop().railway().route("A", "C").model_dump(mode="json"))
    rows = [line.split() for line in capsys.readouterr().out.splitlines()]
    assert ["to", "B", "ab", "0.0", "3600.0"] in rows
