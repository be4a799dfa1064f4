"""Atomic file writes: a crash leaves either the old state or the new one."""

import os
import secrets
from pathlib import Path


def write_private(path: Path, text: str) -> None:
    """Replace a file with one that only its owner can read."""
    temporary = path.with_name(f"{path.name}.new")
    with os.fdopen(
        os.open(temporary, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600), "w", encoding="utf-8"
    ) as file:
        file.write(text)
        file.flush()
        os.fsync(file.fileno())
    rename_durably(temporary, path)


def rename_durably(temporary: Path, path: Path) -> None:
    temporary.replace(path)
    folder = os.open(path.parent, os.O_RDONLY)
    try:
        os.fsync(folder)
    finally:
        os.close(folder)


def persistent_token(path: Path) -> str:
    """Return the random value stored in the file, which is created on first use."""
    if not path.exists():
        write_private(path, secrets.token_hex(16) + "\n")
    return path.read_text().strip()
