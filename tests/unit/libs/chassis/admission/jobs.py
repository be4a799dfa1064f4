"""A job for a worker process, apart from the tests so that it imports quickly."""

import os
import tempfile
import time
from pathlib import Path


def leave_a_file_and_hang(marker):
    Path(marker).write_text(f"{os.getpid()} {tempfile.mkstemp()[1]}")
    time.sleep(600)
