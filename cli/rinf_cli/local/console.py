"""Prints the messages of `rinf up`."""

import contextlib


def echo(text: str) -> None:
    # A closed terminal or pipe must not keep the launcher from supervising its children.
    with contextlib.suppress(OSError):
        print(text, flush=True)
