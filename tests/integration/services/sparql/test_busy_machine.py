"""The store on a machine that other programs keep busy."""

import os
import subprocess
import sys
from contextlib import contextmanager

import psutil
import pytest

from tests.harness.networks import dataset, railway_line
from tests.harness.register import Register
from tests.harness.submitting import publish
from tests.harness.waiting import wait_until
from tests.integration.services.sparql.client import assert_equals_export, await_versions


@contextmanager
def every_processor_taken():
    endless = [sys.executable, "-c", "while True: pass"]
    others = [subprocess.Popen(endless, start_new_session=True) for _ in range(2 * os.cpu_count())]
    try:
        yield
    finally:
        for other in others:
            other.kill()
            other.wait()


@pytest.mark.long
def test_a_starved_writer_is_replaced_and_the_next_gives_way_again(servers, tmp_path):
    with Register(servers, tmp_path) as own:
        with every_processor_taken():
            publish(own.admin, "XS", dataset(*railway_line("XTA", "XTB", "XTC")))
            await_versions(own, XS=1)
        assert "stops giving way" in (own.data_dir / "logs/sparql.log").read_text()
        assert_equals_export(own, "XS")

        publish(own.admin, "XS", dataset(*railway_line("XTA", "XTB", "XTC", speed=80)))
        service = psutil.Process(own.pid_of("sparql"))
        wait_until(lambda: any(child.nice() == 19 for child in service.children()))
        await_versions(own, XS=2)
        assert_equals_export(own, "XS")
