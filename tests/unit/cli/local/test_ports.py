import socket
import subprocess
import sys

from rinf_cli.local.processes.ports import free_port, reserve

CHOOSE = """
import sys
from rinf_cli.local.processes import ports

ports._CANDIDATES = [int(sys.argv[1])] * 2_000 + list(range(20_000, 20_200))
print(ports.free_port())
"""


def port_of_a_launcher_that_prefers(port):
    return int(subprocess.check_output([sys.executable, "-c", CHOOSE, str(port)], text=True))


def test_another_launcher_is_not_given_a_port_on_which_nothing_listens_yet():
    ours = free_port()
    assert port_of_a_launcher_that_prefers(ours) != ours


def test_another_launcher_is_not_given_the_port_that_a_user_chose():
    with socket.create_server(("127.0.0.1", 0)) as unused:
        ours = unused.getsockname()[1]
    reserve(ours)
    assert port_of_a_launcher_that_prefers(ours) != ours
