import subprocess
import sys

from rinf_cli.local.processes.ports import free_port

CHOOSE = """
import sys
from rinf_cli.local.processes import ports

ports._CANDIDATES = [int(sys.argv[1])] * 2_000 + list(range(20_000, 20_200))
print(ports.free_port())
"""


def test_another_launcher_is_not_given_a_port_on_which_nothing_listens_yet():
    ours = free_port()
    theirs = subprocess.check_output([sys.executable, "-c", CHOOSE, str(ours)], text=True)
    assert int(theirs) != ours
