"""Small file systems in memory, which can really be full. Mounting one needs root."""

import os
import subprocess
from contextlib import contextmanager

from tests.harness.waiting import wait_until

_SIZE = "6g"


class Disk:
    def __init__(self, folder):
        self.folder = folder

    def mount(self):
        self.folder.mkdir(parents=True, exist_ok=True)
        subprocess.run(
            ["mount", "-t", "tmpfs", "-o", f"size={_SIZE}", "rinf-faults", self.folder], check=True
        )

    def unmount(self):
        subprocess.run(["umount", "--lazy", self.folder], check=True)

    @contextmanager
    def full(self):
        """Shrink it to what it holds. That is refused if it has grown meanwhile."""
        wait_until(lambda: self._resize(max(self._used(), 1)), what="the disk to be full")
        try:
            yield
        finally:
            assert self._resize(_SIZE)

    def _used(self):
        space = os.statvfs(self.folder)
        return (space.f_blocks - space.f_bfree) * space.f_frsize

    def _resize(self, size):
        command = ["mount", "-o", f"remount,size={size}", self.folder]
        return subprocess.run(command, capture_output=True, check=False).returncode == 0
