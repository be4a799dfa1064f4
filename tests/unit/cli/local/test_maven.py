from pathlib import Path

import pytest

from rinf_cli.local.kafka.maven import find_mirror


@pytest.mark.parametrize(
    ("covers", "used"), [("central", True), ("*", True), ("*,!central", False), ("snapshots", False)]
)
def test_mavens_mirror_is_used_if_it_covers_central(covers: str, used: bool, tmp_path: Path) -> None:
    settings = tmp_path / "settings.xml"
    settings.write_text(
        f'<settings xmlns="urn:settings"><mirrors><mirror><mirrorOf>{covers}</mirrorOf>'
        "<url>https://mirror.example/maven</url></mirror></mirrors></settings>"
    )
    assert find_mirror(settings) == ("https://mirror.example/maven" if used else None)
