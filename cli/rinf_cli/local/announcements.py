"""What `rinf up` prints."""

import contextlib


def say(text: str) -> None:
    # A closed terminal or pipe must not keep the launcher from looking after its children.
    with contextlib.suppress(OSError):
        print(text, flush=True)
