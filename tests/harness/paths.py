"""Where the repository and the shared real data are."""

from pathlib import Path

ROOT = Path(__file__).parents[2]
SHARED = ROOT.parent / "shared"


def awkward_folder(parent: Path) -> Path:
    """A long name with spaces and an accent, below `parent`, which only its owner may now enter."""
    parent.chmod(0o700)
    return parent / "a földer with spaces" / ("long" * 40)
